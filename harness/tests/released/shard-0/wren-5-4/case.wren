program p is
  var t1 : integer;
begin
  read t1;
  write 0;
  write t1
end
