//! Variables that a compiler must keep apart, although it makes their names from the same spelling.

use crate::languages::sysy::generate::sketch::{Sketch, define, say};

/// A function's names come again in its blocks and as a later global. Some differ only in a last
/// digit, which confuses a compiler that makes names unique by adding a number.
pub fn namesakes(sketch: &mut Sketch) {
    let [f, stem] = sketch.names();
    let mut names = ["", "1", "2", "3"].map(|digit| format!("{stem}_v{digit}")).to_vec();
    names.rotate_left(sketch.dice().below(4));
    names.truncate(sketch.pick(&[1, 2, 2, 3, 4]));
    let (given, declared) = names.split_at(sketch.dice().below(names.len() + 1));

    let mut body = String::new();
    for list in declared.chunks(sketch.pick(&[1, 2, 4])) {
        let list: Vec<String> =
            list.iter().map(|name| format!("{name} = {}", sketch.numeral("int"))).collect();
        body += &format!("int {};", list.join(", "));
    }
    for _ in 0..sketch.pick(&[0, 1, 1, 2, 12]) {
        let name =
            if sketch.dice().percent(50) { format!("{stem}_v") } else { any(sketch, &names) };
        let value = sketch.numeral("int");
        body += &format!("{{ int {name} = {value}; {} }}", sketch.showing("int", &name));
    }
    body.extend(names.iter().map(|name| sketch.showing("int", name)));

    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for name in given {
        parameters.push(format!("int {name}"));
        arguments.push(sketch.numeral("int"));
    }
    define!(sketch, "void {f}({}) {{ {body} }}", parameters.join(", "));
    say!(sketch, "{f}({});", arguments.join(", "));
    if sketch.allows("globals") && sketch.dice().percent(50) {
        let (name, value) = (any(sketch, &names), sketch.numeral("int"));
        define!(sketch, "int {name} = {value};");
        sketch.show("int", name);
    }
}

fn any(sketch: &mut Sketch, names: &[String]) -> String {
    names[sketch.dice().below(names.len())].clone()
}
