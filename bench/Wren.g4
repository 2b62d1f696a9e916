// Wren for Grammarinator, tuned to be fair: every variable is declared and set, some have tricky
// names, some loops count to a bound, and every variable is printed at the end.
grammar Wren;

program : 'program p is var a, b, c, i, t1, l1, ifx : integer; var q : boolean; begin '
    'read a; read b; c := 2; i := 0; t1 := 3; l1 := 4; ifx := 5; q := true; '
    commands '; ' commands '; ' commands
    '; write a; write b; write c; write t1; write l1; write ifx; if q then write 1 end if end' ;
commands : command ('; ' command)* ;
command : variable ' := ' sum | variable ' := ' sum | 'q := ' condition | 'read ' variable
    | 'write ' sum | 'skip' | 'if ' condition ' then ' commands (' else ' commands)? ' end if'
    | 'i := 0; while i < ' DIGIT ' do ' commands '; i := i + 1 end while'
    | 'while ' condition ' do ' commands ' end while' ;
sum : term ((' + ' | ' - ') term)* ;
term : element ((' * ' | ' * ' | ' / ') element)? ;
element : numeral | numeral | variable | variable | variable | '(' sum ')' | '- ' element ;
condition : test ((' and ' | ' or ') test)* ;
test : sum relation sum | sum relation sum | 'q' | 'true' | 'false' | 'not (' condition ')' ;
relation : ' < ' | ' <= ' | ' = ' | ' <> ' | ' >= ' | ' > ' ;
variable : 'a' | 'a' | 'b' | 'b' | 'c' | 't1' | 'l1' | 'ifx' ;
numeral : DIGIT | DIGIT | DIGIT | DIGIT | DIGIT | '1' | '2' | '128' | '32768' | '2147483648' ;
DIGIT : [0-9] ;
