//! More than fits: in the registers, in an offset, or in a branch.

use super::counting::Loop;
use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// So many types, with one of several shares of floats.
fn types(sketch: &mut Sketch, count: usize) -> Vec<&'static str> {
    let floats = if sketch.allows("floats") { sketch.pick(&[0, 50, 50, 100, 85]) } else { 0 };
    (0..count).map(|_| if sketch.dice().percent(floats) { "float" } else { "int" }).collect()
}

/// Arguments on the stack, which a second function is handed in another order.
pub fn many_arguments(sketch: &mut Sketch) {
    let count = sketch.pick(&[9, 5, 10, 11, 12, 14, 17, 18, 20, 27, 40]);
    let (types, [inner, outer, array]) = (types(sketch, count), sketch.names());
    let names: Vec<String> = types.iter().map(|_| sketch.name()).collect();
    let mut parameters: Vec<String> =
        types.iter().zip(&names).map(|(ty, name)| format!("{ty} {name}")).collect();
    let mut shown: String =
        types.iter().zip(&names).map(|(ty, name)| format!("put{ty}({name});")).collect();
    let (x, y) = (sketch.any("int"), sketch.any(types[0]));
    let value = |(position, ty): (usize, &&str)| match sketch.dice().below(4) {
        2 => format!("{} + {position}", if *ty == "int" && types[0] != "int" { &x } else { &y }),
        3 => format!("{x} - {position}"),
        _ => sketch.numeral(ty),
    };
    let (mut arguments, mut passed): (Vec<String>, _) =
        (types.iter().enumerate().map(value).collect(), names.clone());
    for _ in 0..3 {
        let (a, b) = (sketch.dice().below(count), sketch.dice().below(count));
        passed.swap(a, if types[a] == types[b] { b } else { a });
    }
    // An address is wider than the rest on a 64-bit target.
    if sketch.allows("arrays") && sketch.dice().percent(40) {
        let place = sketch.dice().below(count + 1);
        parameters.insert(place, format!("int {array}[]"));
        arguments.insert(place, sketch.array("int", &[2]));
        shown += &format!("putint({array}[1]);");
        passed.insert(place, array);
    }

    let (parameters, passed, last, ty) =
        (parameters.join(", "), passed.join(", "), &names[count - 1], types[count - 1]);
    define!(sketch, "{ty} {inner}({parameters}) {{ {shown} return {last}; }}");
    let relay = sketch.one_of([
        String::new(),
        format!("return {inner}({passed});"),
        format!("return {inner}({passed}) + {last} - {};", names[0]),
    ]);
    if !relay.is_empty() {
        define!(sketch, "{ty} {outer}({parameters}) {{ {relay} }}");
    }
    sketch.show(
        ty,
        format!("{}({})", if relay.is_empty() { inner } else { outer }, arguments.join(", ")),
    );
    sketch.show("int", x);
}

/// More live values than there are registers, across a call or a loop.
pub fn register_pressure(sketch: &mut Sketch) {
    let count = sketch.pick(&[6, 10, 14, 20, 28, 36]);
    let types = types(sketch, count);
    let live: Vec<(&str, String)> = types.into_iter().map(|ty| (ty, sketch.any(ty))).collect();
    let across = match sketch.dice().below(4) {
        0 if sketch.allows("output") => "putch(35);".to_owned(),
        1 if sketch.allows("functions") => {
            let ([f, p], locals): (_, Vec<String>) =
                (sketch.names(), (0..14).map(|_| sketch.name()).collect());
            let declared: String = locals
                .iter()
                .zip(2..)
                .map(|(name, k)| format!("{} {name} = {p} * {k};", live[k % count].0))
                .collect();
            define!(
                sketch,
                "int {f}(int {p}) {{ {declared} if ({p} > 0) putint({f}({p} - 1)); return {}; }}",
                locals.join(" - ")
            );
            sketch.showing("int", &format!("{f}(2)"))
        }
        2 => {
            let (turns, after) = (Loop::any(sketch, 3), live.iter().cycle().skip(1));
            turns.around(
                &live
                    .iter()
                    .zip(after)
                    .map(|((_, a), (_, b))| format!("{a} = {a} + {b};"))
                    .collect::<String>(),
            )
        }
        _ => {
            let deep = live
                .iter()
                .fold("1".to_owned(), |inner, (_, name)| format!("({name} + 1) - ({inner})"));
            sketch.showing(live[0].0, &deep)
        }
    };
    say!(sketch, "{across}");
    live.iter().for_each(|(ty, name)| sketch.show(ty, name));
}

/// Offsets past 11, 12 and 16 bits, from the stack pointer and from an array's beginning.
pub fn large_frame(sketch: &mut Sketch) {
    let (ty, n) = (
        sketch.any_type(),
        sketch.pick(&[600, 130, 260, 500, 510, 513, 1030, 1100, 2000, 4200, 17000]),
    );
    let ([a, b, f, p], x, far) = (sketch.names(), sketch.any(ty), sketch.int(n - 1));
    let (declared, row) = match sketch.dice().percent(25) {
        true => (
            format!("{ty} {a}[2][{n}];"),
            format!(
                "{a}[{}]",
                sketch.pick(&["1".to_owned(), format!("{far} / {}", n - 1)].each_ref())
            ),
        ),
        false => (format!("{ty} {a}[{n}];"), a.clone()),
    };
    let small = format!("{ty} {b}[2] = {{3, 4}};");
    let mut declarations =
        sketch.one_of([format!("{declared} {small}"), format!("{small} {declared}")]);
    if sketch.allows("globals") && sketch.dice().percent(20) {
        define!(sketch, "{declared}");
        declarations = small;
    }
    // An array that is passed on cannot be taken apart into registers.
    define!(sketch, "{ty} {f}({ty} {p}[]) {{ return {p}[0] + {p}[1]; }}");
    let middle = n / 2;
    say!(
        sketch,
        "{declarations} {row}[0] = {x}; {row}[1] = 2; {row}[{middle}] = 6; {row}[{}] = {x} + 1;",
        n - 1
    );
    [format!("{f}({row}) + {f}({b})"), format!("{row}[{far}]"), format!("{row}[{middle}] + {x}")]
        .iter()
        .for_each(|value| sketch.show(ty, value));
}

/// A conditional branch of RISC-V reaches 4 KiB, as does a load from ARM's pool of constants.
pub fn long_branch(sketch: &mut Sketch) {
    let x = sketch.any("int");
    let s = sketch.variable("int", &x);
    let body: String = (0..sketch.pick(&[60, 130]))
        .map(|k| format!("{s} = {s} * {} % {};", 70_001 + k, 1009 + 2 * k))
        .collect();
    let turns = Loop::any(sketch, 2);
    let whole =
        sketch.one_of([format!("if ({x} > 0) {{ {body} }} else {s} = 1;"), turns.around(&body)]);
    say!(sketch, "{whole}");
    sketch.show("int", s);
}
