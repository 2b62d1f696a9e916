//! Bugs of the kinds that C compilers have.

use super::Row;

/// The hints were tuned with these.
pub const TUNED: &[Row] = &[
    (
        "unsigned-compared-as-signed",
        "else if t.sign is Unsigned then bitxor(a.n, least_long()) < bitxor(b.n, least_long()) else a.n < b.n",
        "else wrap(a.n, 8 * t.bytes) < wrap(b.n, 8 * t.bytes)",
        "int main(void) { return 0 < 2147483648u; }",
    ),
    (
        "half-loses-its-odd-bit",
        "bitor(shift_right(n, 1), bitand(n, 1))",
        "shift_right(n, 1)",
        "int main(void) { return 9223372036854776833u == 9223372036854775808.; }",
    ),
    (
        "large-double-saturates",
        "bitxor(int(x - two_to_63()), least_long())",
        "least_long()",
        "int main(void) { return (unsigned long) 1e19 % 7; }",
    ),
    (
        "unsigned-to-double-is-signed",
        "    if n < 0 and from.sign is Unsigned",
        "    if from.bytes = 4 then float(wrap(n, 32)) else if n < 0 and from.sign is Unsigned",
        "int main(void) { return 2147483648u > 0.; }",
    ),
    (
        "plain-char-is-unsigned",
        "else if t.sign is Unsigned then bitand",
        "else if not t.sign is Signed then bitand",
        "int main(void) { return (char) 128 < 0; }",
    ),
    (
        "long-with-unsigned-is-unsigned",
        "    else if x.bytes > y.bytes or",
        "    else if x.bytes <> y.bytes and (x.sign is Unsigned or y.sign is Unsigned) then size_type() else if x.bytes > y.bytes or",
        "int main(void) { return -1l < 0u; }",
    ),
    (
        "shift-takes-the-common-type",
        r#"(if op = "<<" or op = ">>" then promoted(a) else common(a, b))"#,
        "common(a, b)",
        "int main(void) { return (-1 >> 0u) < 0; }",
    ),
    (
        "long-shifts-in-zeros",
        "else if is_signed and n < 0 then",
        "else if is_signed and n < 0 and t.bytes = 4 then",
        "int main(void) { return -1l >> 63; }",
    ),
    (
        "compound-narrows-its-right-side",
        "operate(op, a, Type, b, right.Type, wide, Env)",
        "operate(op, a, Type, if is_character(Type) and b is Whole then converted(b, right.Type, Type) else b, right.Type, wide, Env)",
        "int main(void) { char c = 1; return c /= 257; }",
    ),
    (
        "stepped-char-does-not-wrap",
        "int_type(), wide, env), wide, t)",
        "int_type(), wide, env), wide, promoted(t))",
        "int main(void) { char c = 127; return ++c > 0; }",
    ),
    (
        "nan-is-below",
        "    if a is Real then a.x < b.x",
        "    if a is Real then not a.x >= b.x",
        "int main(void) { return 0. / 0 < 0; }",
    ),
    (
        "nan-is-false",
        "then value.x <> 0.0",
        "then value.x < 0.0 or value.x > 0.0",
        "int main(void) { return 0. / 0 && 1; }",
    ),
    (
        "negation-subtracts-from-zero",
        "bits_to_float(bitxor(float_to_bits(value.x), least_long()))",
        "0.0 - value.x",
        "int main(void) { return 1 / -0. < 0; }",
    ),
    (
        "case-is-not-converted",
        "text(narrowed(case.Form.constant, Context.switch_on))",
        "text(case.Form.constant)",
        "int main(void) { switch (0) case 4294967296: return 1; }",
    ),
    (
        "switch-on-char-is-not-promoted",
        "switch_on: promoted(expression.Type)",
        "switch_on: expression.Type",
        "int main(void) { switch ((char) 0) case 256: return 1; }",
    ),
    (
        "continue-skips-the-test-of-do",
        "run repeated.execute; while goes_on() and test.passes:",
        r#"run repeated.execute; while arrives("continue") or (sought = "" and test.passes):"#,
        "int main(void) { do continue; while (0); }",
    ),
    (
        "switch-catches-continue",
        r#"cases.execute else sought := "";"#,
        r#"cases.execute else sought := ""; arrives("continue");"#,
        "int main(void) { do { switch (0) default: continue; return 1; } while (0); }",
    ),
    (
        "static-local-is-initialised-again",
        "then initialiser.fill(frame, renewed(head.Entity, frame))",
        "then initialiser.fill(frame, renewed(head.Entity, frame)) else initialiser.fill({}, define(head.Entity, Env))",
        "int main(void) { a: ; static int b = 0; if (!b++) goto a; }",
    ),
    (
        "half-of-a-long-is-cleared",
        "at.offset + size_of(t, env), zeros())",
        "at.offset + size_of(t, env), Bits(if t is Integer and t.bytes = 8 then shift_left(1, 32) else 0, -1))",
        "int main(void) { long a[2] = {1}; return !a[1]; }",
    ),
    (
        "vertical-tab-is-a-form-feed",
        r#""v": 11"#,
        r#""v": 12"#,
        r"int main(void) { return '\v'; }",
    ),
    (
        "backslash-is-unescaped-twice",
        "unescaped(drop(spelling, 2))",
        r#"unescaped(drop(spelling, if take(spelling, 3) = "\\\\n" then 1 else 2))"#,
        r#"int main(void) { return "\\n"[1]; }"#,
    ),
    (
        "pointer-difference-is-unsigned",
        "Whole(distance(a.to, b.to) / size_of(decayed(left).target, env))",
        "Whole(unsigned_divide(distance(a.to, b.to), size_of(decayed(left).target, env)))",
        "int main(void) { int a; return &a - (&a + 1) < 0; }",
    ),
    (
        "no-padding-at-the-end",
        "bytes: round_up(layout.bytes, layout.alignment)",
        "bytes: layout.bytes",
        "int main(void) { struct a { int a; char b; }; return sizeof (struct a); }",
    ),
    (
        "union-is-as-large-as-its-last-member",
        "larger(layout.bytes, offset + size_of(t, env))",
        "offset + size_of(t, env)",
        "int main(void) { union a { char a[2]; char b; }; return sizeof (union a); }",
    ),
    (
        "copy-drops-an-odd-tail",
        "value.at.object, value.at.offset, bytes)",
        "value.at.object, value.at.offset, bytes - int(bytes > 4 and bytes % 4 > 1))",
        r#"int main(void) { struct a { char a[6]; }; struct a b = {"abcdef"}; struct a c = b; return c.a[5]; }"#,
    ),
    (
        "structure-is-split-at-the-last-register",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): if types[nth] is Struct and size_of(types[nth], Env) > 8 and size_of(types[nth], Env) <= 16
            and length([own for own in take(types, nth) if own is Integer or own is Pointer]) = 5 then frame[scope.locals[nth][0]].words := put(!frame[scope.locals[nth][0]].words, 1, zeros());",
        r#"struct a { char a[9]; }; int f(int a, int b, int c, int d, int e, struct a s) { return s.a[8]; } int main(void) { struct a s = {"123456789"}; return f(0, 0, 0, 0, 0, s); }"#,
    ),
    (
        "ninth-double-is-lost",
        "types[nth], given[nth], Env);",
        "types[nth], if types[nth] is Double and length([own for own in take(types, nth) if own is Double]) = 8 then Real(0.0, false) else given[nth], Env);",
        "int f(double a, double b, double c, double d, double e, double g, double h, double i, double j) { return j; } int main(void) { return f(0, 0, 0, 0, 0, 0, 0, 0, 1); }",
    ),
    (
        "folding-divides-by-zero",
        r#"op:"%" right:cast
"#,
        r#"op:"%" right:cast
    condition not (op = "/" and left.Form is Literal and right.Type is Integer and right.Form = Literal(0) and Type is Integer) else "crash"
"#,
        "int main(void) { return 1 || 8 / 0; }",
    ),
    (
        "mask-is-sign-extended",
        "then bitand(a, b)",
        "then bitand(a, if b >= 2147483648 and b < 4294967296 then wrap(b, 32) else b)",
        "int main(void) { return (-1 & 2147483648) < 0; }",
    ),
    (
        "store-through-a-pointer-is-dead",
        "    Place(at with {kind: kind})",
        "    Place(at with {kind: kind, object: if t is Double and region is Variable and at.object.bytes = 8 and not is_array
        then at.object with {words: cell(!at.object.words)} else at.object})",
        "int main(void) { double a = 0; *&a = 1; return a; }",
    ),
];
