(* The primes up to a limit, by trial division. *)
program primes is
  var limit, n, d : integer;
  var prime : boolean;
begin
  read limit;
  n := 2;
  while n <= limit do
    prime := true;
    d := 2;
    while prime and d * d <= n do
      prime := not (n / d * d = n);
      d := d + 1
    end while;
    if prime then write n end if;
    n := n + 1
  end while
end
