//! A case's input as a list of values, each with a name in IMP.

use super::walk::{self, Part};
use crate::model::Case;
use faithful_reference::imperative::{Dialect, Event, Expr, Interpreter, Program, Stop};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::fmt::Write;

/// The first variants of an input stay near it.
const NEAR_VARIANTS: usize = 4;

pub type Input = Vec<(String, i64)>;

/// An interpreter that nobody listens to.
pub type Silent = Interpreter<fn(Event) -> Result<(), Stop>>;

pub fn silent(word_bits: Option<u32>) -> Silent {
    Interpreter {
        store: Vec::new(),
        input: Vec::new(),
        consumed: 0,
        steps_left: 0,
        word_bits,
        listener: |_| Ok(()),
    }
}

pub fn of(case: &Case<Program>) -> Input {
    let values = case.program.dialect.parse_input(&case.input).unwrap_or_default().into_iter();
    values
        .map(|(name, value)| {
            (name.to_owned(), value.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
        })
        .collect()
}

pub fn text<S: AsRef<str>>(values: impl IntoIterator<Item = (S, i64)>) -> String {
    let mut text = String::new();
    for (name, value) in values {
        let (gap, name) = (if text.is_empty() { "" } else { " " }, name.as_ref());
        _ = write!(text, "{gap}{name}{}{value}", if name.is_empty() { "" } else { "=" });
    }
    text
}

pub fn edit(case: &mut Case<Program>, change: impl FnOnce(&mut Input)) {
    let mut values = of(case);
    change(&mut values);
    case.input = text(values);
}

/// The state in which a case begins, with a modest step budget.
pub fn start(case: &Case<Program>) -> Silent {
    let values = of(case);
    let given =
        |name: &String| values.iter().rfind(|(given, _)| given == name).map(|&(_, value)| value);
    let (store, input) = (
        case.program.names.iter().map(given).collect(),
        values.iter().map(|&(_, value)| value.into()).collect(),
    );
    Interpreter { store, input, steps_left: 100_000, ..silent(None) }
}

/// As many values as the program reads, each tiny or next to one of its numerals.
fn small(case: &Case<Program>, seed: u64) -> Option<String> {
    const LONGEST: usize = 12;
    const STEPS: u64 = 500;
    let mut choices = vec![0, 0, 0, 1, 1, 2, -1];
    walk::block(&case.program.body, &mut |part| {
        if let Part::Expr(&Expr::Number(value @ 1..1000), _) = part {
            choices.extend([value, value + 1]);
        }
    });
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut draw = || choices[random.next_u32() as usize % choices.len()];
    if case.program.dialect == Dialect::Imp {
        return Some(text(of(case).into_iter().map(|(name, _)| (name, draw()))))
            .filter(|input| *input != case.input);
    }
    let input = (0..LONGEST).map(|_| draw().into()).collect();
    let mut state = Interpreter { input, steps_left: STEPS, ..start(case) };
    state.execute(&case.program.body).ok()?;
    let read = state.input[..state.consumed].iter().map(|&value| ("", value as i64));
    Some(text(read)).filter(|input| *input != case.input)
}

/// The program was made around its input, so a neighbouring one crosses its boundaries.
pub fn vary(case: &Case<Program>, variant: usize) -> Option<String> {
    if variant >= NEAR_VARIANTS {
        return small(case, variant as u64);
    }
    let shift = |(position, (name, value)): (usize, (String, i64))| {
        let step = if (position + variant).is_multiple_of(2) { 1 } else { -1 };
        let varied = match variant {
            0 | 1 if value.unsigned_abs() < 1 << 14 => value + step,
            2 => -(value / 2) - 1,
            _ => (position % 3) as i64 * step,
        };
        (name, varied)
    };
    Some(text(of(case).into_iter().enumerate().map(shift))).filter(|input| *input != case.input)
}
