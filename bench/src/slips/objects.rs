//! Bugs in `examples/objects`. The language and these were written after the generator was tuned with `examples/classes`.

use super::Row;

pub const FRESH: &[Row] = &[
    (
        "field-wins-over-a-local",
        "Value = if x in !frame.locals then",
        "Value = if x in !frame.locals and not (frame.self is Object and x in slots[frame.self.id]) then",
        "class A { int a; public int m(int a) { return a; } } main { println(new A().m(1)); }",
    ),
    (
        "fields-belong-to-the-class",
        "else slots := put(slots, frame.self.id, put(slots[frame.self.id], x, value))",
        "else for id in range(length(kinds)): if kinds[id] = kinds[frame.self.id] then slots := put(slots, id, put(slots[id], x, value))",
        "class A { int f; public int m() { f = 1 + f; return f; } } main { A a; a = new A(); println(new A().m() + a.m()); }",
    ),
    (
        "fields-are-restored-after-a-call",
        "local.execute(frame); statement.execute(frame); expression.value(frame)",
        "let old = slots[self.id]; local.execute(frame); statement.execute(frame); let result = expression.value(frame); slots := put(slots, self.id, old); result",
        "class A { int f; public int m() { f = 1 + f; return f; } } main { A a; a = new A(); println(a.m() + a.m()); }",
    ),
    (
        "call-by-the-static-type",
        "find(chain(Env, kinds[present(self).id]), name)",
        "(present(self); find(chain(Env, object.Type.class), name))",
        "class A { public int m() { return 0; } } class B extends A { public int m() { return 1; } } main { A a; a = new B(); println(a.m()); }",
    ),
    (
        "inherited-method-is-the-oldest",
        "find(chain(Env, kinds[present(self).id]), name)",
        "(let all = chain(Env, kinds[present(self).id]); find(take(all, 1) ++ reverse(all), name))",
        "class A { public int m() { return 0; } } class B extends A { public int m() { return 1; } } class C extends B {} main { println(new C().m()); }",
    ),
    (
        "super-is-the-root",
        "find(chain(Env, base_of(Env)), name)",
        "find(reverse(chain(Env, base_of(Env))), name)",
        "class A { public int m() { return 0; } } class B extends A { public int m() { return 1; } } class C extends B { public int m() { return super.m(); } } main { println(new C().m()); }",
    ),
    (
        "super-is-dispatched",
        "find(chain(Env, base_of(Env)), name)",
        "find(chain(Env, kinds[frame.self.id]), name)",
        "class A { public int m() { return 0; } } class B extends A { public int m() { return 1; } public int n() { return super.m(); } } main { println(new B().n()); }",
    ),
    (
        "receiver-is-evaluated-last",
        "let self = object.value; let values = given.value;",
        "let values = given.value; let self = object.value;",
        "class A { public A n() { println(1); return this; } public int m(int p) { println(p); return p; } } main { println(new A().n().m(new A().m(0))); }",
    ),
    (
        "arguments-run-backwards",
        "let values = given.value;",
        "let values = reverse([own.value for own in reverse(given)]);",
        "class A { public int m(int p, int q) { println(p); return 0; } } main { println(new A().m(new A().m(1, 0), new A().m(0, 0))); }",
    ),
    (
        "assignment-copies-an-array",
        "run store(frame, name, expression.value)",
        "run let value = expression.value; let index = length(arrays); if value is Array then arrays := put(arrays, index, arrays[value.index]); store(frame, name, if value is Array then Array(index) else value)",
        "main { int[] a; int[] b; a = new int[1]; b = a; a[0] = 1; println(b[0]); }",
    ),
    (
        "store-spills-into-the-next-element",
        "[value] ++ drop(old, nth + 1)",
        "[value] ++ take([value] ++ drop(old, nth + 2), length(old) - nth - 1)",
        "main { int[] a; a = new int[2]; a[0] = 1; println(a[1]); }",
    ),
    (
        "negative-index-is-let-through",
        "if at < 0 or at >= length(arrays[present(array).index]) then",
        "if at < 0 and length(arrays[present(array).index]) > 0 then 0 else if at < 0 or at >= length(arrays[present(array).index]) then",
        "main { println(new int[1][0 - 1]); }",
    ),
    (
        "and-evaluates-both",
        "Truth(left.value.holds and right.value.holds)",
        "let a = left.value; let b = right.value; Truth(a.holds and b.holds)",
        "main { if (false && new int[0][0] < 0) {} else {} }",
    ),
    (
        "locals-keep-their-values",
        "run frame.locals := put(!frame.locals, name, zero(type.Type))",
        "run frame.locals := put(!frame.locals, name, if type.Type = Int and length(!frame.locals) > 2 then Number(1) else zero(type.Type))",
        "main { int a; int b; int c; int d; println(d); }",
    ),
    (
        "inherited-fields-are-not-cleared",
        "{own: zero(fields[own]) for own in fields}",
        "{own: if fields[own] = Int and not own in Env.classes[class_name].fields then Number(1) else zero(fields[own]) for own in fields}",
        "class A { int f; public int m() { return f; } } class B extends A {} main { println(new B().m()); }",
    ),
    (
        "objects-of-one-class-are-equal",
        "run Truth(left.value = right.value)",
        "run let a = left.value; let b = right.value; Truth(a = b or a is Object and b is Object and kinds[a.id] = kinds[b.id])",
        "class A {} main { if (new A() == new A()) println(0); else {} }",
    ),
];
