//! Bugs of C compilers that were written after the hints were tuned.

use super::Row;

pub const FRESH: &[Row] = &[
    (
        "remainder-by-a-large-unsigned-is-signed",
        "else wrapping_subtract(a, wrapping_multiply(unsigned_divide",
        "else if b < -1 then a % b else wrapping_subtract(a, wrapping_multiply(unsigned_divide",
        "int main(void) { return 9 % -2ul; }",
    ),
    (
        "int-to-unsigned-long-is-zero-extended",
        "if value is Whole then narrowed(value.n, to)",
        "if value is Whole then narrowed(if from = int_type() and to = size_type() then bitand(value.n, 4294967295) else value.n, to)",
        "int main(void) { return -1 == 4294967295ul; }",
    ),
    (
        "double-to-unsigned-goes-through-int",
        "    then int(x) else undefined",
        "    then (if to = Integer(4, Unsigned) and x >= 2147483648.0 then 2147483648 else int(x)) else undefined",
        "int main(void) { return (unsigned) 3e9 % 7; }",
    ),
    (
        "negative-double-is-floored",
        "    then int(x) else undefined",
        "    then (if x < 0.0 and float(int(x)) <> x then int(x) - 1 else int(x)) else undefined",
        "int main(void) { return -.5; }",
    ),
    (
        "char-to-double-is-unsigned",
        "bitand(n, 1))) else float(n)",
        "bitand(n, 1))) else float(if from.bytes = 1 then bitand(n, 255) else n)",
        "int main(void) { return (char) 128 > .5; }",
    ),
    (
        "long-to-char-stops-at-int",
        "if value is Whole then narrowed(value.n, to)",
        "if value is Whole then narrowed(value.n, if from = long_type() and to.bytes = 1 then int_type() else to)",
        "int main(void) { return !(char) 256l; }",
    ),
    (
        "not-nan-is-true",
        "run truth(not is_true(fetch(operand.value, operand.Type, Env)))",
        "run let own = fetch(operand.value, operand.Type, Env); truth(not is_true(own) or own is Real and own.x <> own.x)",
        "int main(void) { return !(0 / 0.); }",
    ),
    (
        "minus-zero-passes-a-test",
        "run is_true(fetch(expression.value, expression.Type, Env))",
        "run let own = fetch(expression.value, expression.Type, Env); is_true(own) or own is Real and float_to_bits(own.x) <> 0",
        "int main(void) { if (-0.) return 1; }",
    ),
    (
        "a-number-equals-nan",
        r#"truth(is_equal(a, b) = (equality = "=="))"#,
        r#"truth(is_equal(a, b) = (equality = "==") or equality = "==" and b is Real and b.x <> b.x)"#,
        "int main(void) { return 1 == 0 / 0.; }",
    ),
    (
        "adding-zero-is-dropped",
        r#"if op = "+" then real(a.x + b.x)"#,
        r#"if op = "+" then (if b.x = 0.0 then a else real(a.x + b.x))"#,
        "int main(void) { return 1 / (-0. + 0) < 0; }",
    ),
    (
        "product-with-zero-is-zero",
        "else Real(real(a.x * b.x).x,",
        "else if b.x = 0.0 then Real(0.0, false) else Real(real(a.x * b.x).x,",
        "int main(void) { return 1 / (-1. * 0) < 0; }",
    ),
    (
        "division-by-a-power-of-two-shifts",
        "then a / b else a % b)",
        "then a / b - int(a < 0 and b > 0 and bitand(b, b - 1) = 0 and a % b <> 0) else a % b)",
        "int main(void) { return -1 / 2; }",
    ),
    (
        "count-of-a-long-shift-has-five-bits",
        "-1) else shift_right(n, count)",
        "-1) else shift_right(n, count % 32)",
        "int main(void) { return 1l >> 32; }",
    ),
    (
        "unsigned-shift-keeps-its-high-bits",
        r#"if op = "<<" then narrowed(shift_left(n, count), t)"#,
        r#"if op = "<<" then shift_left(n, count)"#,
        "int main(void) { return 2u << 31 > 0l; }",
    ),
    (
        "compound-truncates-a-double-first",
        "operate(op, a, Type, b, right.Type, wide, Env)",
        "operate(op, a, Type, if Type is Integer and b is Real and b.x > -999.0 and b.x < 999.0 then Real(float(int(b.x)), false) else b, right.Type, wide, Env)",
        "int main(void) { int a = 2; return a *= .5; }",
    ),
    (
        "value-of-a-compound-is-not-narrowed",
        "right.Type, wide, Env), wide, Type)",
        "right.Type, wide, Env), wide, promoted(Type))",
        "int main(void) { char a = 1; return (a += 255) > 0; }",
    ),
    (
        "pointer-to-a-structure-is-not-decremented",
        "    converted(operate(first(op)",
        r#"    if op = "--" and t is Pointer and t.target is Struct then value else converted(operate(first(op)"#,
        "struct a { int a; }; int main(void) { struct a b; struct a *c = &b + 1; return --c - &b; }",
    ),
    (
        "switch-takes-half-of-an-unsigned-long",
        "text(fetch(expression.value, expression.Type, Env).n)",
        "text(narrowed(fetch(expression.value, expression.Type, Env).n, if expression.Type = size_type() then Integer(4, Unsigned) else expression.Type))",
        "int main(void) { switch (4294967296u) case 0: return 1; }",
    ),
    (
        "switch-without-a-match-is-entered",
        r#"then cases.execute else sought := "";"#,
        r#"then cases.execute else (sought := ""; cases.execute);"#,
        "int main(void) { switch (0) case 1: return 1; }",
    ),
    (
        "continue-leaves-a-while",
        "repeated.execute;
        while goes_on() and test.passes",
        r#"repeated.execute;
        while not arrives("continue") and sought = "" and test.passes"#,
        "int main(void) { int a = 0; while (a++ < 1) continue; return a; }",
    ),
    (
        "static-int-from-a-long-saturates",
        "else store(at, Wanted, fetch_as(expression.value, expression.Type, Wanted, Env), Env)",
        "else store(at, Wanted, if IsStatic and Wanted = int_type() and expression.Type = long_type() and expression.value.n > 2147483647
            then Whole(2147483647) else fetch_as(expression.value, expression.Type, Wanted, Env), Env)",
        "int a = 2147483648; int main(void) { return a; }",
    ),
    (
        "static-long-from-an-unsigned-is-sign-extended",
        "else store(at, Wanted, fetch_as(expression.value, expression.Type, Wanted, Env), Env)",
        "else store(at, Wanted, if IsStatic and Wanted = long_type() and expression.Type = Integer(4, Unsigned)
            then Whole(wrap(expression.value.n, 32)) else fetch_as(expression.value, expression.Type, Wanted, Env), Env)",
        "long a = 2147483648u; int main(void) { return a < 0; }",
    ),
    (
        "doubles-that-are-left-out-are-not-cleared",
        "clear(moved(at, part.offset), part.of, Env));",
        "if part.of is Double and not IsStatic then write_word(at.object, at.offset + part.offset, 8, Bits(1, -1))
                else clear(moved(at, part.offset), part.of, Env));",
        "int main(void) { double a[2] = {0}; return !a[1]; }",
    ),
    (
        "apostrophe-in-a-string-keeps-its-backslash",
        r#"else if first(spelling) = "\\" then"#,
        r#"else if first(spelling) = "\\" and not (take(spelling, 2) = "\\'" and length(spelling) > 2) then"#,
        r#"int main(void) { return *"\'a"; }"#,
    ),
    (
        "integer-after-a-double-is-not-returned",
        r#"if arrives("return") then returned else Missing"#,
        r#"let t = Signature.of.result;
        if sought = "return" and t is Struct and size_of(t, Env) = 16 and part_of(t, 0, Env).of is Double and part_of(t, 1, Env).of is Integer
            then write_word(returned.at.object, returned.at.offset + 8, 1, zeros());
        if arrives("return") then returned else Missing"#,
        "struct a { double a; int b; }; struct a s = {0, 1}; struct a f(void) { return s; } int main(void) { return f().b; }",
    ),
    (
        "odd-structure-loses-its-last-byte-as-an-argument",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): (let t = types[nth]; let own = frame[scope.locals[nth][0]];
            let integers = length([other for other in take(types, nth) if other is Integer or other is Pointer]);
            if t is Struct and size_of(t, Env) in [3, 5, 6, 7] then write_word(own, size_of(t, Env) - 1, 1, zeros()));",
        r#"struct a { char a[3]; }; struct a s = {"abc"}; int f(struct a b) { return b.a[2]; } int main(void) { return f(s); }"#,
    ),
    (
        "address-of-a-result-displaces-the-sixth-integer",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): (let t = types[nth]; let own = frame[scope.locals[nth][0]];
            let integers = length([other for other in take(types, nth) if other is Integer or other is Pointer]);
            if t is Integer and integers = 5 and size_of(Signature.of.result, Env) > 16 then own.words := {0: zeros()});",
        "struct a { char a[17]; }; struct a s; struct a f(int a, int b, int c, int d, int e, int g) { *s.a = g; return s; } int main(void) { return f(0, 0, 0, 0, 0, 1).a[0]; }",
    ),
    (
        "integer-after-a-structure-on-the-stack-is-lost",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): (let t = types[nth]; let own = frame[scope.locals[nth][0]];
            let integers = length([other for other in take(types, nth) if other is Integer or other is Pointer]);
            if t is Integer and integers = 5 and types[nth - 1] is Struct
                and size_of(types[nth - 1], Env) > 8 and size_of(types[nth - 1], Env) <= 16 then own.words := {0: zeros()});",
        "struct a { char a[9]; }; struct a s; int f(int a, int b, int c, int d, int e, struct a g, int h) { return h; } int main(void) { return f(0, 0, 0, 0, 0, s, 1); }",
    ),
    (
        "store-of-the-value-before-last-is-dropped",
        "    store(at, t, value, env);
    value
",
        "    let own = (at.object.serial, at.offset, if value is Whole then value.n else 0);
    let is_stale = value is Whole and length(stores) = 2 and stores[1] = own and stores[0][0] = own[0];
    stores := take([own] ++ stores, 2);
    if not is_stale then store(at, t, value, env);
    value
state stores: [(int, int, int)] = []
",
        "int main(void) { int a; a = 1; a = 2; a = 1; return a; }",
    ),
    (
        "call-overwrites-the-thirteenth-variable",
        "run apply(entity, arguments.values, Env)",
        "run let result = apply(entity, arguments.values, Env);
        if length(Env.locals) > 12 and Env.locals[12][1] = 4 and entity.key in routines then frame[Env.locals[12][0]].words := {0: zeros()};
        result",
        "int f(void) { } int main(void) { int a; int b; int c; int d; int e; int g; int h; int i; int j; int k; int l; int m; int n = 1; f(); return n; }",
    ),
];
