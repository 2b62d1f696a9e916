//! A strict SysY run faults exactly when the order of evaluation matters.

use faithful_reference::sysy;

const FUNCTIONS: &str = "int g, a[2]; int set() { g = 1; return 1; } int get() { return g; }
    int local(int a) { int b = a; b = b + 1; return b; } int add(int a, int b) { return a + b; }
    int deep(int n) { int m = n - 1; if (n) return local(1) + deep(m); return 0; }";

#[track_caller]
fn check(body: &str, matters: bool) {
    let open = sysy::parse(&format!("{FUNCTIONS} int main() {{ {body} }}"))
        .unwrap()
        .left_open("", u64::MAX);
    assert_eq!(
        open.map(|open| open.message),
        matters.then(|| "the result depends on the order of evaluation".into())
    );
}

#[test]
fn a_write_clashes_with_a_read_in_another_operand() {
    check("return g + set();", true);
    check("return set() + 1 + 2 + get();", true);
    check("return g + (g && 1 || set());", true);
}

#[test]
fn arguments_indices_and_initialisers_have_no_order() {
    check("return add(get(), add(1, set()));", true);
    check("a[g] = set(); return 0;", true);
    check("int b[2] = {1, b[0]}; return 0;", true);
}

#[test]
fn input_counts_as_a_write() {
    check("return getch() - getch();", true);
}

#[test]
fn reads_and_the_locals_of_calls_do_not_clash() {
    check("return g + get();", false);
    check("return local(1) + local(2);", false);
    check("return deep(50000) % 100;", false);
}

#[test]
fn logical_operators_and_statements_have_an_order() {
    check("return 1 + (set() && get());", false);
    check("int b = set() + 1; return b + g;", false);
}
