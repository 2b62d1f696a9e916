//! Follows a machine run beside the reference's, to the first step where they part.

use crate::model::Observed;
use crate::model::Sample;
use crate::model::{Capped, Ending, Outcome};
use crate::oracle::{Expectation, Harness};
use faithful_compiler::machine::{Datum, Executable, Listing, Step};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::io::{self, Write};

/// A long run is followed no further than this.
const MAX_STEPS: u64 = 2_000_000;

/// What a run did. Instructions are indices into the listing.
#[derive(Default)]
pub struct Followed {
    /// Whether each instruction ran at all.
    pub executed: Vec<bool>,
    /// Whether each ran in a stretch that ended with a right assignment or output.
    pub confirmed: Vec<bool>,
    /// Those that ran since the last such stretch, up to the wrong step.
    pub doubtful: Vec<usize>,
    /// The first wrong step, and what is wrong.
    pub wrong: Option<(usize, String)>,
}

struct Shared<'a>(&'a RefCell<Capped<'static>>);

impl Write for Shared<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Follower<'a> {
    listing: Listing<'a>,
    expected: &'a Outcome,
    /// The reference's assignments that are still to come, the next one last.
    assignments: Vec<(String, i64)>,
    /// The variable that each location stands for.
    variables: FxHashMap<String, String>,
    /// Whether the translation must make every assignment. An optimiser need not.
    strict: bool,
    written: usize,
    last: usize,
    in_doubt: Vec<bool>,
    followed: Followed,
}

pub fn follow(
    harness: &Harness,
    executable: &Executable,
    listing: Listing,
    sample: &Sample,
    expected: &Expectation,
    strict: bool,
) -> Followed {
    let mut request = harness.request(sample, expected);
    let is_whole = request.steps <= MAX_STEPS;
    request.steps = request.steps.min(MAX_STEPS);
    let mut assignments = sample.case.assignments(&harness.settings(expected.steps.min(MAX_STEPS)));
    assignments.reverse();
    let none = vec![false; listing.len()];
    let mut follower = Follower {
        listing,
        expected: &expected.outcome,
        variables: locations(&assignments, listing),
        assignments,
        strict,
        written: 0,
        last: 0,
        in_doubt: none.clone(),
        followed: Followed { executed: none.clone(), confirmed: none, ..Followed::default() },
    };
    let output = RefCell::new(Capped::new(request.max_output));
    let mut watch = |step| follower.step(step, &output.borrow().bytes);
    let exit =
        request.with_setup(|setup| executable.run(setup, &mut Shared(&output), Some(&mut watch)));
    let actual = Outcome::of_machine(output.into_inner().bytes, exit);
    if follower.followed.wrong.is_none()
        && !listing.is_empty()
        && (is_whole || actual.ending != Ending::Limit)
    {
        follower.finish(&actual, harness.observed);
    }
    follower.followed
}

/// A translator may change a name's case, or end it with an underscore.
fn locations(assignments: &[(String, i64)], listing: Listing) -> FxHashMap<String, String> {
    let names = assignments.iter().map(|(name, _)| name);
    let operands: rustc_hash::FxHashSet<String> = match assignments {
        [] => Default::default(),
        _ => (0..listing.len()).map(|index| listing.last_word(index)).collect(),
    };
    let location = |name: &String| {
        let spellings = [
            format!("{name}_"),
            format!("{}_", name.to_uppercase()),
            name.clone(),
            name.to_uppercase(),
        ];
        Some((spellings.into_iter().find(|spelling| operands.contains(spelling))?, name.clone()))
    };
    names.collect::<rustc_hash::FxHashSet<_>>().into_iter().filter_map(location).collect()
}

impl Follower<'_> {
    fn step(&mut self, step: Step, output: &[u8]) {
        self.followed.executed[step.instruction] = true;
        if self.followed.wrong.is_some() {
            return;
        }
        self.last = step.instruction;
        if !std::mem::replace(&mut self.in_doubt[step.instruction], true) {
            self.followed.doubtful.push(step.instruction);
        }
        let verdict = if output.len() > self.written {
            Some(self.check_output(output))
        } else {
            self.check_store(step)
        };
        match verdict {
            Some(Ok(())) => self.confirm(),
            Some(Err(note)) => self.followed.wrong = Some((step.instruction, note)),
            None => {}
        }
    }

    fn confirm(&mut self) {
        for instruction in self.followed.doubtful.drain(..) {
            (self.in_doubt[instruction], self.followed.confirmed[instruction]) = (false, true);
        }
    }

    fn check_output(&mut self, output: &[u8]) -> Result<(), String> {
        let start = std::mem::replace(&mut self.written, output.len());
        let wanted = &self.expected.output[start..];
        if wanted.starts_with(&output[start..]) {
            return Ok(());
        }
        let show = |bytes: &[u8]| {
            String::from_utf8_lossy(&bytes[..bytes.len().min(40)])
                .lines()
                .next()
                .map(|line| format!("{line:?}"))
        };
        let nothing = || "nothing more".to_owned();
        Err(format!(
            "prints {} where the reference prints {}",
            show(&output[start..]).unwrap_or_default(),
            show(wanted).unwrap_or_else(nothing)
        ))
    }

    fn check_store(&mut self, step: Step) -> Option<Result<(), String>> {
        let (Some(Datum::Int(value)), false) = (step.value, self.variables.is_empty()) else {
            return None;
        };
        let name = self.variables.get(&self.listing.word(step.instruction, step.stored?))?;
        let reach = if self.strict { 1 } else { usize::MAX };
        let matches =
            |(wanted, number): &(String, i64)| wanted == name && i128::from(*number) == value;
        if let Some(skipped) = self.assignments.iter().rev().take(reach).position(matches) {
            self.assignments.truncate(self.assignments.len() - skipped - 1);
            return Some(Ok(()));
        }
        let next = self
            .assignments
            .last()
            .map_or("nothing more".into(), |(name, value)| format!("{name} to {value}"));
        Some(Err(format!("sets {name} to {value} where the reference sets {next}")))
    }

    fn finish(&mut self, actual: &Outcome, observed: Observed) {
        let note =
            if (actual.ending, actual.returned) != (self.expected.ending, self.expected.returned) {
                format!(
                    "ends in {} where the reference ends in {}",
                    actual.summary(),
                    self.expected.summary()
                )
            } else if actual.output != self.expected.output {
                format!(
                    "ends {}",
                    if observed == Observed::Store {
                        "with another store"
                    } else {
                        "before all is printed"
                    }
                )
            } else if let Some((name, value)) = self.assignments.last().filter(|_| self.strict) {
                format!("ends before {name} is set to {value}")
            } else {
                return self.confirm();
            };
        self.followed.wrong = Some((self.last, note));
    }
}
