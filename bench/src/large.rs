//! Programs that grow in one direction, for the limits and for linearity.

/// A language, a name for the shape, and the program of a given size.
pub type Shape = (&'static str, &'static str, fn(usize) -> String);

fn wren(commands: String) -> String {
    format!(
        "program p is var x : integer; var b : boolean; begin x := 1; b := true; {commands}; write x end"
    )
}

fn sysy(statements: String) -> String {
    format!("int main() {{ int x = 1; {statements} return x; }}")
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

/// Shapes whose size is a length.
pub const LONG: &[Shape] = &[
    ("wren", "a sum", |n| wren(format!("x := x{}", " + 1".repeat(n)))),
    ("wren", "commands", |n| wren("x := x + 1; b := (b); ".repeat(n / 2) + "skip")),
    ("wren-plus", "commands", |n| wren("x := if b then x + 1 else 0; ".repeat(n) + "skip")),
    ("pam", "commands", |n| format!("x := 0; {} write x", "x := x + 1; ".repeat(n))),
    ("imp", "commands", |n| format!("x := 0{}", "; x := x + 1".repeat(n))),
    ("eva", "statements", |n| {
        format!("begin char c string s proc p (string t) = input c {} end", "call p (s) ".repeat(n))
    }),
    ("sysy", "a sum", |n| sysy(format!("x = x{};", " + x".repeat(n)))),
    ("sysy", "a sum after a side effect", |n| sysy(format!("x = getch(){};", " + x".repeat(n)))),
    ("sysy", "statements", |n| sysy("x = x + 1; ".repeat(n))),
    ("sysy", "an initialiser", |n| sysy(format!("int a[{}] = {{ x{} }};", n + 1, ", x".repeat(n)))),
];

/// Copies of a text, each with its own name for `#`. The names are of one length, and only letters.
fn named(text: &str, copies: usize) -> String {
    let name = |number: usize| -> String {
        format!("{number:06}").bytes().map(|digit| char::from(digit - b'0' + b'a')).collect()
    };
    (0..copies).map(|number| text.replace('#', &name(number))).collect()
}

/// Shapes whose size is a number of names.
pub const WIDE: &[Shape] = &[
    ("wren", "variables", |n| {
        let (declarations, commands) = (named("var # : integer; ", n), named("# := 1; ", n));
        format!("program p is {declarations} begin {commands} write aaaaaa end")
    }),
    ("pam", "variables", |n| named("# := 1; write #; ", n) + "x := 0"),
    ("imp", "variables", |n| named("# := 1; ", n) + "skip"),
    ("eva", "variables", |n| format!("begin {} {} end", named("char # ", n), named("input # ", n))),
    ("sysy", "variables", |n| sysy(named("int # = x; x = # + 1; ", n))),
    ("sysy", "functions", |n| {
        named("int #(int a) { return a + 1; } ", n) + &sysy(named("x = #(x); ", n))
    }),
];

/// Shapes whose size is a depth.
pub const DEEP: &[Shape] = &[
    ("wren", "ambiguous parentheses", |n| wren(format!("b := {}", nest("(", "b", ")", n)))),
    ("wren", "nested operands", |n| wren(format!("x := {}", nest("1 - (", "x", ")", n)))),
    ("wren", "nested commands", |n| wren(nest("if b then ", "x := 2", " end if", n))),
    ("pam", "nested loops", |n| nest("to 1 do ", "x := 2", " end", n) + "; write x"),
    ("imp", "nested commands", |n| nest("if true then (", "x := 2", ") else skip", n)),
    ("eva", "nested blocks", |n| nest("begin char c ", "input c", " end", n)),
    ("sysy", "nested blocks", |n| sysy(nest("if (x) { ", "x = (2);", " }", n))),
    ("sysy", "an else-if chain", |n| sysy("if (x == 0) x = 2; else ".repeat(n) + "x = 3;")),
];
