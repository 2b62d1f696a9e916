//! Short formulas, each tried on a range of values.
//!
//! A wrong rewrite is often right for most values, so one value for each formula would seldom show it.

use super::arithmetic::RELATIONS;
use crate::languages::sysy::generate::sketch::{Sketch, say};

/// Few operands, used again and again, as in the patterns that optimisers match.
struct Operands {
    swept: String,
    unknown: String,
    divisor: i64,
    other: i64,
}

pub fn sweep(sketch: &mut Sketch) {
    let divisor: i64 = sketch.pick(&[2, 2, 3, 4, 4, 5, 7, 8, -2, -3, -4]);
    let (first, end) = (sketch.unknown("int", -2 * divisor.abs() - 1), divisor.abs() + 2);
    let operands = Operands {
        swept: sketch.name(),
        unknown: sketch.any("int"),
        divisor,
        other: sketch.pick(&[1, 1, 2, 3, 6, -1, 2 * divisor]),
    };
    let x = &operands.swept;
    say!(sketch, "int {x} = {first}; while ({x} < {end}) {{");
    for _ in 0..sketch.pick(&[4, 6, 9]) {
        let is_test = sketch.dice().percent(35);
        let length = sketch.pick(&[1, 2]) - usize::from(is_test);
        let inner = (0..length).fold(x.clone(), |inner, _| operands.any_step(sketch, &inner));
        let formula = match sketch.dice().percent(65) {
            true => operands.division(sketch, &inner),
            false => operands.any_step(sketch, &inner),
        };
        if is_test {
            let (relation, bound) = (sketch.pick(&RELATIONS), sketch.dice().between(-2, 2));
            sketch.show_test(format!("{formula} {relation} {bound}"));
        } else {
            sketch.show("int", formula);
        }
    }
    say!(sketch, "{x} = {x} + 1; }}");
}

impl Operands {
    fn division(&self, sketch: &mut Sketch, inner: &str) -> String {
        let divisor = sketch.pick(&[self.divisor, self.divisor, self.divisor, self.other]);
        format!("{} {} {divisor}", factor(inner), sketch.pick(&["/", "%"]))
    }

    fn any_step(&self, sketch: &mut Sketch, inner: &str) -> String {
        let Operands { swept, unknown, divisor, other } = self;
        let operand =
            sketch.one_of([divisor.to_string(), other.to_string(), unknown.clone(), swept.clone()]);
        match sketch.dice().below(9) {
            0..3 => self.division(sketch, inner),
            3 | 4 => format!("{} * {operand}", factor(inner)),
            5 => format!("{inner} + {operand}"),
            6 => format!("{inner} - {operand}"),
            7 => format!("{operand} - {}", factor(inner)),
            _ => format!("{inner} + {}", self.division(sketch, unknown)),
        }
    }
}

/// In parentheses, if it is a sum.
fn factor(formula: &str) -> String {
    let is_sum = formula.contains(" + ") || formula.contains(" - ");
    if is_sum { format!("({formula})") } else { formula.to_owned() }
}
