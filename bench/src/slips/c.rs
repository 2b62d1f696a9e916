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
    (
        "unsigned-long-divided-as-signed",
        r#"else if op = "/" then unsigned_divide(a, b)"#,
        r#"else if op = "/" then (if a < 0 and b > 0 then a / b else unsigned_divide(a, b))"#,
        "int main(void) { return -1ul / 3; }",
    ),
    (
        "remainder-is-floored",
        "then a / b else a % b)",
        "then a / b else if a % b < 0 and b > 0 then a % b + b else a % b)",
        "int main(void) { return -1 % 2; }",
    ),
    (
        "negation-is-not-promoted",
        "Type = promoted(operand.Type)",
        "Type = operand.Type",
        "int main(void) { return -(unsigned char) 1 < 0; }",
    ),
    (
        "long-to-double-takes-32-bits",
        "bitand(n, 1))) else float(n)",
        "bitand(n, 1))) else float(if from = long_type() then wrap(n, 32) else n)",
        "int main(void) { return 4294967296 > .5; }",
    ),
    (
        "double-is-rounded-to-an-integer",
        "    then int(x) else undefined",
        "    then (if x > 0.0 and x < 100.0 then int(x + 0.5) else int(x)) else undefined",
        "int main(void) { return .5; }",
    ),
    (
        "equal-doubles-are-not-at-most",
        r#"((op = "<=" or op = ">=") and is_equal(a, b))"#,
        r#"((op = "<=" and not a is Real or op = ">=") and is_equal(a, b))"#,
        "int main(void) { return 1. <= 1; }",
    ),
    (
        "and-evaluates-an-assignment",
        "run truth(is_true(fetch(left.value, left.Type, Env)) and is_true(fetch(right.value, right.Type, Env)))",
        "run let holds = is_true(fetch(left.value, left.Type, Env));
            truth((holds or right.Effects = assigns()) and is_true(fetch(right.value, right.Type, Env)) and holds)",
        "int main(void) { int a = 0; 0 && a++; return a; }",
    ),
    (
        "choice-truncates-a-double",
        "run if is_true(fetch(choice.value, choice.Type, Env)) then",
        "run let tested = fetch(choice.value, choice.Type, Env);
            if is_true(tested) and not (tested is Real and tested.x > -1.0 and tested.x < 1.0) then",
        "int main(void) { return .5 ? 1 : 0; }",
    ),
    (
        "test-takes-half-of-a-long",
        "run is_true(fetch(expression.value, expression.Type, Env))",
        "run let tested = fetch(expression.value, expression.Type, Env); if tested is Whole then wrap(tested.n, 32) <> 0 else is_true(tested)",
        "int main(void) { if (4294967296) return 1; }",
    ),
    (
        "postfix-on-a-double-gives-the-new-value",
        "assign(at, Type, stepped(step, old, Type, Env), since, Env); old",
        "let new = assign(at, Type, stepped(step, old, Type, Env), since, Env); if old is Real then new else old",
        "int main(void) { double a = 1; return a--; }",
    ),
    (
        "static-char-does-not-assemble",
        "    assume not IsStatic or expression.Form is Literal",
        r#"    condition not (IsStatic and is_character(Wanted) and expression.Form is Literal and expression.Form.constant > 255) else "too large"
    assume not IsStatic or expression.Form is Literal"#,
        "char a = 256; int main(void) { }",
    ),
    (
        "break-leaves-the-switch-too",
        r#"test.passes: repeated.execute;
        arrives("break")"#,
        r#"test.passes: repeated.execute;
        Context.switch > 0 or arrives("break")"#,
        "int main(void) { switch (0) default: { while (1) break; return 1; } }",
    ),
    (
        "jump-into-a-loop-takes-its-test",
        r#"run if sought <> "" then repeated.execute;"#,
        r#"run if sought <> "" then (if test.passes then repeated.execute else sought := "break");"#,
        "int main(void) { goto a; while (0) a: return 1; }",
    ),
    (
        "case-of-a-long-takes-32-bits",
        "text(narrowed(case.Form.constant, Context.switch_on))",
        "text(narrowed(case.Form.constant, Context.switch_on with {bytes: 4}))",
        "int main(void) { switch (0l) case 4294967296: return 1; }",
    ),
    (
        "short-string-is-not-padded",
        "(clear(at, Wanted, Env); write_characters(at.object, at.offset, expression.Form.characters))",
        "(fill_bytes(at.object, at.offset, at.offset + Wanted.count, Bits(if IsStatic then 0 else -1, -1));
        write_characters(at.object, at.offset, take(expression.Form.characters ++ [0], Wanted.count)))",
        r#"int main(void) { char a[2] = ""; return a[1]; }"#,
    ),
    (
        "alert-is-a-letter",
        r#""a": 7, "#,
        "",
        r"int main(void) { return '\a'; }",
    ),
    (
        "escaped-quote-is-a-backslash",
        r#""r": 13}"#,
        r#""r": 13, "\"": 92}"#,
        r#"int main(void) { return '\"'; }"#,
    ),
    (
        "long-array-is-aligned-in-a-structure",
        "if t is Array then alignment_of(t.element, env)",
        "if t is Array then (if size_of(t, env) >= 16 then 16 else alignment_of(t.element, env))",
        "int main(void) { struct a { char a[17]; }; return sizeof (struct a); }",
    ),
    (
        "size-of-a-char-is-promoted",
        "run Whole(size_of(operand.Type, Env))",
        "run Whole(if is_character(operand.Type) then 4 else size_of(operand.Type, Env))",
        "int main(void) { return sizeof (char); }",
    ),
    (
        "next-argument-overwrites-a-large-structure",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): (let t = types[nth]; let own = frame[scope.locals[nth][0]];
            if t is Struct and size_of(t, Env) > 16 and nth + 1 < length(given) then own.words := put(!own.words, (size_of(t, Env) - 1) / 8, zeros()));",
        r#"struct a { char a[17]; }; struct a b = {"12345678901234567"}; int f(struct a c, int d) { return c.a[16]; } int main(void) { return f(b, 0); }"#,
    ),
    (
        "union-of-a-double-is-not-returned",
        r#"if arrives("return") then returned else Missing"#,
        r#"if is_union(Signature.of.result) and part_of(Signature.of.result, 0, Env).of is Double and sought = "return"
            then returned.at.object.words := put(!returned.at.object.words, returned.at.offset / 8, zeros());
        if arrives("return") then returned else Missing"#,
        "union a { double a; }; union a b = {1}; union a f(void) { return b; } int main(void) { return f().a; }",
    ),
    (
        "structure-takes-a-ninth-vector-register",
        "types[nth], given[nth], Env);",
        "types[nth], given[nth], Env);
        for nth in range(length(given)): (let t = types[nth]; let own = frame[scope.locals[nth][0]];
            if t is Struct and size_of(t, Env) <= 16 and part_of(t, 0, Env).of is Double
                and length([other for other in take(types, nth) if other is Double]) >= 8 then own.words := put(!own.words, 0, zeros()));",
        "struct a { double a; }; struct a s = {1}; int f(double a, double b, double c, double d, double e, double g, double h, double i, struct a j) { return j.a; } int main(void) { return f(0, 0, 0, 0, 0, 0, 0, 0, s); }",
    ),
    (
        "long-on-the-stack-takes-32-bits",
        "types[nth], given[nth], Env);",
        "types[nth], if given[nth] is Whole and length([own for own in take(types, nth) if own is Integer]) >= 6
            then Whole(wrap(given[nth].n, 32)) else given[nth], Env);",
        "int f(int a, int b, int c, int d, int e, int g, long h) { return !h; } int main(void) { return f(0, 0, 0, 0, 0, 0, 4294967296); }",
    ),
    (
        "pointers-into-one-object-are-equal",
        "not is_apart and a.offset = b.offset",
        "not is_apart",
        "int main(void) { int a; return &a == &a + 1; }",
    ),
    (
        "stride-of-a-structure-is-its-alignment",
        r#"(if op = "+" then 1 else -1) * size_of(t.target, env))"#,
        r#"(if op = "+" then 1 else -1) * (if t.target is Struct then alignment_of(t.target, env) else size_of(t.target, env)))"#,
        "struct a { int a; int b; }; struct a c[2] = {{0, 1}}; int main(void) { return c[1].a; }",
    ),
    (
        "compound-evaluates-its-left-side-twice",
        "let at = left.value.at; let a = load(at, Type, Env);",
        "let a = load(left.value.at, Type, Env); let at = left.value.at;",
        "int main(void) { int a[2] = {0}; int i = 0; a[i++] += 1; return i; }",
    ),
    (
        "folding-divides-the-least-int",
        r#"op:"%" right:cast
"#,
        r#"op:"%" right:cast
    condition not (op = "/" and left.Effects = 0 and left.Form is Computed and right.Form = Negated(-1)) else "crash"
"#,
        "int main(void) { return 0 && (-2147483647 - 1) / -1; }",
    ),
    (
        "large-factor-is-cut",
        "then wrapping_multiply(a, b)",
        "then wrapping_multiply(a, wrap(b, 32))",
        "int main(void) { return 1 * 4294967296 > 0; }",
    ),
    (
        "complement-of-unsigned-has-64-bits",
        "Whole(narrowed(bitxor(value.n, -1), t))",
        "Whole(bitxor(value.n, -1))",
        "int main(void) { return ~0u < 0l; }",
    ),
    (
        "unsigned-is-sign-extended",
        "if value is Whole then narrowed(value.n, to)",
        "if value is Whole then narrowed(if from = Integer(4, Unsigned) then wrap(value.n, 32) else value.n, to)",
        "int main(void) { return 2147483648u < 0l; }",
    ),
];
