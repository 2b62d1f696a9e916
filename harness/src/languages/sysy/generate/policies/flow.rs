//! Facts that hold on one path and not on another.

use super::arithmetic::RELATIONS;
use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// For value numbering, forwarding of stores, and the removal of dead ones.
pub fn repeated_expression(sketch: &mut Sketch) {
    let (ty, [first, second]) = (sketch.any_type(), sketch.names());
    let (value, y, flag) = (sketch.any(ty), sketch.any(ty), sketch.any("int"));
    let twice = |name: String| (name.clone(), name);
    // Two ways to name what is mostly one variable.
    let (x, alias) = match sketch.dice().below(5) {
        0 | 1 if sketch.allows("arrays") => {
            let (a, other) = (sketch.array(ty, &[3]), sketch.pick(&[1, 1, 1, 2]));
            (format!("{a}[{}]", sketch.int(1)), format!("{a}[{}]", sketch.unknown("int", other)))
        }
        2 if sketch.allows("arrays") => {
            let (a, i, j) = (sketch.array(ty, &[2, 2]), sketch.unknown("int", 1), sketch.int(0));
            (format!("{a}[{i}][{j}]"), format!("{a}[{j} + 1][{i} - 1]"))
        }
        3 if sketch.allows("globals") => twice(sketch.global(ty)),
        _ => twice(sketch.variable(ty, &value)),
    };
    let sign = sketch.pick(&["+", "-", "-", "*"]);
    let (once, turned) = (format!("{x} {sign} {y}"), format!("{y} {sign} {x}"));
    let change = sketch.one_of([
        String::new(),
        format!("{alias} = {alias} + 3;"),
        format!("if ({flag} > 0) {alias} = 30;"),
        format!("if ({flag} > 0) {alias} = 30; else {x} = 31;"),
        format!("while ({alias} < 25) {alias} = {alias} + 9;"),
    ]);
    let again = sketch.pick(&[&once, &once, &turned]);
    let whole = sketch.one_of([
        format!("{ty} {first} = {once}; {change} {ty} {second} = {again};"),
        format!("{ty} {first} = {once}; {change} {ty} {second} = {again};"),
        format!("{x} = {value}; {change} {ty} {first} = {x}; {ty} {second} = {again};"),
        format!("{x} = 50; {ty} {first} = {alias}; {x} = 51; {ty} {second} = {alias};"),
        format!("{x} = 50; if ({flag} < 0) {x} = 51; {ty} {first} = {alias}, {second} = {once};"),
        format!("{ty} {first} = {x}; {change} {x} = {first}; {ty} {second} = {alias};"),
        format!(
            "{ty} {first} = 0; if ({flag} < 0) {first} = {once}; {change} {ty} {second} = {again};"
        ),
    ]);
    say!(sketch, "{whole}");
    [first, second].iter().for_each(|result| sketch.show(ty, result));
}

/// For ranges, jump threading, and branches that become selections.
pub fn related_tests(sketch: &mut Sketch) {
    let edge = sketch.dice().between(-4, 9);
    let [near, other, bound] = std::array::from_fn(|_| edge + sketch.pick(&[0, 0, 1, -1]));
    let (x, y) = (sketch.unknown("int", near), sketch.int(other));
    for _ in 0..sketch.pick(&[1, 2, 3]) {
        let [first, second] = std::array::from_fn(|_| sketch.pick(&RELATIONS));
        let (r, join) = (sketch.variable("int", 0), sketch.pick(&["&&", "||"]));
        let (a, b) = (format!("{x} {first} {y}"), format!("{x} {second} {bound}"));
        let whole = sketch.one_of([
            format!("if ({a}) {{ if ({b}) {r} = 1; else {r} = 2; }} else if ({b}) {r} = 3;"),
            format!("if ({a}) {r} = 1; if ({b}) {r} = {r} + 2;"),
            format!("if ({a} {join} {b}) {r} = 1;"),
            format!("if ({a}) {r} = {x}; else {r} = {y};"),
            format!("if ({a}) {r} = {y}; else {r} = {x};"),
            format!("if ({x} {first} 0) {r} = -{x}; else {r} = {x};"),
            format!("if ({a}) {r} = 1; if ({r} {second} 1) {r} = {r} + 4;"),
            format!("if ({a}) {r} = {x} / 2 + {x} % 4; else {r} = {x} % 2;"),
            format!("if ({a}) if ({b}) {r} = 1; else {r} = 2;"),
            (-1..4)
                .map(|k| format!("if ({x} == {}) {r} = {}; else ", edge + k, k * k + 3))
                .collect::<String>()
                + &format!("{r} = 1;"),
        ]);
        say!(sketch, "{whole}");
        sketch.show("int", r);
    }
}

/// Statements after a jump, and bodies with nothing in them, leave blocks without a beginning or an end.
pub fn dead_code(sketch: &mut Sketch) {
    let (x, r, [f, p, t]) = (sketch.any("int"), sketch.variable("int", 0), sketch.names());
    if sketch.allows("functions") && sketch.dice().percent(50) {
        let body = sketch.one_of([
            format!("return {p}; {p} = 1; return 2;"),
            format!("if ({p} > 0) return 1; else return 2;"),
            format!("if ({p} > 0) {{ return 1; }} else {{ return 2; }} int {t} = 3; return {t};"),
            format!("while ({p}) {{ return 1; {p} = 0; }} return 2;"),
            format!("{{ {{ return {p}; }} if ({p}) return 1; }} while (1) {{}} return 0;"),
        ]);
        define!(sketch, "int {f}(int {p}) {{ {body} }}");
        say!(sketch, "{r} = {f}({x});");
    } else {
        let whole = sketch.one_of([
            format!("if ({x} > 0) {{}} else {r} = 1;"),
            format!("if ({x} > 0) ; else ; while (0) ; {x} + 1;"),
            format!("while ({r} < 3) {{ {r} = {r} + 1; continue; {r} = 9; }}"),
            format!("while (1) {{ {r} = {x}; break; int {t} = 9; {r} = {t}; continue; }}"),
            format!("while ({r} < 3) {{ {r} = {r} + 1; if ({x} > 0) break; else continue; }}"),
            format!("if (0) {{ while ({r} < 3) {r} = {r} + 1; }}"),
        ]);
        say!(sketch, "{whole}");
    }
    sketch.show("int", r);
}
