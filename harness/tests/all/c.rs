//! C: its meaning, its stages, and its compilers' habits. The system's `cc` stands for a compiler.

use crate::Sandbox;
use faithful::compiler::builtin;
use faithful::reference::{Ending, Settings};
use faithful::{Harness, Options, Pipeline, Sample, Shell, Subject, Verdict};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::time::Duration;

const CC: &str = "cc -w -S {src} -o {out}";
const IS_GUARDED: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));

fn c() -> Subject {
    Subject::named("c").unwrap()
}

fn in_main(body: &str) -> Sample {
    c().parse(&format!("int main(void) {{ {body} }}"), "").unwrap()
}

fn strict_ending(sample: &Sample) -> Ending {
    assert_eq!(sample.check(), [], "{}", sample.text());
    let settings = Settings { steps: Some(1_000_000), strict: true, word_bits: None };
    sample.run(&settings, &mut std::io::sink()).unwrap().ending
}

#[test]
fn programs_mean_what_the_standard_says() {
    let table = [
        ("return 1 || 8 / 0;", 1),
        ("char c = 100; c /= 256; return c;", 0),
        ("return -1l < 1u && -1 > 1u;", 1),
        ("return (unsigned long) 1e19 % 251;", 10_000_000_000_000_000_000u64 % 251),
        ("return (double) 9223372036854776833u > 9223372036854775808.0;", 1),
        ("double n = 0.0 / 0.0; return (n != n) + 2 * !n + 4 * (n <= n);", 1),
        ("return 1 / -0.0 < 0;", 1),
        ("switch (0) { case 4294967296: return 3; }", 3),
        ("int n = 0; goto in; for (; n < 3; n++) { n++; in: ; } return n;", 3),
        ("struct s { char a; long b; char c; }; return sizeof (struct s);", 24),
        ("union u { int n; char c[4]; }; union u v = {258}; return v.c[1];", 1),
        ("struct s { int a[2]; char c; }; static struct s v = {{1}}; return v.a[1] + 2;", 2),
        ("int a[2][3] = {{1}, {2, 7}}; int (*p)[3] = a; return p[1][1] + a[0][2];", 7),
    ];
    for (body, status) in table {
        assert_eq!(strict_ending(&in_main(body)), Ending::Halt(Some(status as i32)), "{body}");
    }
}

#[test]
fn what_c_leaves_open_decides_nothing() {
    let table = [
        ("return 2147483647 + 1;", "overflows"),
        ("return (-9223372036854775807 - 1) % -1;", "overflows"),
        ("return 1 << 32;", "shift"),
        ("int n = 32; return 1 << n;", "whole width"),
        ("return 0 && 1 >> 256;", "out of range"),
        ("return -1 << 1;", "sign"),
        ("return (char) 128.0;", "does not fit"),
        ("int a; return a;", "never set"),
        ("goto on; int a = 1; on: return a;", "never set"),
        ("struct s { int n; }; struct s a; struct s b = a;", "never set"),
        ("int a[2] = {0}; return a[2];", "no object"),
        ("int a[2][2] = {{0}}; return a[0][2];", "outside its array"),
        ("int *p; { int a = 0; p = &a; } return *p;", "lifetime"),
        ("int a = 0; return a++ + a;", "order"),
        ("int a = 0; a = a++;", "twice"),
        ("int putchar(int c); return putchar(65) + putchar(66);", "order"),
        ("*\"a\" = 0;", "literal"),
        ("int a; return (long) &a % 7;", "address"),
        ("int a; int b; return &a + 1 == &b;", "where objects lie"),
        ("long a = 1; return *(double *) &a > 0;", "another type"),
        ("union u { char c; int n; }; union u v = {1}; return v.n;", "never set"),
        ("union u { char c; int n; }; static union u v = {1}; return v.n;", "never set"),
        ("union u { double x; long n; }; union u v = {0.0 / 0.0}; return v.n < 0;", "NaN"),
        ("double a = 0.1; return a * 0.3 - 0.03 > 0;", "fuse"),
        ("int a = 0; return 1 / (0.0 - a) > 0;", "minus zero"),
        ("int typeof = 0;", "reserves"),
        ("int f(void); return 0 && f();", "not defined"),
    ];
    for (body, reason) in table {
        let ending = strict_ending(&in_main(body));
        assert!(
            matches!(&ending, Ending::Limit(own) if own.contains(reason)),
            "{body}: {ending:?}"
        );
    }
}

#[test]
fn each_stage_keeps_to_its_chapters() {
    let profile = c().profile();
    for stage in profile.stages {
        let mut options = Options::default();
        (options.stage, options.scale) = (Some(stage.name.into()), 0.3);
        for case in (100..104).map(|index| c().case(1, index, &options)) {
            assert!(matches!(strict_ending(&case), Ending::Halt(_)), "{}", case.text());
            let beyond = case.uses().into_iter().find(|own| !profile.allows(&options, own.feature));
            assert!(beyond.is_none(), "{}: {}", stage.name, case.text());
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("wide.c", "int main(void) { return 2147483648 > 0; }");
    sandbox.check("faithful check wide.c --stage ch10", 1, "the feature `long`");
    sandbox.write("nested.c", "int main(void) { return (2); }");
    sandbox.check("faithful check nested.c --stage ch1", 1, "the feature `parentheses`");
}

#[test]
fn brackets_are_nested_deeply_but_within_the_standards_limit() {
    let mut options = Options::default();
    options.stage = Some("ch4".into());
    let deepest = |index| {
        let (mut depth, mut deepest) = (0, 0);
        for sign in c().case(1, index, &options).text().chars() {
            depth += i32::from(sign == '(') - i32::from(sign == ')');
            deepest = deepest.max(depth);
        }
        deepest
    };
    let deepest = (0..2_000).map(deepest).max().unwrap();
    assert!((34..=63).contains(&deepest), "{deepest}");
}

#[test]
fn a_message_names_the_types_that_do_not_fit() {
    let table = [
        ("int *p = 0; return p * 1.5;", "`*` does not take `int *` and `double`"),
        ("long (*p)[2] = 1u;", "of type `unsigned int`, does not fit `long (*)[2]`"),
        ("int f(char c); return f();", "wrong for `int f(char p0)`"),
    ];
    for (body, message) in table {
        let problems = in_main(body).check();
        assert!(problems[0].message.contains(message), "{body}: {problems:?}");
    }
}

#[test]
fn the_hints_are_short_beside_the_definition() {
    let parts = ["c", "c-types", "c-declarations", "c-memory", "c-operators", "c-library"];
    let text = |name| builtin::find(name).unwrap().text;
    let (hints, definition) = (text("c-hints"), parts.map(text).concat());
    assert!(3 * hints.len() <= definition.len());
    assert!(3 * hints.lines().count() <= definition.lines().count());
}

#[test]
fn a_clash_of_operands_is_blamed_on_their_operator() {
    let sandbox = Sandbox::new();
    let functions = "int n;\nint f(void) { return ++n; }\n";
    sandbox.write("a.c", format!("{functions}int main(void) {{ return f() - f(); }}"));
    sandbox.check(
        "faithful test c a.c --exec 'echo other'",
        1,
        "a.c: line 3: the result is left open",
    );
}

#[test]
fn a_compiler_may_leave_anything_anywhere() {
    let sandbox = Sandbox::new();
    sandbox.write("beside", "echo compiling; cc -w -E $1 -o ${1%.c}.i; cc -w $2 $1 -o ${1%.c}$3");
    let compilers = [
        "cc -w {src} -o {out}",
        "cc -w -c {src} -o {out}",
        "cc -w -S {src} -o -",
        "sh beside {src} -S .s",
        "sh beside {src} -c .o",
        "sh beside {src} -O0",
    ];
    for compiler in compilers {
        let test = format!("faithful test c corpus/c/shapes.c --compiler '{compiler}'");
        sandbox.check(&test, 0, "1 agreed");
    }
    sandbox.check("faithful test c corpus/c/shapes.c --compiler true", 1, "it wrote no code");
    let both = "faithful test c --compiler 'cc -w {src} -o {out}' --with two-files";
    sandbox.check(both, 2, "gives assembly or an object");
}

#[test]
fn a_wrong_layout_shows_in_two_files() {
    let sandbox = Sandbox::new();
    let shared = "struct s { char c; int n; };";
    sandbox.sh("mkdir two");
    sandbox.write("two/system.c", format!("{shared} struct s v = {{1, 2}};"));
    sandbox.write(
        "two/tested.c",
        format!("{shared} extern struct s v; int main(void) {{ return v.n; }}"),
    );
    sandbox.check(&format!("faithful test c two --compiler '{CC}'"), 0, "1 agreed");
    let packed = format!("faithful test c two --compiler '{CC} -fpack-struct' --no-shrink --out o");
    sandbox.check(&packed, 1, "wrong-output");
    sandbox.check(&format!("faithful replay o --compiler '{CC} -fpack-struct'"), 1, "still");
    sandbox.write("two/system.c", "struct s { int c; int n; }; struct s v = {1, 2};");
    sandbox.check(
        &format!("faithful test c two --compiler '{CC}'"),
        1,
        "differs between the files",
    );
}

#[test]
fn the_abi_is_checked() {
    let sandbox = Sandbox::new();
    sandbox.write("a.c", "int putchar(int c); int main(void) { putchar(65); }");
    let table = [
        (
            "push %rax; mov $65, %edi; call putchar; pop %rax; mov $1, %r12",
            "register r12 is changed by main",
        ),
        ("mov $65, %edi; call putchar", "not aligned to 16 bytes at a call of putchar"),
    ];
    for (code, rule) in table.into_iter().filter(|_| IS_GUARDED) {
        sandbox.write("a.s", format!(".globl main\nmain: {code}; xor %eax, %eax; ret\n"));
        sandbox.check("faithful test c a.c --compiler 'cat a.s' --no-shrink", 1, rule);
        sandbox.check("faithful test c a.c --compiler 'cat a.s' --without abi", 0, "1 agreed");
    }
}

#[test]
fn the_systems_compiler_agrees_and_refuses() {
    let strict = "cc -std=c17 -pedantic-errors -S {src} -o {out}";
    let test = format!("faithful test c --compiler '{strict}' -n 30 --scale 0.2 --seed 1");
    Sandbox::new().check(&format!("{test} --ill-formed --syntax-errors"), 0, "30 agreed");
}

#[test]
fn the_optimisations_to_blame_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.c", "int main(void) { char c = 200; return c < 0; }");
    sandbox.write(
        "mycc",
        "case \"$*\" in *--fold-constants*--propagate-copies*) bug=-funsigned-char;; esac\n\
         cc -w $bug -S $1 -o -",
    );
    let report = sandbox.json(
        "faithful test c a.c --no-shrink --compiler 'sh mycc {src} {passes}' --passes=--fold-constants,\
         --eliminate-unreachable-code,--propagate-copies,--eliminate-dead-stores",
    );
    let blamed = serde_json::json!(["--fold-constants", "--propagate-copies"]);
    assert_eq!(report["findings"][0]["passes"], blamed);
}

#[test]
fn the_strategy_finds_and_shrinks_a_compilers_bug() {
    let forgetful = "tr '~' - < {src} | cc -w -x c -S - -o {out}";
    let shell = Shell::new(forgetful, Duration::from_secs(60), Default::default());
    let (compiler, mut options) = (Pipeline::of_c_compiler(shell).unwrap(), Options::default());
    options.stage = Some("ch2".into());
    let harness = Harness::new(c(), &compiler, options.clone()).unwrap();
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let agrees = |case: Sample| match harness.judge(&case).unwrap() {
        Verdict::Failed(how) => Err(TestCaseError::fail(how.to_string())),
        _ => Ok(()),
    };
    let result = TestRunner::new(config).run(&c().strategy(options), agrees);
    let Err(TestError::Fail(_, smallest)) = result else { panic!("no program has `~`") };
    assert_eq!(smallest.tokens(), in_main("return ~0;").tokens(), "{smallest:?}");
}

#[test]
fn a_suite_is_read_with_its_directives_and_results() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkdir -p book/tests/one/{valid,invalid_types}");
    sandbox.write("book/tests/one/valid/a.c", "#define N 3\nint main(void) { return N; }");
    sandbox.write("book/tests/one/invalid_types/b.c", "int main(void) { return n; }");
    let test = format!("faithful test c book/tests --compiler '{CC}'");
    sandbox.write("book/expected_results.json", r#"{"one/valid/a.c": {"return_code": 3}}"#);
    sandbox.check(&test, 0, "2 agreed");
    sandbox.write("book/expected_results.json", r#"{"one/valid/a.c": {"return_code": 4}}"#);
    sandbox.check(&test, 0, "the reference contradicts expected_results.json");
}
