//! Files as people save them, and files at the limits.

use crate::Sandbox;
use faithful_bench::large::{DEEP, LONG, WIDE};

fn as_people_save_it(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(' ', "\u{a0}").replace('-', "\u{2013}").into(),
    ]
}

#[test]
fn the_encoding_and_the_line_ends_do_not_matter() {
    let sandbox = Sandbox::new();
    let files = [
        (
            "a.pam",
            "// é\nread x;\nx := x - 1; write x\n",
            "faithful run a.pam --input 0; faithful test pam a.pam --input 0 >&2",
        ),
        (
            "a.sy",
            "// é\nint main() { putint(1 - 2); putch(10); return 0; }\n",
            "faithful run a.sy && faithful test sysy a.sy >&2",
        ),
        ("code", "LOAD -1 ; é\nSTO x\nPUT x\n", "faithful emulate code"),
        ("b.in", "-1 2\n", "echo 'read x; write x' > b.pam; faithful run b.pam"),
        (
            "g.ag",
            "# é\nsynthesized V : int on s\ns ::= empty\n    V = 1 - 2\n",
            "faithful compile /dev/null --grammar g.ag | cut -c5-",
        ),
    ];
    for (name, text, command) in files {
        for bytes in as_people_save_it(text) {
            sandbox.write(name, &bytes);
            assert_eq!(sandbox.check(command, 0, "").out, "-1\n", "{name}: {bytes:?}");
        }
    }
}

/// In kilobytes of address space.
const CAP: &str = "ulimit -v 1500000";

fn file(language: &str) -> String {
    format!("big.{}", faithful::Subject::named(language).unwrap().profile().extension)
}

#[test]
fn long_and_deep_programs_work_on_both_sides() {
    let sandbox = Sandbox::new();
    for (shapes, size) in [(LONG, 200_000), (WIDE, 20_000), (DEEP, 5_000)] {
        for (language, _, program) in shapes {
            sandbox.write(&file(language), program(size));
            sandbox.check(
                &format!("{CAP}; faithful test {language} {} -j 1", file(language)),
                0,
                "1 agreed",
            );
        }
    }
}

#[test]
fn long_and_deep_programs_are_shrunk() {
    let sandbox = Sandbox::new();
    sandbox.write("wrong.ag", "extends wren\ncommand ::= variable \":=\" expr\n    Code = expr.Code ++ [ADD 1, STO variable.Name]");
    for (shapes, size) in [(LONG, 8_000), (DEEP, 3_000)] {
        for (_, _, program) in shapes.iter().filter(|shape| shape.0 == "wren") {
            sandbox.write("big.wren", program(size));
            let report =
                sandbox.json(&format!("{CAP}; faithful shrink big.wren -j 1 --grammar wrong.ag"));
            assert!(
                report["findings"][0]["tokens"].as_u64().unwrap() <= 20,
                "{}",
                report["findings"][0]["tokens"]
            );
        }
    }
}

#[test]
fn what_is_past_the_limits_is_refused() {
    let sandbox = Sandbox::new();
    for (language, _, program) in DEEP {
        sandbox.write(&file(language), program(30_000));
        for command in ["check", "compile"] {
            sandbox.check(
                &format!("{CAP}; faithful {command} {}", file(language)),
                2,
                "nested more than 20000 deep",
            );
        }
    }
    sandbox.check("truncate -s 65M big.wren; faithful run big.wren", 2, "64 MiB");
    sandbox.check("head -c 99 /dev/zero > big.wren; faithful run big.wren", 2, "not text");
}

#[test]
fn a_program_that_never_ends_stops_at_a_budget() {
    let sandbox = Sandbox::new();
    sandbox.write("a.sy", "int f() { return f(); } int main() { return f(); }");
    sandbox
        .write("b.sy", "int main() { while (1) putf(\"for ever and ever and ever and ever\"); }");
    sandbox.check(&format!("{CAP}; faithful test sysy a.sy -j 1"), 1, "nested 200000 deep");
    sandbox.check(&format!("{CAP}; faithful test sysy b.sy -j 1"), 1, "the output was cut off");
}
