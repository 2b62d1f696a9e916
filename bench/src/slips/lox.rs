//! Bugs of the kinds that Lox interpreters have.

use super::Row;

/// The generator was tuned with these.
pub const TUNED: &[Row] = &[
    (
        "zero-is-false",
        "else not value is Nil",
        "else not value is Nil and value <> Number(0.0)",
        "print !0;",
    ),
    (
        "empty-string-is-false",
        "else not value is Nil",
        r#"else not value is Nil and value <> Text("")"#,
        r#"print !"";"#,
    ),
    (
        "nil-equals-false",
        "    else a = b
",
        "    else a = b or (not is_true(a) and not is_true(b))
",
        "print nil == false;",
    ),
    (
        "and-gives-false",
        "if is_true(a) then right.value else a",
        "if is_true(a) then right.value else Truth(false)",
        "print nil and 1;",
    ),
    (
        "operands-from-the-right",
        "let a = left.value; let b = right.value; numeric(a, b); Number(a.number - b",
        "let b = right.value; let a = left.value; numeric(a, b); Number(a.number - b",
        "var a = 0; print a - (a = 1);",
    ),
    (
        "arguments-from-the-right",
        "before.values ++ [expression.value]",
        "let last = expression.value; before.values ++ [last]",
        "fun f(a, b) {} var a; f(a = 0, a = 1); print a;",
    ),
    (
        "closure-sees-only-globals",
        "own := Function(Closure(cell(0), function, env));",
        "own := Function(Closure(cell(0), function, put({}, function.Name, own)));",
        "{ var a; fun f() { a; } f(); }",
    ),
    (
        "method-hides-field",
        "else if name in !object.fields then",
        "else if not name in object.of.methods then",
        "class A { m() {} } var a = A(); a.m = 1; print a.m;",
    ),
    (
        "base-method-wins",
        "parent.kind.methods ++ table",
        "table ++ parent.kind.methods",
        "class A { m() {} } class B < A { m() { print 1; } } B().m();",
    ),
    (
        "init-gives-its-result",
        r#"if role = Initialiser then !env["this"] else result"#,
        r#"if role = Initialiser and result <> Clock and calls = 0 then !env["this"] else result"#,
        "class A { init() {} } fun f() { print A(); } f();",
    ),
    (
        "super-by-the-instance",
        r#"let methods = (!env["super"]).kind.methods;"#,
        r#"let methods = (!env["this"]).of.methods;"#,
        "class A { m() {} } class B < A { m() { super.m(); } } B().m();",
    ),
    (
        "set-gives-the-object",
        "own.fields := put(!own.fields, name, value);
        value",
        "own.fields := put(!own.fields, name, value);
        own",
        "class A {} print A().x = 1;",
    ),
    (
        "instances-equal-by-class",
        "then a.fields = b.fields",
        "then a.of.name = b.of.name",
        "class A {} print A() == A();",
    ),
    (
        "assignment-declares",
        "let value = new.value; find(name, env) := value; value",
        "let value = new.value; if name in env or name in globals then find(name, env) := value; value",
        "a = 1;",
    ),
    (
        "extra-arguments-pass",
        "length(given) <> callee.closure.routine.Arity",
        "length(given) < callee.closure.routine.Arity",
        "fun f() {} f(1);",
    ),
    (
        "for-steps-first",
        "(body.execute; step.value)",
        "(step.value; body.execute)",
        "for (var a = 1; a; a = nil) print a;",
    ),
];

/// These were written afterwards.
pub const FRESH: &[Row] = &[
    (
        "or-gives-true",
        "if is_true(a) then a else right.value",
        "if is_true(a) then (if a is Text then Truth(true) else a) else right.value",
        r#"print "" or 1;"#,
    ),
    (
        "or-runs-both",
        "let a = left.value; if is_true(a) then a else right.value",
        "let a = left.value; let b = right.value; if is_true(a) then a else b",
        "1 or a;",
    ),
    ("less-or-equal-is-less", "else x <= y)", "else x < y)", "print 1 <= 1;"),
    (
        "strings-equal-by-length",
        "    else a = b
",
        "    else if a is Text and b is Text then length(a.text) = length(b.text) else a = b
",
        r#"print "a" == "b";"#,
    ),
    (
        "functions-equal-by-name",
        "then a.closure.identity = b.closure.identity",
        "then a.closure.routine.Name = b.closure.routine.Name",
        "class A { m() {} } print A().m == A().m;",
    ),
    (
        "callee-after-arguments",
        "let own = callee.value; apply(own, arguments.values)",
        "let given = arguments.values; apply(callee.value, given)",
        "fun f(a) {} f(f = 1);",
    ),
    (
        "global-keeps-its-value",
        "run define(name, cell(Nil), Place, env)",
        "run if name in globals and not Place.is_local then env else define(name, cell(Nil), Place, env)",
        "var a = 1; var a; print a;",
    ),
    (
        "a-variable-for-each-turn",
        "while is_true(test.value): (body.execute; step.value)",
        "while is_true(test.value): (body.execute(if length(env) = 0 then env else put(env, first(keys(env)), cell(!env[first(keys(env))]))); step.value)",
        "for (var a = 2; a > 0; a = a - 1) print a = a - 1;",
    ),
    (
        "init-is-not-inherited",
        "parent.kind.methods ++ table",
        r#"(if "init" in table or not "init" in parent.kind.methods then parent.kind.methods else {}) ++ table"#,
        "class A { init(a) {} } class B < A {} B(1);",
    ),
    (
        "first-method-wins",
        "run put(before.table, function.Name, Closure(cell(0), function, env))",
        "run {function.Name: Closure(cell(0), function, env)} ++ before.table",
        "class A { m() {} m(a) {} } A().m(1);",
    ),
    (
        "nil-field-is-missing",
        "object is Instance and (name in !object.fields or",
        "object is Instance and (get(!object.fields, name, Nil) <> Nil or",
        "class A {} var a = A(); a.x = nil; a.x;",
    ),
    (
        "this-is-bound-once",
        r#"put(method.env, "this", cell(this))"#,
        r#"{"this": cell(this)} ++ method.env"#,
        "class A { m() { class B { m() { print this; } } B().m(); } } A().m();",
    ),
    (
        "subclass-has-its-base-name",
        "Class(Kind(cell(0), own, parent",
        "Class(Kind(cell(0), parent.kind.name, parent",
        "class A {} class B < A {} print B;",
    ),
    (
        "minus-takes-nil",
        "let a = operand.value; numeric(a, a); Number(-1.0 * a.number)",
        "let a = operand.value; if a is Nil then a else (numeric(a, a); Number(-1.0 * a.number))",
        "-nil;",
    ),
    (
        "string-plus-number",
        "if a is Text and b is Text then Text(a.text ++ b.text)",
        "if a is Text and (b is Text or b is Number) then Text(a.text ++ show(b))",
        r#""" + 1;"#,
    ),
    (
        "few-frames",
        "if calls > 1000 then",
        "if calls > 32 then",
        "fun f(n) { if (n > 0) f(n - 1); } f(32);",
    ),
];
