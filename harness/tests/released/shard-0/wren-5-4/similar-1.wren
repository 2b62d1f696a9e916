program p is
  var t1 : integer;
begin
  t1 := 1;
  write 0;
  write t1
end
