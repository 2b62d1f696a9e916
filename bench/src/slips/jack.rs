//! Bugs of the kinds that Jack compilers have.

use super::Row;

/// The generator was tuned with these.
pub const TUNED: &[Row] = &[
    (
        "address-before-value",
        r#"++ ["add"] ++ new.Code
        ++ ["pop" "temp" 0, "pop" "pointer" 1, "push" "temp" 0, "pop" "that" 0]"#,
        r#"++ ["add", "pop" "pointer" 1] ++ new.Code
        ++ ["pop" "that" 0]"#,
        "class Main {  function void main() { var Array a; let a = Array.new(2); let a[0] = 1; let a[1] = a[0];do Output.printInt(a[1]); return; } } ",
    ),
    (
        "address-in-temp",
        r#"++ ["add"] ++ new.Code
        ++ ["pop" "temp" 0, "pop" "pointer" 1, "push" "temp" 0, "pop" "that" 0]"#,
        r#"++ ["add", "pop" "temp" 0] ++ new.Code
        ++ ["push" "temp" 0, "pop" "pointer" 1, "pop" "that" 0]"#,
        "class Main { function int f() { do Output.println(); return 1; } function void main() { var Array a; let a = Array.new(1); let a[0] = Main.f();do Output.printInt(a[0]); return; } } ",
    ),
    (
        "true-is-one",
        r#"Code = ["push" "constant" 0, "not"]"#,
        r#"Code = ["push" "constant" 1]"#,
        "class Main {  function void main() { do Output.printInt(true); return; } } ",
    ),
    (
        "arguments-of-a-method-from-0",
        r#"put(table.counts, "argument", int(role = "method"))"#,
        r#"put(table.counts, "argument", 0)"#,
        "class Main { field int b; constructor Main new() { do f(1); return this; } method void f(int a) {do Output.printInt(a);return; } function void main() { do Main.new(); return; } } ",
    ),
    (
        "statics-counted-as-fields",
        r#"let fields = count(Table, "this")"#,
        r#"let fields = if count(Table, "static") > 0 then count(Table, "static") else count(Table, "this")"#,
        r#"class Main { static int s; field int a, b; constructor Main new() { let b = 1; do Output.printString("");do Output.printInt(b);return this; } function void main() { do Main.new(); return; } } "#,
    ),
    (
        "field-hides-parameter",
        "Table(put(table.variables, name, Variable(segment, count(table, segment), type)),",
        "Table(put(table.variables, name, get(table.variables, name, Variable(segment, count(table, segment), type))),",
        "class Main { static int a; function void f() {do Output.printInt(a);return; } function void main() { var int a; let a = 1; do Main.f(); return; } } ",
    ),
    (
        "nested-labels-clash",
        "yes.Label = Label + 1",
        "yes.Label = Label",
        "class Main {  function void main() { if (true) { if (false) {} do Output.printInt(0); } else {} return; } } ",
    ),
    (
        "else-falls-in",
        r#"++ ["goto" label("END", Label), "label" label("ELSE", Label)]"#,
        r#"++ ["label" label("ELSE", Label)]"#,
        "class Main {  function void main() { if (true) {} else { do Output.println(); } return; } } ",
    ),
    (
        "void-returns-nothing",
        r#"Code = ["push" "constant" 0, "return"]"#,
        r#"Code = ["return"]"#,
        "class Main {  function void main() {  return; } } ",
    ),
    (
        "receiver-last",
        "(if is_method then push(look_up(Table, owner)) else []) ++ arguments.Code",
        "arguments.Code ++ (if is_method then push(look_up(Table, owner)) else [])",
        "class Main { field int b; constructor Main new() { return this; } method void f(int a) {do Output.printInt(a);return; } function void main() { var Main a; let a = Main.new(); do a.f(1); return; } } ",
    ),
    (
        "own-call-passes-argument-0",
        r#"Code = ["push" "pointer" 0] ++ arguments.Code"#,
        r#"Code = ["push" "argument" 0] ++ arguments.Code"#,
        "class Main { field int a; constructor Main new() { do f(); return this; } method void f() { return; } function void main() { do Main.new(); return; } } ",
    ),
    (
        "not-is-neg",
        r#"Code = operand.Code ++ ["not"]"#,
        r#"Code = operand.Code ++ ["neg"]"#,
        "class Main {  function void main() { do Output.printInt(~0); return; } } ",
    ),
    (
        "string-one-short",
        r#"["push" "constant" length(characters), "call" "String.new" 1]"#,
        r#"["push" "constant" (if length(characters) > 16 then 16 else length(characters)), "call" "String.new" 1]"#,
        r#"class Main {  function void main() { do Output.printString("abcdefghijklmnopq"); return; } } "#,
    ),
    (
        "spaces-dropped",
        r#"else ["push" "constant" first(codes), "call" "String.appendChar" 2]"#,
        r#"else (if first(codes) = 32 then [] else ["push" "constant" first(codes), "call" "String.appendChar" 2])"#,
        r#"class Main {  function void main() { do Output.printString(" "); return; } } "#,
    ),
    (
        "locals-by-declaration",
        "Declared = declare(before.Declared, name, Segment, Of)",
        r#"Declared = if Segment <> "local" then declare(before.Declared, name, Segment, Of)
            else Table(declare(before.Declared, name, Segment, Of).variables, before.Declared.counts, before.Declared.own)"#,
        "class Main {  function void main() { var int a, b; let b = 0; return; } } ",
    ),
    (
        "while-tests-once",
        r#"["goto" label("LOOP", Label), "label" label("END", Label)]"#,
        r#"["label" label("END", Label)]"#,
        "class Main {  function void main() { var int a; while (a < 2) { let a = a + 1; }do Output.printInt(a); return; } } ",
    ),
];

/// These were written afterwards.
pub const FRESH: &[Row] = &[
    (
        "null-is-minus-one",
        r#"Look = "null", Code = ["push" "constant" 0]"#,
        r#"Look = "null", Code = ["push" "constant" 0, "not"]"#,
        "class Main {  function void main() { do Output.printInt(null); return; } } ",
    ),
    (
        "greater-is-not-less",
        r#"Text = ">", Code = ["gt"]"#,
        r#"Text = ">", Code = ["lt", "not"]"#,
        "class Main {  function void main() { do Output.printInt(0 > 0); return; } } ",
    ),
    (
        "operands-from-the-right",
        "Code = left.Code ++ term.Code ++ operator.Code",
        r#"Code = (if operator.Text = "*" then term.Code ++ left.Code else left.Code ++ term.Code) ++ operator.Code"#,
        r#"class Main {  function void main() { do Output.printInt(Keyboard.readInt("a") * Keyboard.readInt("b")); return; } } "#,
    ),
    (
        "do-leaves-its-value",
        r#"Code = call.Code ++ ["pop" "temp" 0]"#,
        r#"Code = call.Code ++ ["pop" "pointer" 0]"#,
        "class Main { field int b; constructor Main new() { let b = 1; do Output.println();do Output.printInt(b);return this; } function void main() { do Main.new(); return; } } ",
    ),
    (
        "this-is-argument-0",
        r#"Look = "this", Code = ["push" "pointer" 0]"#,
        r#"Look = "this", Code = if Place.role = "method" then ["push" "argument" 1] else ["push" "pointer" 0]"#,
        "class Main { field int b; constructor Main new() { do f(); return this; } method Main f() { return this; } function void main() { do Main.new(); return; } } ",
    ),
    (
        "method-sets-this-only-with-arguments",
        "prologue(role.Text, fields)",
        r#"(if role.Text = "method" and parameters.Names = [] then [] else prologue(role.Text, fields))"#,
        "class Main { field int b; constructor Main new() { let b = 1; return this; } method void f() {do Output.printInt(b);return; } function void main() { var Main a; let a = Main.new(); do a.f(); return; } } ",
    ),
    (
        "at-most-eight-locals",
        r#"["function" whole count(locals.Declared, "local")]"#,
        r#"["function" whole (count(locals.Declared, "local") % 9)]"#,
        "class Main {  function void main() { var int a, b, c, d, e, f, g, h, i; let a = 0; return; } } ",
    ),
    (
        "constants-lose-their-top-bit",
        r#"Code = ["push" "constant" constant]"#,
        r#"Code = ["push" "constant" (constant % 16384)]"#,
        "class Main {  function void main() { do Output.printInt(16384); return; } } ",
    ),
    (
        "leading-zero-is-octal",
        r#"Code = ["push" "constant" constant]"#,
        r#"Code = ["push" "constant" (if first(number) = "0" and not "8" in number and not "9" in number then int(number, 8) else constant)]"#,
        "class Main {  function void main() { do Output.printInt(010); return; } } ",
    ),
    (
        "empty-string-is-null",
        r#"Code = ["push" "constant" length(characters), "call" "String.new" 1] ++ appended(characters)"#,
        r#"Code = if characters = [] then ["push" "constant" 0] else ["push" "constant" length(characters), "call" "String.new" 1] ++ appended(characters)"#,
        r#"class Main {  function void main() { do Output.printInt(("") = null); return; } } "#,
    ),
    (
        "double-negation-dropped-once",
        r#"Code = operand.Code ++ ["neg"]"#,
        r#"Code = if word(reverse(operand.Code), 0) = "neg" then operand.Code else operand.Code ++ ["neg"]"#,
        "class Main {  function void main() { do Output.printInt(- - 1); return; } } ",
    ),
    (
        "inner-loop-shares-labels",
        "    feature while
    block.Label = Label + 1",
        "    feature while
    block.Label = Label",
        "class Main {  function void main() { var boolean a; let a = false; while (~a) { let a = true; if (false) {} do Output.printInt(0); } return; } } ",
    ),
    (
        "array-base-is-always-local",
        r#"Code = expression.Code ++ push(look_up(Table, name)) ++ ["add""#,
        r#"Code = expression.Code ++ ["push" (if look_up(Table, name).segment = "argument" then "local" else look_up(Table, name).segment) look_up(Table, name).index] ++ ["add""#,
        "class Main { function int f(Array a) { return a[0]; } function void main() { var Array a; let a = Array.new(1); let a[0] = 0; do Main.f(a); return; } } ",
    ),
    (
        "base-in-temp-before-index",
        r#"Code = expression.Code ++ push(look_up(Table, name)) ++ ["add""#,
        r#"Code = push(look_up(Table, name)) ++ ["pop" "temp" 1] ++ expression.Code ++ ["push" "temp" 1] ++ ["add""#,
        "class Main {  function void main() { var Array a, b; let a = Array.new(1); let b = Array.new(1); let a[0] = 1; let b[0] = 0;do Output.printInt(a[b[0]]); return; } } ",
    ),
    (
        "names-ignore-case",
        r#"function look_up(table: Table, name: string): Variable = get(table.variables, name, Variable("", 0, ""))"#,
        r#"function look_up(table: Table, name: string): Variable = get(table.variables, lower(name), get(table.variables, name, Variable("", 0, "")))"#,
        "class Main {  function void main() { var int a, A; let A = 1;do Output.printInt(a); return; } } ",
    ),
    (
        "static-receiver-is-a-class",
        "let is_method = owner in Table.variables",
        r#"let is_method = owner in Table.variables and look_up(Table, owner).segment <> "static""#,
        "class Main { static String a; function int f() { return a.length(); } function void main() {  return; } } ",
    ),
];
