// The difference of these two needs 65 bits, and they must still compare.
program extremes is
  var most, least : integer;
begin
  most := 9223372036854775807;
  least := -most - 1;
  if least < most then write 1 else write 0 end if;
  write -7 / 2
end
