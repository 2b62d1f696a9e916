//! Calls, and what an optimiser may assume across them.

use super::counting::Loop;
use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// Mostly tail calls, whose arguments change places.
pub fn recursion(sketch: &mut Sketch) {
    let (ty, depth, [f, n, a, b, c, t]) =
        (sketch.any_type(), sketch.pick(&[3, 1, 2, 4, 5, 7]), sketch.names());
    let depth = sketch.int(depth);
    if sketch.dice().percent(20) {
        let (x, y) = (sketch.array(ty, &[2]), sketch.array(ty, &[2]));
        let step = sketch.one_of([
            format!("{a}[0] = {a}[0] + {b}[1]; return {f}({n} - 1, {b}, {a});"),
            format!(
                "{ty} {t}[2] = {{{a}[1]}}; {t}[1] = {a}[0] + {b}[0]; return {f}({n} - 1, {t}, {a});"
            ),
        ]);
        define!(
            sketch,
            "{ty} {f}(int {n}, {ty} {a}[], {ty} {b}[]) {{ if ({n} <= 0) return {a}[0] - {b}[1]; {step} }}"
        );
        return sketch.show(ty, format!("{f}({depth}, {x}, {y})"));
    }
    let arguments = sketch.one_of([
        format!("{b}, {a}, {c}"),
        format!("{b}, {c}, {a}"),
        format!("{c}, {a}, {b}"),
        format!("{b}, {a} + {b}, {c}"),
        format!("{a} + {n}, {a}, {b}"),
        format!("{a}, {b}, {c} + {a}"),
    ]);
    let again = format!("{f}({n} - 1, {arguments})");
    let step = sketch.one_of([
        format!("return {again};"),
        format!("return {again};"),
        format!("{ty} {t} = {again}; return {t};"),
        format!("if ({n} > 2) return {f}({n} - 2, {c}, {b}, {a}); return {again};"),
        format!("return {a} + {again};"),
        format!("return {a} - {again};"),
        format!("return {again} * 2 + {n};"),
        format!("return {again} + {f}({n} - 2, {a}, {b}, {c});"),
        format!("{again}; return {b};"),
    ]);
    let last = sketch.one_of([format!("{a} - {b} - {b} + {c} * 4"), a.clone(), b.clone()]);
    define!(
        sketch,
        "{ty} {f}(int {n}, {ty} {a}, {ty} {b}, {ty} {c}) {{ if ({n} <= 0) return {last}; {step} }}"
    );
    let [x, y, z] = std::array::from_fn(|_| sketch.any(ty));
    sketch.show(ty, format!("{f}({depth}, {x}, {y}, {z})"));
}

/// The same call twice, of a function that is pure, reads, writes or prints.
pub fn repeated(sketch: &mut Sketch) {
    let (g, [mut f, outer, p, v, h]) = (sketch.global("int"), sketch.names());
    let (x, a, printing) =
        (sketch.any("int"), sketch.array("int", &[2]), sketch.showing("int", &p));
    define!(sketch, "int {h}[2];");
    let (body, state) = match sketch.dice().below(10) {
        0 => (format!("return {p} * {p} + 1;"), g),
        1 | 2 => (format!("return {p} + {g};"), g),
        3 => (format!("return {p} + {v}[1];"), format!("{a}[1]")),
        4 => (format!("return {p} + {h}[1];"), format!("{h}[1]")),
        5 => (format!("{g} = {g} + {p}; return {};", sketch.pick(&[&g, &p])), g),
        6 => (format!("{v}[1] = {v}[1] + {p}; return {p};"), format!("{a}[1]")),
        7 => (format!("{h}[1] = {p}; return 0;"), format!("{h}[1]")),
        8 => (format!("if ({p} > 0) {g} = {p}; return 1;"), g),
        _ => (format!("{printing} return {p};"), g),
    };
    let (parameters, passed, given) =
        match body.contains(&format!("{v}[1]")) || sketch.dice().percent(10) {
            true => (format!("int {p}, int {v}[]"), format!("{p}, {v}"), format!("{x}, {a}")),
            false => (format!("int {p}"), p.clone(), x.clone()),
        };
    // A recursion keeps it from being inlined, and a wrapper hides its effects one level down.
    let guard = sketch.one_of([
        String::new(),
        format!(
            "if ({p} > 99) return {f}({}) + {f}({0});",
            passed.replacen(&p, &format!("{p} - 99"), 1)
        ),
    ]);
    define!(sketch, "int {f}({parameters}) {{ {guard} {body} }}");
    if sketch.dice().percent(30) {
        define!(sketch, "int {outer}({parameters}) {{ return {f}({passed}) + 1; }}");
        f = outer;
    }

    let (call, [first, second]) = (format!("{f}({given})"), sketch.names());
    let store = sketch.one_of([
        format!("{state} = {state} + 5;"),
        format!("{state} = 40;"),
        format!("if ({x} < 9) {state} = 40;"),
        String::new(),
    ]);
    let uses = sketch.one_of([
        format!("int {first} = {call}; {store} int {second} = {call};"),
        format!("int {first} = {call}; {store} int {second} = {call};"),
        format!("{store} int {first} = {state}; {call}; int {second} = {state};"),
        format!("{state} = 30; int {first} = {call}; {state} = 31; int {second} = {call};"),
        format!("int {first} = {call}; {store} int {second} = 0; if ({x} > 0) {second} = {first}; {first} = 0;"),
    ]);
    say!(sketch, "{uses}");
    [first, second, state].iter().for_each(|value| sketch.show("int", value));
}

/// Two names for one element.
pub fn aliasing(sketch: &mut Sketch) {
    let (ty, [f, p, q, g, t, k]) = (sketch.any_type(), sketch.names());
    define!(sketch, "{ty} {g}[3] = {{1, 2, 3}};");
    let (local, rows, one) = (sketch.array(ty, &[3]), sketch.array(ty, &[2, 3]), sketch.int(1));
    let (other, [x, y]) = match sketch.dice().below(6) {
        0 | 1 => (q.clone(), [local.clone(), local]),
        2 | 3 => (g.clone(), [g.clone(), local]),
        4 => (q.clone(), [format!("{rows}[1]"), format!("{rows}[{one}]")]),
        _ => (q.clone(), [g.clone(), local]),
    };
    let (a, b) = if sketch.dice().percent(50) { (&p, &other) } else { (&other, &p) };
    let (j, turn) = (sketch.pick(&["1", "1", &k]), format!("int {t} = 0; while ({t} < 3)"));
    let body = sketch.one_of([
        format!("{a}[1] = 5; {b}[{j}] = 7; return {a}[1];"),
        format!("{ty} {t} = {a}[1]; {b}[{j}] = {t} + 4; return {a}[1] + {t};"),
        format!("{a}[1] = 20; {ty} {t} = {b}[{j}]; {a}[1] = 21; return {t};"),
        format!("{turn} {{ {a}[{t}] = {b}[{j}] + 1; {t} = {t} + 1; }} return {a}[2];"),
        format!("{turn} {{ {a}[{j}] = {a}[{j}] + {b}[{t}]; {t} = {t} + 1; }} return {a}[1];"),
        format!("{turn} {{ {a}[2 - {t}] = {b}[{t}]; {t} = {t} + 1; }} return {a}[0];"),
    ]);
    define!(sketch, "{ty} {f}({ty} {p}[], {ty} {q}[], int {k}) {{ {body} }}");
    sketch.show(ty, format!("{f}({x}, {y}, {one})"));
    sketch.show_array(ty, &x, 3);
}

/// A small function, each of whose copies needs its own locals and its own way out.
pub fn inlinable(sketch: &mut Sketch) {
    let (ty, [f, p, a]) = (sketch.any_type(), sketch.names());
    let body = sketch.one_of([
        format!("{ty} {a}[3] = {{1}}; {a}[1] = {a}[1] + {p}; if ({p} > 1) return {a}[1]; {a}[2] = {a}[2] + 4; return {a}[2];"),
        format!("if ({p} < 0) return -{p}; if ({p} == 1) return 9; return {p} + 2;"),
        format!("{p} = {p} + 3; return {p} * 2;"),
        format!("while ({p} < 9) {{ if ({p} > 3) return {p}; {p} = {p} + 3; }} return 0;"),
        format!("{ty} {a} = 0; if ({p} > 1) {a} = {p}; return {a};"),
    ]);
    let result = sketch.any_type();
    define!(sketch, "{result} {f}({ty} {p}) {{ {body} }}");
    let (x, turns) = (sketch.any(ty), Loop::new(sketch, 0, 1, 4));
    say!(sketch, "{}", turns.around(&sketch.showing(result, &format!("{f}({})", turns.counter))));
    let twice = sketch.one_of([
        format!("{f}({x}) - {f}(2)"),
        format!("{f}({f}({x}))"),
        format!("{f}({x}) + {x}"),
    ]);
    sketch.show(result, twice);
}

/// Globals that look constant or private, and tables with gaps.
pub fn global_data(sketch: &mut Sketch) {
    let (ty, [f, a, p]) = (sketch.any_type(), sketch.names());
    let (g, x, c) = (sketch.global(ty), sketch.any(ty), sketch.numeral(ty));
    match sketch.dice().below(4) {
        0 => {
            define!(sketch, "{ty} {f}() {{ {g} = {g} + {c}; return {g}; }}");
            (0..2).for_each(|_| sketch.show(ty, format!("{f}()")));
        }
        1 => {
            define!(
                sketch,
                "{ty} {a}[2][2] = {{{c}}}; void {f}({ty} {p}[], {ty} {x}) {{ {p}[0] = {x}; }}"
            );
            say!(sketch, "{f}({a}[0], {x});");
            sketch.show(ty, format!("{a}[0][0]"));
        }
        2 => {
            define!(sketch, "void {f}({ty} {p}) {{ if ({p} > 0) {g} = {c}; }}");
            sketch.show(ty, &g);
            say!(sketch, "{f}({x});");
            sketch.show(ty, &g);
        }
        _ => {
            let (constant, gap) = (sketch.pick(&["", "const"]), sketch.pick(&[3, 4, 9, 40]));
            define!(
                sketch,
                "{constant} {ty} {a}[4][{gap}] = {{{{0, {c}}}, {{}}, {{7}}, 0, 0, 8}};"
            );
            for (row, column) in [(0, 1), (1, 0), (2, 0), (3, 2)] {
                let (row, column) = (sketch.int(row), sketch.int(column));
                sketch.show(ty, format!("{a}[{row}][{column}]"));
            }
        }
    }
}
