program p is
begin
  if -2 < 2147483647 then write 0 end if
end
