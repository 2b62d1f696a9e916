//! Run rules as an interpreter: memory, output and interruption.

use crate::Sandbox;

#[test]
fn garbage_is_freed_and_what_lives_is_kept() {
    let sandbox = Sandbox::new();
    // The strings come to 450 MB in all.
    sandbox.write(
        "appends.lox",
        r#"class Link { init(n, next) { this.n = n; this.next = next; } }
        var list = nil; var s = "";
        for (var i = 1; i <= 30000; i = i + 1) { s = s + "y"; fun f() { return 1; } list = Link(f, list); }
        var total = 0;
        while (list != nil) { total = total + list.n(); list = list.next; }
        print total;"#,
    );
    assert_eq!(sandbox.check("faithful run appends.lox", 0, "").out, "30000\n");
}

#[test]
fn memory_has_a_limit_that_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("twice.lox", "print 1; var s = \"ab\"; for (;;) s = s + s;");
    let ran = sandbox.sh("faithful run twice.lox");
    assert!(ran.status != 0 && ran.out == "1\n" && ran.err.contains("256 MiB"), "{ran:?}");
}

#[test]
fn output_comes_while_the_program_runs_and_an_interrupt_stops_it() {
    let sandbox = Sandbox::new();
    sandbox.write("ever.lox", "print 7; while (true) {}");
    let script = "set -m; faithful run ever.lox > out & until [ -s out ]; do sleep 0.05; done
        kill -INT $!; wait $!; echo status $?";
    sandbox.write("script", script);
    sandbox.check("timeout 60 bash script", 0, "status 130");
    assert_eq!(sandbox.read("out"), "7\n");
}
