//! Loops over arrays, with dependences that forbid reordering them.

use super::counting::{LENGTHS, Loop};
use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// For interchange, flattening and address arithmetic.
pub fn nest(sketch: &mut Sketch) {
    let (ty, n) = (sketch.any_type(), sketch.pick(&[3, 3, 4, 5]));
    let m = sketch.pick(&[n, n, n + 1]);
    let (a, b, s) = (sketch.array(ty, &[m, n]), sketch.array(ty, &[n, m]), sketch.variable(ty, 0));
    let (margin, short) = (sketch.pick(&[0, 1]), sketch.pick(&[0, 0, 1]));
    let (outer, mut inner) =
        (Loop::over(sketch, margin, n - margin), Loop::over(sketch, margin, n - margin.max(short)));
    let (i, j) = (outer.counter.clone(), inner.counter.clone());
    if sketch.dice().percent(20) {
        inner.test = format!("{} && {j} {} {i}", inner.test, sketch.pick(&["<", "<="]));
    }
    let k = Loop::new(sketch, 0, 1, n);
    let body = match margin {
        0 => sketch.one_of([
            format!("{a}[{i}][{j}] = {i} * {n} + {j};"),
            format!("{a}[{i}][{j}] = {b}[{j}][{i}];"),
            format!("{a}[{i}][{j}] = {a}[{j}][{i}] + 1;"),
            format!("{s} = {s} + {a}[{j}][{i}];"),
            format!("{s} = {a}[{j}][{i}] - {s};"),
            format!("{a}[{i}][0] = {a}[{i}][0] + {b}[{i}][{j}];"),
            format!("{s} = {s} + {i} * {j};"),
            k.around(&format!("{a}[{i}][{j}] = {a}[{i}][{j}] + {b}[{i}][{0}] * {b}[{0}][{j}];", k.counter)),
            k.around(&format!("if ({a}[{j}][{i}] + {a}[{i}][{0}] < {a}[{j}][{0}]) {a}[{j}][{0}] = {a}[{j}][{i}] + 1;", k.counter)),
        ]),
        _ => sketch.one_of([
            format!("{a}[{i}][{j}] = {a}[{i} - 1][{j} + 1] + 1;"),
            format!("{a}[{j}][{i}] = {a}[{j} + 1][{i} - 1] + 1;"),
            format!("{a}[{i}][{j}] = {a}[{i} - 1][{j}] + {a}[{i}][{j} - 1];"),
            format!("{a}[{i}][{j}] = {b}[{i} + 1][{j}] - {b}[{i}][{j} + 1];"),
        ]),
    };
    let between = sketch.one_of([String::new(), String::new(), format!("{s} = {s} + {j};")]);
    say!(sketch, "{}", outer.around(&(inner.around(&body) + &between)));
    (0..n).for_each(|row| sketch.show_array(ty, &format!("{a}[{row}]"), n));
    sketch.show(ty, s);
}

/// Affine indices, for vectorising, forwarding between turns, and `memset` and `memcpy`.
pub fn stencil(sketch: &mut Sketch) {
    let (ty, n) = (sketch.any_type(), sketch.pick(&LENGTHS) + 2);
    let (a, c) = (sketch.array(ty, &[n]), sketch.numeral(ty));
    let b = if sketch.dice().percent(50) { a.clone() } else { sketch.array(ty, &[n]) };
    let (turns, d) = (Loop::over(sketch, 1, n - 1), sketch.int(1));
    let i = &turns.counter;
    let body = sketch.one_of([
        format!("{a}[{i}] = {b}[{i} - 1] + {b}[{i}] + {b}[{i} + 1];"),
        format!("{a}[{i}] = {b}[{i} - {d}] + {c};"),
        format!("{a}[{i} + {d}] = {b}[{i}];"),
        format!("{a}[{i} - 1] = {b}[{i}];"),
        format!("{a}[{i}] = {b}[{} - {i}];", n - 1),
        format!("{a}[{i}] = {b}[{i} / 2] * 2;"),
        format!("{a}[{i} * 2 % {n}] = {b}[{i}] + {i};"),
        format!("{a}[{i}] = 0;"),
        format!("{a}[{i}] = {c};"),
        format!("{a}[{i}] = {i}; {b}[{i} + 1] = {c};"),
        format!("if ({b}[{i}] > 0) {a}[{i} + 1] = -{a}[{i}];"),
    ]);
    say!(sketch, "{}", turns.around(&body));
    sketch.show_array(ty, &a, n);
}

/// Sums of floats change when they are regrouped, and an element cannot always stay in a register.
pub fn reduction(sketch: &mut Sketch) {
    let ty = if sketch.allows("floats") && sketch.dice().percent(45) { "float" } else { "int" };
    let n = sketch.pick(&LENGTHS);
    let (a, first, end) =
        (sketch.array(ty, &[n]), sketch.numeral(ty), sketch.pick(&[n, n, n, n - 1, 0]));
    let s = match sketch.dice().below(5) {
        3 if sketch.allows("globals") => sketch.global(ty),
        4 => format!("{a}[{}]", sketch.int(1)),
        _ => sketch.variable(ty, &first),
    };
    let turns = Loop::over(sketch, 0, end);
    let element = format!("{a}[{}]", turns.counter);
    let body = sketch.one_of([
        format!("{s} = {s} + {element};"),
        format!("{s} = {element} + {s};"),
        format!("{s} = {s} + {element} / 3;"),
        format!("{s} = {s} - {element};"),
        format!("{s} = {element} - {s};"),
        format!("{s} = {s} + {element} * {element};"),
        format!("{s} = {s} + {first};"),
        format!("if ({element} > {s}) {s} = {element};"),
        format!("if ({element} < {s}) {s} = {element};"),
        format!("if ({element} < 0) {s} = {s} + 1;"),
        format!("{s} = {s} + {element}; {element} = {s};"),
    ]);
    say!(sketch, "{}", turns.around(&body));
    sketch.show(ty, s);
    sketch.show_array(ty, &a, n);
}

/// Two loops with one range, which may be fused only if the second does not look ahead.
pub fn adjacent(sketch: &mut Sketch) {
    let n = sketch.pick(&LENGTHS) + 1;
    let (a, b, s) =
        (sketch.array("int", &[n]), sketch.array("int", &[n]), sketch.variable("int", 0));
    let turns = Loop::over(sketch, 0, n - 1);
    let i = &turns.counter;
    let first = sketch.one_of([
        format!("{a}[{i}] = {i} * 2;"),
        format!("{a}[{i}] = {a}[{i}] + {b}[{i}];"),
        format!("{a}[{i} + 1] = {b}[{i}] + 1;"),
        format!("{s} = {s} + {a}[{i}];"),
    ]);
    let second = sketch.one_of([
        format!("{b}[{i}] = {a}[{i} + 1];"),
        format!("{b}[{i}] = {a}[{i}] + {s};"),
        format!("{b}[{i} + 1] = {a}[{i}];"),
        format!("{s} = {s} + {a}[{} - {i}];", n - 1),
        format!("{a}[{i} + 1] = {i};"),
    ]);
    say!(sketch, "{} {}", turns.around(&first), turns.again(&second));
    sketch.show_array("int", &a, n);
    sketch.show_array("int", &b, n);
    sketch.show("int", s);
}

/// The elements that an initialiser leaves out are zero each time, whatever the last turn left there.
pub fn partly_initialised(sketch: &mut Sketch) {
    let (ty, [a, f], turns) = (sketch.any_type(), sketch.names(), Loop::new(sketch, 0, 1, 3));
    let (n, x, i) = (
        sketch.pick(&[3, 5, 8, 9, 17, 33, 70, 130, 300, 601, 1100]),
        sketch.numeral(ty),
        &turns.counter,
    );
    let place = sketch.dice().between(2, n - 1);
    let place = sketch.pick(&[n - 1, place, 2]);
    let (declared, element) = match sketch.dice().below(4) {
        3 => {
            let values = sketch.one_of([
                format!("{{{x}}}, {{1, 2}}"),
                format!("{{}}, {{{x}}}"),
                x.clone(),
                String::new(),
            ]);
            (format!("{ty} {a}[2][{n}] = {{{values}}};"), format!("{a}[{}]", sketch.pick(&[0, 1])))
        }
        _ => {
            let values = sketch.one_of([
                x.clone(),
                String::new(),
                "0".into(),
                format!("0, {x}"),
                format!("{x}, 0"),
            ]);
            (format!("{ty} {a}[{n}] = {{{values}}};"), a.clone())
        }
    };
    let (k, far) = (sketch.name(), sketch.int(place));
    let body = |k: &str| {
        format!(
            "{declared} {} {element}[{k}] = {i} + 7; {element}[0] = 5;",
            sketch.showing(ty, &format!("{element}[{k}] + {element}[0]"))
        )
    };
    let (inline, outlined) = (body(&far), body(&k));
    if sketch.allows("output") && sketch.dice().percent(35) {
        define!(sketch, "void {f}(int {i}, int {k}) {{ {outlined} }}");
        say!(sketch, "{}", turns.around(&format!("{f}({i}, {far});")));
    } else {
        say!(sketch, "{}", turns.around(&inline));
    }
}
