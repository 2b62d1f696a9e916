program p is
begin
  if 0 < 1 then write 0 end if
end
