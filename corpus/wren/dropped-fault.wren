program p is
  var a : boolean;
begin
  a := true or a
end
