//! `grade`.

use crate::Sandbox;

fn class(compilers: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, script) in compilers {
        std::fs::create_dir_all(sandbox.path(&format!("class/{name}"))).unwrap();
        sandbox.write(&format!("class/{name}/cc"), script);
    }
    sandbox
}

const GRADE: &str = "faithful grade pam class/* -n 12 --seed 1 --compiler 'sh cc {src}'";

#[test]
fn a_broken_submission_is_a_row_and_costs_the_others_nothing() {
    let sandbox = class(&[
        ("a-floods", "yes"),
        ("b-hangs", "sleep 600"),
        ("c-right", "faithful compile $1"),
        ("d-wrong", "faithful compile $1 | sed s/ADD/SUB/"),
    ]);
    let book = sandbox
        .json(&format!("{} --timeout 1s --no-shrink", GRADE.replace("class/*", "class/* absent")));
    let rows = book["submissions"].as_array().unwrap();
    let problems: Vec<bool> = rows.iter().map(|row| row["problem"] != "").collect();
    assert_eq!(problems, [true, true, false, false, true], "{book}");
    assert_eq!(rows[2]["agreed"], 12);
    assert!(rows[3]["failed"] != 0 && sandbox.path("faithful-out/d-wrong/report.html").is_file());
}

#[test]
fn names_stay_text() {
    let sandbox = class(&[("=1+1,<b>x", "faithful compile $1")]);
    sandbox.check("cd class; faithful grade pam * -n 2 --compiler 'sh cc {src}' --csv ../a.csv --html ../a.html", 0, "");
    assert!(sandbox.read("a.csv").contains("\n\"'=1+1,<b>x\",2,2,"), "{}", sandbox.read("a.csv"));
    assert!(sandbox.read("a.html").contains("=1+1,&lt;b&gt;x"));
}

#[test]
fn an_interrupted_run_goes_on_where_it_stopped() {
    let stalling =
        "test -e ../../resumed || { touch ../../begun; sleep 600; }; faithful compile $1";
    let sandbox = class(&[("a", "echo >> ../../runs; faithful compile $1"), ("b", stalling)]);
    let interrupt = "until test -e begun; do sleep 0.05; done; kill $!; wait $!";
    sandbox.check(&format!("{GRADE} & {interrupt}"), 2, "goes on");
    let runs = sandbox.read("runs");
    sandbox.check(&format!("touch resumed; {GRADE}"), 0, "2 of 2 submissions passed");
    assert_eq!(sandbox.read("runs"), runs);
}

#[test]
fn a_language_with_stages_has_a_column_for_each() {
    let sandbox = class(&[("no-loops", "grep -qw while $1 && exit 1; faithful compile $1")]);
    let grade = "faithful grade sysy class/* -n 120 --seed 1 --scale 1 --stage lv7 --no-shrink --compiler 'sh cc {src}'";
    let stages = &sandbox.json(grade)["submissions"][0]["stages"];
    let failing: Vec<_> =
        stages.as_array().unwrap().iter().filter(|own| own["failed"] != 0).collect();
    assert!(failing.len() == 1 && failing[0]["stage"] == "lv7", "{stages}");
}
