//! Loops over scalars, as optimisers know them.

use super::counting::{Loop, TRIPS};
use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// For closed forms, induction variables, unrolling and rotation.
pub fn counted(sketch: &mut Sketch) {
    let (trips, x) = (sketch.pick(&TRIPS), sketch.any("int"));
    let turns = Loop::any(sketch, trips);
    let (i, mut body, mut results) = (&turns.counter, String::new(), Vec::<String>::new());
    for _ in 0..sketch.pick(&[1, 1, 2, 3]) {
        let (first, c) = (sketch.pick(&["0", "1", &x]), sketch.numeral("int"));
        let s = sketch.variable("int", first);
        let earlier = results.last().unwrap_or(i);
        body += &sketch.one_of([
            format!("{s} = {s} + {i};"),
            format!("{s} = {s} + {c};"),
            format!("{s} = {s} - {x};"),
            format!("{s} = {s} + {earlier};"),
            format!("{s} = {s} + {i} * {earlier};"),
            format!("{s} = {s} + {i} * {c} + {x};"),
            format!("{s} = {i} - {s};"),
            format!("{s} = {i} * {c};"),
            format!("{s} = ({s} + {x}) % 7;"),
            format!("{s} = ({s} * 3 + {i}) % 1009;"),
            format!("{s} = {s} + {i} / 2;"),
            format!("{s} = {s} / 2 - {x};"),
            format!("if ({i} % 2 == 1) {s} = {s} + {i};"),
            format!("if ({i} > {c}) {s} = {s} + 1;"),
            format!("if ({i} == 0) {s} = {x}; else {s} = {s} + 1;"),
        ]);
        results.push(s);
    }
    match sketch.dice().below(5) {
        4 => say!(
            sketch,
            "int {} while ({}) {{ {} {body} }}",
            turns.start(),
            turns.test,
            turns.advance
        ),
        3 if trips < 10 => say!(sketch, "{}", turns.around(&(body + &sketch.showing("int", i)))),
        _ => say!(sketch, "{}", turns.around(&body)),
    }
    results.extend(sketch.dice().percent(50).then(|| i.clone()));
    results.iter().for_each(|result| sketch.show("int", result));
}

/// What looks as if it could leave its loop, and often cannot.
pub fn invariant(sketch: &mut Sketch) {
    let trips = sketch.pick(&[3, 0, 0, 1, 2, 4, 5]);
    let (x, s, turns) =
        (sketch.any("int"), sketch.variable("int", 1), Loop::new(sketch, 0, 1, trips));
    let (i, mut shown) = (&turns.counter, vec![s.clone()]);
    let body = match sketch.dice().below(6) {
        0 => {
            let y = sketch.variable("int", &x);
            sketch.one_of([
                format!("{s} = {s} + {x} * {y};"),
                format!("{s} = {s} + {x} * {y}; {y} = {y} + 1;"),
                format!("{s} = {s} + {y} * 3; if ({i} == 1) {y} = 20;"),
                format!("{s} = {s} + {y}; {y} = {x} * 3;"),
                format!("{s} = {x} * {y} + 2;"),
                format!("if ({y} > 0) {s} = {s} + {i}; else {s} = {s} - 2; {y} = -{y};"),
                format!("if ({x} > 0) {s} = {s} + {i}; else {s} = {s} * 2;"),
            ])
        }
        1 | 2 => {
            let (value, sign) = (sketch.pick(&[0, 0, 3]), sketch.pick(&["/", "%"]));
            let d = sketch.unknown("int", value);
            let update = format!("{s} = {s} + {x} {sign} {d};");
            match trips {
                0 => update,
                _ => sketch.one_of([
                    format!("if ({d} != 0) {update}"),
                    format!("if ({d}) {update} else {s} = {s} + {i};"),
                    format!("if ({d} == 0) break; {update}"),
                    format!("if ({d} && {x} {sign} {d} > 0) {s} = {s} + 1;"),
                ]),
            }
        }
        3 => {
            let (a, place) = (sketch.array("int", &[6]), sketch.dice().between(0, 2));
            let k = sketch.int(place);
            shown.push(format!("{a}[{place}]"));
            sketch.one_of([
                format!("{s} = {s} + {a}[{k}]; {a}[{i}] = {s};"),
                format!("{a}[{k}] = {a}[{k}] + 1; {s} = {s} + {a}[{i}];"),
                format!("{a}[{k}] = {x};"),
                format!("if ({i} > 2) {a}[{k}] = {x};"),
                format!("{s} = {s} + {a}[{k}]; {a}[{k}] = {x};"),
            ])
        }
        _ => {
            let (g, [get, set]) = (sketch.global("int"), sketch.names());
            define!(sketch, "int {get}() {{ return {g}; }} void {set}() {{ {g} = {g} + 2; }}");
            shown.push(g.clone());
            sketch.one_of([
                format!("{g} = {x};"),
                format!("if ({x} > 0) {g} = {i};"),
                format!("{s} = {s} + {g}; {set}();"),
                format!("{s} = {s} + {get}(); {g} = {g} + 1;"),
                format!("{g} = {g} + {i}; {set}();"),
                format!("{set}();"),
            ])
        }
    };
    say!(sketch, "{}", turns.around(&body));
    shown.iter().for_each(|value| sketch.show("int", value));
}

/// Loops with several ways out, and values that are live after each.
pub fn early_exit(sketch: &mut Sketch) {
    let trips = sketch.pick(&TRIPS[..12]);
    let place = sketch.dice().between(0, trips + 1);
    let (k, s, turns) =
        (sketch.int(place), sketch.variable("int", 0), Loop::new(sketch, 0, 1, trips));
    let Loop { counter: i, test, advance, .. } = &turns;
    let (start, relation, [j, f]) =
        (turns.start(), sketch.pick(&["==", ">", ">="]), sketch.names());
    let (found, add) = (format!("{i} {relation} {k}"), format!("{s} = {s} + {i} + 1;"));
    if sketch.dice().percent(20) {
        let search =
            format!("while ({i} < {j}) {{ if ({i} * {i} {relation} {s}) return {i}; {advance} }}");
        define!(sketch, "int {f}(int {j}, int {s}) {{ int {i} = 0; {search} return -1; }}");
        let end = sketch.int(trips);
        return sketch.show("int", format!("{f}({end}, {k})"));
    }
    let whole = sketch.one_of([
        turns.around(&format!("if ({found}) break; {add}")),
        turns.around(&format!("{add} if ({found}) break;")),
        turns.around(&format!("if ({found}) {{ {s} = -{s}; break; }} {add}")),
        turns.around(&format!("if ({found}) {{ {advance} continue; }} {add}")),
        turns.around(&format!("int {j} = 0; while ({j} < 3) {{ if ({j} + {found}) break; {add} {j} = {j} + 1; }} {s} = {s} + {j};")),
        format!("int {start} while ({test}) {{ {advance} if ({found}) continue; if ({s} > 20) break; {add} }}"),
        format!("int {start} while (1) {{ {add} {advance} if ({i} > {k}) break; }}"),
        format!("int {start} while ({test} && {i} != {k}) {{ {add} {advance} }}"),
        format!("int {start} while ({test} || {i} < {k}) {{ {add} {advance} }}"),
    ]);
    say!(sketch, "{whole}");
    sketch.show("int", &s);
    sketch.show("int", i);
}

/// Copies that must happen all at once when a loop leaves SSA form.
pub fn swap(sketch: &mut Sketch) {
    let (ty, trips) = (sketch.any_type(), sketch.pick(&TRIPS[..10]));
    let [a, b, c] = std::array::from_fn(|_| {
        let value = sketch.any(ty);
        sketch.variable(ty, value)
    });
    let (t, turns) = (sketch.name(), Loop::any(sketch, trips));
    let body = sketch.one_of([
        format!("{ty} {t} = {a}; {a} = {b}; {b} = {t};"),
        format!("{ty} {t} = {a}; {a} = {b}; {b} = {c}; {c} = {t};"),
        format!("{ty} {t} = {a} + {b}; {a} = {b}; {b} = {t};"),
        format!("{c} = {b}; {b} = {a}; {a} = {a} + 1;"),
        format!("{a} = {b}; {b} = {c}; {c} = {c} + 1;"),
        format!("if ({a} > {b}) {{ {ty} {t} = {a}; {a} = {b}; {b} = {t}; }} {a} = {a} + {c};"),
    ]);
    say!(sketch, "{}", turns.around(&body));
    [a, b, c].iter().for_each(|value| sketch.show(ty, value));
}
