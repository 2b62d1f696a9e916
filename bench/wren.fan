# Wren for Fandango, tuned to be fair: there are few names, and those of the two types differ, so
# that only two conditions are left to meet.
<start> ::= "program p is var " <integers> " : integer; var " <booleans> " : boolean; begin " <command> ("; " <command>){11,19} " end"
<integers> ::= <new_integer> (", " <new_integer>){0,3}
<booleans> ::= <new_boolean> (", " <new_boolean>)?
<new_integer> ::= "a" | "b" | "c" | "d"
<new_boolean> ::= "q" | "r"
<integer> ::= "a" | "b" | "c" | "d"
<boolean> ::= "q" | "r"
<commands> ::= <command> ("; " <command>){0,2}
<command> ::= <integer> " := " <sum> | <boolean> " := " <condition> | "read " <integer> | "write " <sum> | "skip" | "if " <condition> " then " <commands> (" else " <commands>)? " end if" | "while " <condition> " do " <commands> " end while"
<sum> ::= <term> ((" + " | " - ") <term>)?
<term> ::= <element> ((" * " | " / ") <element>)?
<element> ::= <digit> | <digit> <digit> | <integer> | <integer> | <integer> | "(" <sum> ")" | "- " <element>
<condition> ::= <test> ((" and " | " or ") <test>)?
<test> ::= <sum> <relation> <sum> | <boolean> | "true" | "false" | "not (" <condition> ")"
<relation> ::= " < " | " <= " | " = " | " <> " | " >= " | " > "

def is_distinct(names):
    return len(set(names.split(", "))) == len(names.split(", "))

where is_distinct(str(<integers>)) and is_distinct(str(<booleans>))
where forall <use> in <integer>: str(<use>) in str(<start>.<integers>)
where forall <use> in <boolean>: str(<use>) in str(<start>.<booleans>)
