//! Bugs in the languages that are definitions, each an edit to the text of the definition.

mod c;
mod c_fresh;
mod classes;
mod jack;
mod lox;
mod objects;
mod unhinted;

use crate::mixes::{Planted, harness};
use faithful::compiler::builtin;
use faithful::{Back, Campaign, Cases, Front, Pipeline, Report, Sample, Subject};
use std::io::Write;

/// A bug's name, the text that it replaces, what it puts there, and the smallest program we know to show it.
type Row = (&'static str, &'static str, &'static str, &'static str);

/// One planted bug.
pub struct Slip {
    /// The built-in definition that it is planted in.
    pub language: &'static str,
    /// Whether it was written after the generator was tuned.
    pub is_fresh: bool,
    row: &'static Row,
}

/// All of them.
pub fn slips() -> Vec<Slip> {
    let sets = [
        ("lox", false, lox::TUNED),
        ("lox", true, lox::FRESH),
        ("jack", false, jack::TUNED),
        ("jack", true, jack::FRESH),
        ("c", false, c::TUNED),
        ("c", true, c_fresh::FRESH),
        ("examples/classes", false, classes::TUNED),
        ("examples/objects", true, objects::FRESH),
        ("examples/stack-words", true, unhinted::STACK_WORDS),
        ("examples/lambdas", true, unhinted::LAMBDAS),
    ];
    let each = |(language, is_fresh, rows): (_, _, &'static [Row])| {
        rows.iter().map(move |row| Slip { language, is_fresh, row })
    };
    sets.into_iter().flat_map(each).collect()
}

impl Planted for Slip {
    const PROGRAMS: u64 = 500;

    fn name(&self) -> &'static str {
        self.row.0
    }

    fn subject(&self) -> Subject {
        Subject::defined(self.language).expect("it is built in")
    }

    fn translator(slips: &[&Self]) -> Option<Pipeline> {
        let mut text = whole_text(slips[0].language);
        for &(_, old, new, _) in slips.iter().map(|slip| slip.row) {
            text = text.contains(old).then(|| text.replacen(old, new, 1))?;
        }
        let mut file = tempfile::Builder::new().suffix(".ag").tempfile().expect("there is room");
        file.write_all(text.as_bytes()).expect("there is room");
        let path = file.path().to_string_lossy();
        let loaded = match slips[0].language {
            "jack" => Pipeline::load(&path),
            _ => Subject::defined(&path).map(|own| Pipeline::new(Front::Nothing, Back::Rules(own))),
        };
        loaded.ok()
    }
}

impl Slip {
    /// The smallest program that we know to show it.
    pub fn witness(&self) -> Sample {
        self.subject().parse(self.row.3, "").expect("a witness is a program")
    }

    /// A campaign against it, on these cases.
    pub fn tested_on(&self, cases: Cases) -> Report {
        self.tested_with(self.subject(), cases)
    }

    /// The same, with another definition of its language as the reference.
    pub fn tested_with(&self, subject: Subject, cases: Cases) -> Report {
        let translator = Slip::translator(&[self]);
        let translator =
            translator.unwrap_or_else(|| panic!("{} no longer fits its definition", self.name()));
        harness(subject, &translator)
            .run(&Campaign::new(cases), &())
            .expect("nothing outside this process is needed")
    }
}

/// A built-in definition, with the text of what it extends in the place of that line.
fn whole_text(name: &str) -> String {
    let text = builtin::find(name).expect("it is built in").text;
    let expand = |line: &str| match line.strip_prefix("extends ") {
        Some(base) => whole_text(base.trim()),
        None => line.to_owned(),
    };
    text.split_inclusive('\n').map(expand).collect()
}
