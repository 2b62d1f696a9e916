//! Jack, its VM, and the habits of its compilers.

use crate::Sandbox;

const OUTPUT: &str = "sum: 14\n-32768 3\n";

#[test]
fn the_reference_and_the_machine_agree_on_a_folder() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.sh("faithful run corpus/jack/squares").out, OUTPUT);
    assert_eq!(sandbox.sh("faithful run corpus/jack/squares/Main.jack --input 4").out, OUTPUT);
    let emulate =
        "faithful compile corpus/jack/squares > all.vm && faithful emulate all.vm --input 4";
    assert_eq!(sandbox.sh(emulate).out, OUTPUT);
    sandbox.check("faithful test jack corpus", 0, "1 agreed");
    sandbox.check(
        "faithful test jack -n 40 --seed 1 --with operator-chains,store-order",
        0,
        "40 agreed",
    );
}

#[test]
fn an_error_names_its_file_and_line() {
    let sandbox = Sandbox::new();
    sandbox.sh("cp -r corpus/jack/squares/ p; sed -i 's/let size = 0/let none = 0/' p/Stack.jack; mkdir vm");
    sandbox.check("faithful check p", 1, "p/Stack.jack:7:");
    sandbox.write("vm/A.vm", "function A.f 0\npush constant 0\nreturn\n");
    let table = [
        ("push locale 0", "vm/Main.vm:2:"),
        ("pop constant 0", "nothing can be popped"),
        ("push constant 32768", "from 0 to 32767"),
        ("push temp 8", "from 0 to 7"),
        ("goto L", "has no label `L`"),
        ("call A.g 0", "no function `A.g`"),
        ("call Math.abs 2", "takes 1 argument"),
        ("function A.f 0", "defined twice"),
    ];
    for (line, says) in table {
        sandbox.write("vm/Main.vm", format!("function Main.main 0\n{line}\n"));
        sandbox.check("faithful emulate vm", 2, says);
    }
    for (line, says) in [
        ("add", "stack is empty"),
        ("push local 0", "no local 0"),
        ("call Main.main 0", "overflowed"),
        ("push constant 0", "without `return`"),
    ] {
        sandbox.write("vm/Main.vm", format!("function Main.main 0\n{line}\n"));
        sandbox.check("faithful emulate vm", 1, says);
    }
}

#[test]
fn each_file_has_its_own_static_variables() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkdir vm");
    sandbox.write(
        "vm/A.vm",
        "function Main.set 0\npush constant 7\npop static 0\npush constant 0\nreturn\n",
    );
    sandbox.write(
        "vm/B.vm",
        "function Main.main 0\ncall Main.set 0\npush static 0\ncall Output.printInt 1\nreturn\n",
    );
    assert_eq!(sandbox.sh("faithful emulate vm").out, "0");
}

#[test]
fn no_habit_of_a_compiler_needs_a_script() {
    let sandbox = Sandbox::new();
    let each = |target: &str| {
        format!(
            "for f in \"$1\"/*; do n=$(basename $f .jack); faithful compile $f > {target} || exit; done"
        )
    };
    let habits = [
        ("{dir}", format!("echo compiling; {}", each("$1/$n.vm"))),
        ("{dir}", format!("mkdir $1.out; {}; mv $1.out $1/out", each("$1.out/$n.vm"))),
        ("{dir}", format!("{}; echo 'function Sys.init 0' > $1/Sys.vm", each("$1/$n.vm"))),
        ("{src}", "faithful compile $1 > ${1%.jack}.vm".into()),
        ("{src}", "faithful compile $1".into()),
    ];
    for (given, script) in habits {
        sandbox.write("jc", script);
        sandbox.check(
            &format!("faithful test jack -n 4 --seed 1 --compiler 'sh jc {given}'"),
            0,
            "4 agreed",
        );
    }
}

#[test]
fn a_compiler_that_gives_up_quietly_has_rejected_the_program() {
    let sandbox = Sandbox::new();
    sandbox.write("jc", "faithful compile $1 | sed '/^label LOOP/{n;q}' > ${1%.jack}.vm; grep -qw while $1 && echo 'Error: expected a statement'; exit 0");
    let ran =
        sandbox.check("faithful test jack corpus --compiler 'sh jc {src}' --seed 1", 1, "rejected");
    assert!(ran.out.contains("unfinished") && ran.out.contains("expected a statement"), "{ran:?}");
    sandbox.check("grep -lw while faithful-out/*/case/*.jack", 0, ".jack");
    sandbox.check("sh faithful-out/*/reproduce.sh --out again", 1, "rejected");
    sandbox.check("faithful replay --compiler 'faithful compile {src}'", 0, "fixed");
}

#[test]
fn blame_names_the_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.ag", "extends jack\noperator ::= \"|\"\n    Code = [\"and\"]\n");
    let report = sandbox.json("faithful test jack --grammar mine.ag -n 100 --seed 1");
    assert!(report["findings"][0]["suspects"][0].to_string().contains("mine.ag"), "{report}");
}

#[test]
fn a_compiler_need_find_mistakes_only_if_that_is_asked() {
    let sandbox = Sandbox::new();
    let mistakes = |options: &str| {
        let generate = format!("faithful generate jack -n 120 --seed 1 {options} --out cases");
        let check = "for case in cases/*/; do faithful check $case; done";
        sandbox.sh(&format!("rm -rf cases; {generate} && {check}")).err
    };
    assert!(!mistakes("").contains("error"));
    let (plain, strict) = (mistakes("--ill-formed"), mistakes("--ill-formed --with rejections"));
    assert!(plain.contains("error") && !plain.contains("twice"), "{plain}");
    assert!(strict.contains("twice"), "{strict}");
}

#[test]
fn a_string_is_no_operand_in_a_test() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkdir p");
    sandbox.write("p/Main.jack", "class Main { function void main() { do Output.printInt(\"a\" = Memory.alloc(1)); return; } }");
    sandbox.check("faithful test jack p --compiler 'exit 1'", 1, "1 inconclusive, 0 failed");
}

#[test]
fn each_class_keeps_its_statics_and_its_comments() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkdir two");
    let other = "class Other { static int s; function void set() { let s = 2; return; } }";
    let main = "class Main { static int s; function void main() { let s = 1; do Other.set(); do Output.printInt(s); return; } }";
    sandbox.write("two/Main.jack", main);
    sandbox.write("two/Other.JACK", other);
    sandbox.write("two/._Main.jack", [0, 5, 22, 255]);
    assert_eq!(sandbox.check("faithful run two", 0, "").out.trim(), "1");
    sandbox.check(
        "faithful test jack two --compiler 'faithful compile {dir} | grep -v ^//'",
        0,
        "1 agreed",
    );

    sandbox.write("two/Main.jack", format!("{main} /* open"));
    sandbox.write("two/Other.JACK", format!("/* closed */ {other}"));
    sandbox.check("faithful run two", 2, "Main.jack");
}

#[test]
fn the_machine_takes_what_the_course_s_emulator_takes() {
    let sandbox = Sandbox::new();
    let print = "call Output.printInt 1\npop temp 0";
    for (body, status, says) in [
        (format!("/* a\ncomment */ push constant 7\n{print}"), 0, "7"),
        (format!("call Math.init 0\ncall Memory.init 0\npush constant 7\n{print}"), 0, "7"),
        ("push constant 100\npop pointer 1".into(), 1, "outside the heap"),
        ("push constant 20000\npop pointer 0".into(), 1, "outside the heap"),
        (
            format!(
                "push constant 7\npop temp 0\npush constant 1\ncall Array.new 1\npush temp 0\npush constant 7\neq\n{print}"
            ),
            0,
            "0",
        ),
    ] {
        sandbox.write("a.vm", format!("function Main.main 0\n{body}\npush constant 0\nreturn\n"));
        sandbox.check("faithful emulate a.vm", status, says);
    }
}

#[test]
fn programs_call_much_of_the_operating_system() {
    let sandbox = Sandbox::new();
    sandbox.sh("faithful generate jack -n 200 --seed 1 --out cases");
    for call in ["charAt", "appendChar", "Math.sqrt", "dispose"] {
        sandbox.check(&format!("grep -rqF {call} cases"), 0, "");
    }
}

#[test]
fn an_object_is_no_array_in_a_test() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkdir p");
    let class = "class Main { field int n; constructor Main new() { let n = 5; return this; }
        function void main() { var Array a; let a = Main.new(); do Output.printInt(a[0]); return; } }";
    sandbox.write("p/Main.jack", class);
    assert_eq!(sandbox.sh("faithful run p").out, "5");
    let other = "faithful compile {src} | sed s/5/6/";
    sandbox.check(
        &format!("faithful test jack p --compiler '{other}'"),
        1,
        "1 inconclusive, 0 failed",
    );
}
