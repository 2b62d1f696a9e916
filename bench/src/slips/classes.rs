//! Bugs of the kinds that compilers for typed classes have, planted in `examples/classes`.

use super::Row;

pub const TUNED: &[Row] = &[
    (
        "assignment-copies-the-object",
        "variables := put(variables, name, value)\n    | \"set\"",
        "variables := put(variables, name, if value is Instance then value with {fields: cell(!value.fields)} else value)\n    | \"set\"",
        "class A { var f: int; } main { var a: A = new A; var b: A = a; b = a; set a.f = 1; print b.f; }",
    ),
    (
        "declaration-copies-the-object",
        "variables := put(variables, name, value)\n    | name",
        "variables := put(variables, name, if value is Instance then value with {fields: cell(!value.fields)} else value)\n    | name",
        "class A { var f: int; } main { var a: A = new A; var b: A = a; set a.f = 1; print b.f; }",
    ),
    (
        "argument-is-a-copy",
        "{parameter.Name[i]: given[i] for",
        "{parameter.Name[i]: (if given[i] is Instance then given[i] with {fields: cell(!given[i].fields)} else given[i]) for",
        "class A { var f: int; def m(p: A): int { set p.f = 1; return this.f; } } main { var a: A = new A; print a.m(a); }",
    ),
    (
        "result-is-a-copy",
        "variables := outer; result",
        "variables := outer; if result is Instance then result with {fields: cell(!result.fields)} else result",
        "class A { var f: int; def m(): A { return this; } } main { var a: A = new A; set a.m().f = 1; print a.f; }",
    ),
    (
        "field-holds-a-copy",
        "put(!object.fields, name, value)",
        "put(!object.fields, name, if value is Instance then value with {fields: cell(!value.fields)} else value)",
        "class A { var f: A; } main { var a: A = new A; set a.f = a; print a.f.f == a; }",
    ),
    (
        "null-is-not-stored",
        "alive(object).fields := put(!object.fields, name, value)",
        "alive(object).fields := if value is Nothing then !object.fields else put(!object.fields, name, value)",
        "class A { var f: A; } main { var a: A = new A; set a.f = a; set a.f = null; print a.f == a; }",
    ),
    (
        "middle-override-is-skipped",
        "else dispatch(rest(owners), selector)",
        "else dispatch(reverse(rest(owners)), selector)",
        "class A { def m(): int { return 0; } } class B extends A { def m(): int { return 1; } } class C extends B {} main { print new C.m(); }",
    ),
    (
        "static-dispatch",
        "dispatch(ancestry(Env.classes, alive(object).class), name)",
        "(alive(object); dispatch(ancestry(Env.classes, subject.Type.class), name))",
        "class A { def m(): int { return 0; } } class B extends A { def m(): int { return 1; } } main { var a: A = new B; print a.m(); }",
    ),
    (
        "this-is-dispatched-statically",
        "dispatch(ancestry(Env.classes, alive(object).class), name)",
        "dispatch(ancestry(Env.classes, if Env.class <> \"\" and object = variables[\"this\"] and subject.Type.class = Env.class then Env.class else alive(object).class), name)",
        "class A { def m(): int { return 0; } def n(): int { return this.m(); } } class B extends A { def m(): int { return 1; } } main { print new B.n(); }",
    ),
    (
        "arguments-before-the-receiver",
        "let object = subject.value; let values = given.value;",
        "let values = given.value; let object = subject.value;",
        "class A { def m(p: A): A { print p == null; return this; } } main { var a: A = new A.m(null).m(new A.m(new A)); }",
    ),
    (
        "arguments-from-the-right",
        "let values = given.value;",
        "let values = reverse([each.value for each in reverse(given)]);",
        "class A { def m(p: int, q: int): int { print p; return 0; } } main { print new A.m(new A.m(1, 0), new A.m(0, 0)); }",
    ),
    (
        "source-before-the-target",
        "let object = target.value; let value = source.value;",
        "let value = source.value; let object = target.value;",
        "class A { var f: A; def m(p: int): A { print p; return this; } } main { set new A.m(0).f = new A.m(1); }",
    ),
    (
        "null-check-before-the-arguments",
        "let object = subject.value; let values",
        "let object = alive(subject.value); let values",
        "class A { def m(p: int): int { print p; return 0; } } main { var a: A = null; print a.m(new A.m(0)); }",
    ),
    (
        "is-stops-at-the-parent",
        "object is Instance and class_name in ancestry(Env.classes, object.class))",
        "object is Instance and class_name in take(ancestry(Env.classes, object.class), 2))",
        "class A {} class B extends A {} class C extends B {} main { print new C is A; }",
    ),
    (
        "cast-wants-the-exact-class",
        "if object is Nothing or class_name in ancestry(Env.classes, object.class)",
        "if object is Nothing or class_name = object.class",
        "class A {} class B extends A {} main { var a: A = new B; a = a as A; }",
    ),
    (
        "cast-of-null-faults",
        "if object is Nothing or class_name in",
        "if object is Instance and class_name in",
        "class A {} main { var a: A = null; a = a as A; }",
    ),
    (
        "cast-to-a-sibling-passes",
        "if object is Nothing or class_name in ancestry(Env.classes, object.class)",
        "if object is Nothing or class_name in ancestry(Env.classes, object.class) or not object.class in ancestry(Env.classes, class_name)",
        "class A {} class B extends A {} class C extends A {} main { var a: A = new B; a = a as C; }",
    ),
    (
        "this-is-not-restored",
        "variables := outer; result",
        "variables := put(outer, \"this\", object); result",
        "class A { def m(): int { return 0; } def n(): bool { print new A.m(); return this is B; } } class B extends A {} main { print new B.n(); }",
    ),
    (
        "callee-overwrites-a-namesake",
        "variables := outer; result",
        "variables := {each: if each = \"this\" or not each in variables or not (variables[each] is Number and outer[each] is Number) then outer[each] else variables[each] for each in keys(outer)}; result",
        "class A { def m(a: int): int { return 0; } } main { var a: int = 1; print new A.m(0) + a; }",
    ),
    (
        "equal-fields-are-one-object",
        "truth(identity(left.value) = identity(right.value))",
        "let a = left.value; let b = right.value; truth(identity(a) = identity(b) or a is Instance and b is Instance and a.class = b.class and !a.fields = !b.fields)",
        "class A {} main { print new A == new A; }",
    ),
    (
        "grandparents-fields-start-at-one",
        "{each: initial(known[each]) for",
        "{each: (if known[each] = Int and each in fields(Env.classes, first(drop(ancestry(Env.classes, class_name), 2) ++ [\"\"])) then Number(1) else initial(known[each])) for",
        "class A { var f: int; } class B extends A {} class C extends B {} main { print new C.f; }",
    ),
    (
        "own-field-overlays-an-inherited-one",
        "alive(object).fields := put(!object.fields, name, value)",
        "let base = fields(Env.classes, Env.classes[alive(object).class].parent); object.fields := put(!object.fields, name, value) ++ {each: value for each in keys(base) if not name in base and base[each] = known[name]}",
        "class A { var f: int; } class B extends A { var g: int; } main { var b: B = new B; set b.g = 1; print b.f; }",
    ),
    (
        "parameters-are-swapped",
        "{parameter.Name[i]: given[i] for",
        "{parameter.Name[i]: (if parameter.Type = reverse(parameter.Type) then reverse(given) else given)[i] for",
        "class A { def m(p: int, q: int): int { return p; } } main { print new A.m(0, 1); }",
    ),
    (
        "exit-only-leaves-the-loop",
        "run while expr.value.n = 1: block.execute",
        "run catch(returned, ((while expr.value.n = 1: block.execute); Nothing))",
        "class A { def m(): int { while 0 < 1 { exit 1; } return 0; } } main { print new A.m(); }",
    ),
];
