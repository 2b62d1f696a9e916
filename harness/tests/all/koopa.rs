//! The machine for Koopa IR.

use crate::Sandbox;

#[test]
fn it_runs_every_construct() {
    let sandbox = Sandbox::new();
    sandbox.check(
        "faithful emulate corpus/koopa/everything.koopa --input '3 4 5 6'",
        0,
        "3: 4 5 6\n2: 3 0\n21 -3",
    );
    assert_eq!(
        sandbox.json("faithful emulate corpus/koopa/everything.koopa --input 0")["returned"],
        7
    );
}

#[test]
fn ill_formed_code_is_refused_at_its_line() {
    let table = [
        ("%0 = add %1, 1\nret 0", 3, "`%1` is no symbol"),
        ("%0 = add 1, 1\n%0 = add 1, 1\nret 0", 4, "defined twice"),
        ("@x = alloc i32\n@x = alloc i32\nret 0", 4, "defined twice"),
        ("%0 = alloc i32\nret %0", 4, "`*i32`, where `i32` is needed"),
        ("%0 = alloc i32\n%1 = getelemptr %0, 0\nret 0", 4, "a pointer to an array"),
        ("%0 = alloc [i32, 2]\nstore {1}, %0\nret 0", 4, "no constant of type `[i32, 2]`"),
        ("%0 = add 1, 1\n%next:\nret 0", 2, "does not end in"),
        ("ret 0\nret 1", 4, "expected a label"),
        ("ret", 3, "does not match"),
        ("jump %entry", 3, "first block"),
        ("jump %nowhere", 3, "no block"),
        ("jump %b\n%b(%x: i32):\nret %x", 3, "takes 1 argument"),
        ("call @putint(1)\nret 0", 3, "no `fun` or `decl`"),
        ("%1x = add 1, 1\nret 0", 3, "is no symbol"),
    ];
    let sandbox = Sandbox::new();
    for (body, line, message) in table {
        sandbox.write("a.koopa", format!("fun @main(): i32 {{\n%entry:\n{body}\n}}\n"));
        assert!(
            sandbox
                .check("faithful emulate a.koopa", 2, message)
                .err
                .contains(&format!("a.koopa:{line}:")),
            "{body}"
        );
        let report = sandbox
            .json("faithful test sysy -n 1 --seed 1 --target koopa --compiler 'cat a.koopa'");
        let finding = &report["findings"][0];
        assert!(
            finding["kind"] == "malformed-code"
                && finding["actual"]["detail"]
                    .as_str()
                    .unwrap()
                    .starts_with(&format!("line {line}:"))
        );
    }
}

#[test]
fn a_run_that_goes_wrong_faults_or_stops() {
    let sandbox = Sandbox::new();
    let table = [
        ("%0 = div 1, 0 ret %0", "division by zero"),
        ("%0 = alloc i32 %1 = getptr %0, 99 %2 = load %1 ret %2", "outside all variables"),
        ("%0 = call @main() ret %0", "limit"),
    ];
    for (body, message) in table {
        sandbox.write("a.koopa", format!("fun @main(): i32 {{ %entry: {body} }}"));
        sandbox.check("faithful emulate a.koopa", 1, message);
    }
}

#[test]
fn functions_are_called_as_the_course_s_reader_allows() {
    let sandbox = Sandbox::new();
    let function = |name: &str, body: &str| format!("fun @{name} {{\n%entry:\n{body}\n}}\n");
    let (one, nothing) = (function("f(): i32", "ret 1"), function("f()", "ret"));
    let main = |body: &str| function("main(): i32", body);
    for (code, status, says) in [
        (main("%0 = call @f()\nret %0") + &one, 2, "called before"),
        (nothing + &main("%0 = call @f()\nret 0"), 2, "gives no value"),
        (one + &main("@f = alloc i32\nret 0"), 0, ""),
    ] {
        sandbox.write("a.koopa", code);
        sandbox.check("faithful emulate a.koopa", status, says);
    }
}
