//! How the cost of each stage grows with a program.

use crate::{best_of, table};
use faithful::compiler::machine::{Executable, Setup};
use faithful::compiler::{Detail, Engine};
use faithful::reference::Settings;
use faithful::{Subject, files};
use faithful_bench::large::{DEEP, LONG};
use std::io::sink;

const TRIES: usize = 40;

/// The seconds for the reference to read and to run, and for the grammar to translate and to run.
fn stages(language: &str, text: &str) -> [f64; 4] {
    let (subject, grammar) = (
        Subject::named(language).expect("it is built in"),
        files::load_grammar(language).expect("it is built in"),
    );
    let (sample, mut engine) =
        (subject.parse(text, "").expect("it is a program"), Engine::new(&grammar));
    let read = best_of(TRIES, || subject.parse(text, "").map(|sample| sample.check()));
    let interpret = best_of(TRIES, || sample.run(&Settings::default(), &mut sink()));
    let translate =
        best_of(TRIES, || engine.translate(text, Detail::Fast).expect("it is a program"));
    let emulate = |machine| {
        Executable::load(machine, engine.listing(), &[])
            .map(|code| code.run(&Setup::default(), &mut sink(), None))
    };
    match grammar.machine() {
        Some(machine) => [read, interpret, translate, best_of(TRIES, || emulate(machine))],
        None => [read, f64::NAN, translate, f64::NAN],
    }
}

pub fn linearity() {
    let method = "The time for a program 10 times as large, as a multiple: from 1,000 to 10,000 items long, and from 200 to 2,000 deep.";
    table(
        "Linearity",
        method,
        &["program", "parse and check", "interpret", "translate", "load and emulate"],
    );
    for (shapes, size) in [(LONG, 1_000), (DEEP, 200)] {
        for (language, name, program) in shapes {
            let (small, large) =
                (stages(language, &program(size)), stages(language, &program(10 * size)));
            let ratios = small.iter().zip(large).map(|(small, large)| {
                if large.is_nan() { String::new() } else { format!("{:.1}", large / small) }
            });
            println!("| {language}: {name} | {} |", ratios.collect::<Vec<_>>().join(" | "));
        }
    }
}
