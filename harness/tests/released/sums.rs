//! A tiny language of one's own, and a translator for it with a bug that the harness finds.

use faithful::arbitrary::Unstructured;
use faithful::reference::{self, ErrorKind, Run, Settings};
use faithful::{Campaign, Case, Cases, Ending, Harness, Language, Options, Outcome, Profile};
use faithful::{Reduction, Request, Session, Subject, Translator, Trouble};
use std::io::Write;

/// A program is `1 + 2 + 3`, and prints its value.
struct Sums;

impl Language for Sums {
    type Program = Vec<u8>;

    fn profile(&self) -> Profile {
        Profile::new("sums", "sum")
    }

    fn generate(&self, bytes: &mut Unstructured, _: &Options) -> Case<Vec<u8>> {
        let terms = 0..bytes.int_in_range(1..=9).unwrap_or(1);
        Case {
            program: terms.map(|_| bytes.arbitrary().unwrap_or(0)).collect(),
            input: String::new(),
        }
    }

    fn parse(&self, text: &str) -> Result<Vec<u8>, reference::Error> {
        let error = |_| reference::Error {
            kind: ErrorKind::Syntax,
            range: 0..text.len(),
            message: "expected a sum".into(),
        };
        text.split('+').map(|term| term.trim().parse().map_err(error)).collect()
    }

    fn print(&self, terms: &Vec<u8>, out: &mut String) {
        *out += &(terms.iter().map(u8::to_string).collect::<Vec<_>>().join(" + ") + "\n");
    }

    fn run(
        &self,
        case: &Case<Vec<u8>>,
        _: &Settings,
        out: &mut dyn Write,
    ) -> Result<Run, reference::Error> {
        _ = writeln!(out, "{}", case.program.iter().map(|&term| u32::from(term)).sum::<u32>());
        Ok(Run { ending: reference::Ending::Halt(None), steps: case.program.len() as u64 })
    }

    /// Pass 0 drops a term, and pass 1 lowers one.
    fn reductions<'a>(
        &self,
        case: &'a Case<Vec<u8>>,
        pass: usize,
    ) -> Option<Vec<Reduction<'a, Vec<u8>>>> {
        let edit = move |at: usize| -> Reduction<'a, Vec<u8>> {
            Box::new(move || {
                let mut smaller = case.clone();
                match pass {
                    0 if case.program.len() > 1 => _ = smaller.program.remove(at),
                    _ => smaller.program[at] = case.program[at].saturating_sub(1),
                }
                smaller
            })
        };
        (pass < 2).then(|| (0..case.program.len()).map(edit).collect())
    }
}

/// Folds the sum while it translates, in a byte.
struct Folder(u8);

impl Translator for Folder {
    fn session(&self) -> Box<dyn Session + '_> {
        Box::new(Folder(0))
    }
}

impl Session for Folder {
    fn translate(&mut self, source: &str) -> Result<(), Trouble> {
        self.0 =
            source.split('+').filter_map(|term| term.trim().parse().ok()).fold(0, u8::wrapping_add);
        Ok(())
    }

    fn run(&mut self, _: &Request) -> Result<Outcome, Trouble> {
        Ok(Outcome::new(format!("{}\n", self.0), Ending::Halt, ""))
    }
}

fn main() -> Result<(), faithful::Error> {
    let harness = Harness::new(Subject::new(&Sums), &Folder(0), Options::default())?;
    let report = harness.run(&Campaign::new(Cases::Random { seed: 1, count: 1000 }), &())?;
    print!("{report}");
    assert_eq!(report.findings[0].expected.output, b"256\n");
    Ok(())
}
