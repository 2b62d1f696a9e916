//! What SysY means at its edges, its editions and stages, and what its generator reaches.

use crate::Sandbox;
use faithful::{Options, Sample, Subject};

fn sysy() -> Subject {
    Subject::named("sysy").unwrap()
}

fn samples(count: u64, options: &Options) -> impl Iterator<Item = Sample> {
    (0..count).map(move |seed| sysy().case(seed, u64::MAX, options))
}

/// The reference and the three-address machine must both say this.
#[track_caller]
fn check(body: &str, input: &str, says: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("a.sy", format!("int main() {{ {body} return 0; }}"));
    sandbox.write("a.in", input);
    for command in ["faithful run a.sy", "faithful compile a.sy > a.lst && faithful emulate a.lst"]
    {
        let ran = sandbox.sh(&format!("exec 2>&1; {command}"));
        assert!(ran.out.contains(says), "{body}: {command}: {ran:?}");
    }
}

#[test]
fn putf_prints_what_printf_does_or_names_what_it_cannot() {
    check(
        r#"putf("%5d|%-3d|%03d|%x|%.2f|%%|%+d|%e|%3c\n", 42, 7, 5, -1, 1.5, 1, 0.5, 65);"#,
        "",
        "   42|7  |005|ffffffff|1.50|%|+1|5.000000e-01|  A\n",
    );
    check(r#"putf("%s", 1);"#, "", "`%s`");
    check(r#"putf("%d", 1.5);"#, "", "`%d`");
    check(r#"putf("\q");"#, "", r"`\q`");
    check(r#"putf("%99999999d", 1);"#, "", "`%99999999d`");
}

#[test]
fn numbers_are_read_as_scanf_reads_them() {
    let three = "float a = getfloat(); int sign = getch(); putfloat(a + getfloat()); putch(sign);";
    check(three, "1.5+2", "0x1.cp+1+");
    check(three, "1e1-0x1.8p1", "0x1.ap+3-");
    check(three, " .5x2.", "0x1.4p+1x");
    check("putint(getint()); putch(getch()); putint(getint());", "-3-4", "-3-4");
}

#[test]
fn an_operand_that_is_skipped_need_not_have_a_value() {
    check(
        "const int a = 0 && 1 / 0, b = 2 || 1 % 0; int c[b + 1] = {a, b}; putarray(2, c);",
        "",
        "2: 0 1",
    );
    check("int x = 1; const int a = 0 && x;", "", "needs constant values");
}

#[test]
fn a_numeral_beyond_an_int_is_taken_only_where_wrapping_gives_what_c_does() {
    for body in [
        "float f = 3000000000;",
        "putfloat(0x80000000);",
        "putint(4000000000 / 2);",
        "if (0xffffffff > 0) ;",
        "putint(-4294967295 + 0.5);",
    ] {
        check(body, "", "out of range");
    }
    check(
        "int a = 0xffffffff; putint(a == 0xffffffff); putint(2147483648 + a); putfloat(-2147483648);",
        "",
        "12147483647-0x1p+31",
    );
}

#[test]
fn what_c_has_and_sysy_lacks_is_named() {
    let table = [
        ("a += 2;", "+="),
        ("a++;", "++"),
        ("for (a = 0; ; ) ;", "for"),
        ("a = a ? 1 : 2;", "?:"),
        ("a = a << 1;", "<<"),
        ("a = a & 1;", "&"),
        ("do a = 1; while (0);", "do"),
        ("char c;", "char"),
        ("a = (int) a;", "(int)"),
        ("putch('a');", "'"),
    ];
    table.iter().for_each(|(body, lacking)| {
        check(&format!("int a = 1; {body}"), "", &format!("SysY has no `{lacking}`; "))
    });
    check("int a = --1 && ;", "", "expected an expression");
}

#[test]
fn percent_begins_a_comment_in_a_listing() {
    let sandbox = Sandbox::new();
    sandbox.write("stack", "% twice = 2n\nget n % the input\npush n\npush 2\nmul\nput // done\n");
    sandbox.write("plain", "% the rest\nfunction main\nx = 7 % 4 % a remainder\nx = x % not one\nparam x\ncall putint, 1\nreturn 0\nend\n");
    sandbox.check("faithful emulate stack --input 4", 0, "8");
    sandbox.check("faithful emulate plain", 0, "3");
}

#[test]
fn a_translator_is_not_blamed_for_what_c_leaves_open() {
    let table = [
        (
            "int f(int a, int b) { return a - b; }\nint main() { return f(getch(), getch()); }",
            "line 2: C leaves the result open, since the result depends on the order",
        ),
        (
            "\nint f() { putint(1); }\nint main() { f(); return 0; }",
            "line 2: C leaves the result open, since a function ends without",
        ),
        (
            "int main() {\n\nint a = 2147483647; return a + 1; }",
            "line 3: C leaves the result open, since an int overflows",
        ),
        (
            "int main() { float a = 0.1; putfloat(a * 10 - 1); return 0; }",
            "whether a product is rounded",
        ),
    ];
    let sandbox = Sandbox::new();
    for (program, reason) in table {
        sandbox.write("a.sy", program);
        sandbox.check("faithful test sysy a.sy --input ab --exec 'exit 99'", 1, reason);
        sandbox.check("faithful test sysy a.sy --input ab", 1, "0 agreed, 1 inconclusive");
    }
    sandbox.write("a.sy", "int main() { int a;\nreturn a; }");
    sandbox.check(
        "faithful test sysy a.sy",
        1,
        "a.sy: line 2: C leaves the result open, since a variable is read",
    );
}

#[test]
fn check_demands_an_edition_or_a_stage_only_when_asked() {
    let table = [
        ("--edition 2022", "if (a < 2 == 1 && !a || -!a + 1) ;", ""),
        ("--edition 2022", "if ((a < 2)) ;", "`condition-values`"),
        ("--edition 2022", "if ((a || a) && a) ;", "`condition-values`"),
        ("--edition 2022", "if (!(a < 2)) ;", "`condition-values`"),
        ("--edition 2022", "if ((!a)) ;", "`condition-values`"),
        ("--edition 2022", "putint(!a);", "`condition-values`"),
        ("--edition pku", "a = a < 2;", ""),
        ("--edition pku", "putfloat(a);", "`floats`"),
        ("--stage lv6", "if (a) a = !a;", ""),
        ("--stage lv6", "while (a) ;", "`while`"),
        ("--stage lv4", "{ a = 2; }", "`blocks`"),
    ];
    let sandbox = Sandbox::new();
    for (option, body, feature) in table {
        sandbox.write("a.sy", format!("int main() {{ int a = 1; {body} return 0; }}"));
        sandbox.check("faithful check a.sy", 0, "well formed");
        sandbox.check(
            &format!("faithful check a.sy {option}"),
            i32::from(!feature.is_empty()),
            feature,
        );
    }
    sandbox.check("faithful test sysy --stage lv2", 2, "the choices are: lv1, lv3");
    sandbox.check("faithful test sysy --edition pku --with floats", 2, "`pku` lacks");
}

#[test]
fn generated_programs_use_no_feature_that_is_off() {
    let profile = sysy().profile();
    let with = |change: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        options
    };
    let editions =
        profile.editions.iter().map(|own| with(&|options| options.edition = Some(own.name.into())));
    let stages =
        profile.stages.iter().map(|own| with(&|options| options.stage = Some(own.name.into())));
    let singles =
        profile.features.iter().map(|&own| with(&|options| options.without = vec![own.into()]));
    for options in editions.chain(stages).chain(singles) {
        for sample in samples(40, &options) {
            let read = sysy().parse(sample.text(), "").unwrap();
            let uses = sample
                .uses()
                .into_iter()
                .chain(read.uses().into_iter().filter(|found| found.feature != "tight-spacing"));
            let off: Vec<_> =
                uses.filter(|found| !profile.allows(&options, found.feature)).collect();
            assert!(
                off.is_empty() && read.check().is_empty(),
                "{off:?} under {options:?}: {sample:?}"
            );
        }
    }
}

#[test]
fn every_policy_writes_something() {
    let policies: Vec<&str> = sysy()
        .profile()
        .features
        .iter()
        .copied()
        .skip_while(|&name| name != "counted-loops")
        .collect();
    let tokens = |kept: &str| {
        let mut options = Options::default();
        options.without =
            policies.iter().filter(|&&name| name != kept).map(|&name| name.into()).collect();
        samples(40, &options).map(|sample| sample.tokens()).sum::<usize>()
    };
    let plain = tokens("");
    policies.iter().for_each(|policy| assert!(tokens(policy) > plain + 500, "{policy}"));
}

#[test]
fn the_generator_reaches_what_breaks_lexers_and_back_ends() {
    let mut options = Options::default();
    options.scale = 4.0;
    let all: Vec<Sample> = samples(200, &options).collect();
    let count = |holds: &dyn Fn(&Sample) -> bool| all.iter().filter(|sample| holds(sample)).count();
    for piece in ["**/", "//", "\t", "\r\n", "0X", "E1"] {
        assert!(count(&|sample| sample.text().contains(piece)) > 0, "{piece:?}");
    }
    for name in ["no-final-newline", "many parameters", "large array", "recursion"] {
        assert!(count(&|sample| sample.traits().contains(&name)) >= 10, "{name}");
    }
    assert!(
        count(&|sample| sample.text().lines().any(|line| line.matches(", float ").count() > 8))
            >= 5
    );
}

#[test]
fn a_constant_may_have_a_skipped_operand_that_would_trap() {
    let search = r"grep -rqE 'const .*(&&|\|\|).*[/%] *0' cases";
    Sandbox::new().check(
        &format!("faithful generate sysy --edition pku -n 600 --seed 1 --out cases && {search}"),
        0,
        "",
    );
}
