program p is
  var t0, t1, tmp2 : integer;
begin
  read t0;
  read t1;
  tmp2 := 5;
  t0 := (t1 - t0) * tmp2;
  write t0;
  write t1;
  write tmp2
end
