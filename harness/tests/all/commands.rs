//! The commands for one program, grammar or listing.

use crate::Sandbox;

#[test]
fn a_program_runs_alike_on_the_reference_and_on_its_machine() {
    let sandbox = Sandbox::new();
    let expected = [
        ("wren/gcd.wren", "6\n"),
        ("wren/extremes.wren", "1\n-3\n"),
        ("wren-plus/left-operand-first.wrenp", "-4 5\n"),
        ("pam/powers.pam", "3\n9\n27\n81\n"),
        ("imp/factorial.imp", "f=120\nn=0\n"),
        ("sysy/sort.sy", "3: 1 4 9\n3: 2 7 8\n0x1.6p+2\n2 rows\n"),
        ("sysy/wrap-around.sy", "-2147483648\n4"),
    ];
    for (file, output) in expected {
        let input = format!("cat corpus/{}.in 2>/dev/null", file.split('.').next().unwrap());
        assert_eq!(sandbox.check(&format!("faithful run corpus/{file}"), 0, "").out, output);
        assert_eq!(
            sandbox
                .check(
                    &format!(
                        "faithful compile corpus/{file} > code; {input} | faithful emulate code"
                    ),
                    0,
                    ""
                )
                .out,
            output
        );
    }
    assert_eq!(sandbox.json("faithful run corpus/sysy/wrap-around.sy")["returned"], 44);
}

#[test]
fn faults_and_limits_end_with_status_1() {
    let sandbox = Sandbox::new();
    sandbox.check(
        "faithful run corpus/wren/gcd.wren --input 12",
        1,
        "fault (the input is used up)",
    );
    sandbox.check("faithful run corpus/wren/gcd.wren --input 0,1 --steps 100", 1, "limit");
    sandbox.check(
        "faithful run corpus/wren/gcd.wren --input '1 x'",
        2,
        "expected an integer in the input",
    );
    sandbox.check(
        "echo 'x := 32767 + 1; write x' > a.pam; faithful run a.pam --word 16",
        0,
        "-32768",
    );
    sandbox.check(
        "echo 'LOAD 7' > code; faithful emulate code --trace",
        0,
        "LOAD 7                      acc = 7",
    );
}

#[test]
fn a_slip_gets_its_place_and_a_hint() {
    let sandbox = Sandbox::new();
    let slips = [
        ("a.wren", "program p is var x : integer;\nbegin x = 1 end", "a.wren:2:9", "`:=` assigns"),
        ("a.wren", "program p is begin\nskip; end", "a.wren:2:7", "remove the one before"),
        ("a.wren", "program p is var b : boolean; begin read b end", "a.wren:1:42", "is a Boolean"),
        ("a.pam", "if 1 = 1 then x := 1 endif", "a.pam:1:22", "ends with `fi`"),
        ("a.eva", "begin char c call c end", "a.eva:1:19", "not a procedure"),
        ("a.sy", "int main() {\n  break;\n}", "a.sy:2:3", "outside any loop"),
        ("a.ag", "s ::= \"a\"\n    V = 1", "a.ag:2:5", "no attribute `V`"),
    ];
    for (file, text, place, hint) in slips {
        sandbox.write(file, text);
        let ran = sandbox.check(&format!("faithful check {file}"), 1, place);
        assert!(ran.err.contains(hint) && ran.err.contains('^'), "{ran:?}");
    }
    sandbox.check("faithful compile a.pam", 2, "ends with `fi`");
    sandbox.check("printf 'LOAD 1\\nSTOR x' > code; faithful emulate code", 2, "code:2:1");
    sandbox.check("faithful test wren --grammar wren-bok", 2, "did you mean `wren-book`?");
    sandbox.check("faithful test wren --without negatoin", 2, "did you mean `negation`?");
    sandbox.check("faithful test pam --grammar wren", 2, "cannot be tested on pam");
    sandbox.check("faithful run missing.wren", 2, "missing.wren: No such file");
}

#[test]
fn explain_shows_tokens_trees_and_dependencies() {
    let sandbox = Sandbox::new();
    sandbox.write("number", "10");
    let explain = "faithful explain number --grammar examples/binary";
    sandbox.check(&format!("{explain} --tokens"), 0, "1:2     \"0\"");
    sandbox.check(explain, 0, "| | bits\n| | |   v Pos = 1\n| | |   ^ Val = 2\n");
    let (all, pruned) = (
        sandbox.sh(&format!("{explain} --dependencies")).out,
        sandbox.sh(&format!("{explain} --goal Val")).out,
    );
    assert_eq!((all.matches("bit.Pos").count(), pruned.matches("bit.Pos").count()), (2, 1));
    sandbox.check(&format!("{explain} --dependencies --format dot"), 0, "a1 -> a2");
    sandbox.check(&format!("{explain} --format svg"), 0, "<svg");
    sandbox.check("faithful compile number --grammar examples/binary", 0, "Val = 2");
}

#[test]
fn a_grammar_file_may_extend_one_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.check("mkdir g; faithful list pam > g/base.ag; echo 'extends base' > g/mine.ag; faithful test pam -n 50 --seed 1 --grammar g/mine.ag", 0, "50 agreed");
    sandbox.check("echo 'extends mine' > g/base.ag; faithful check g/mine.ag", 1, "in a circle");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("forever.pam", "x := 1; while x = 1 do write x end");
    for command in ["run forever.pam", "emulate <(faithful compile forever.pam)", "list sysy"] {
        assert_eq!(
            sandbox.check(&format!("set -o pipefail; faithful {command} | head -1"), 0, "").err,
            ""
        );
    }
    sandbox.check("faithful list > /dev/full", 2, "standard output");
}
