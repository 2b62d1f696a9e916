//! An SMT solver, run as a process that reads SMT-LIB on its standard input.

use super::shell::{Call, Role, Shell};
use crate::model::Error;
use faithful_compiler::proof::{Obligation, PRELUDE};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// A solver that lacks these options says so, before the mark from which its answers are read.
const OPTIONS: &str = "(set-option :incremental true)\n(set-option :tlimit-per 5000)\n";
const MARK: &str = "answers";
const MAX_OUTPUT: usize = 1 << 20;
/// A model is asked for within each of these in turn, since small values make a plainer program.
const BOUNDS: [u64; 3] = [20, 100_000, u64::MAX];
const INSTALL: &str = "`prove` needs the SMT solver cvc5: `apt install cvc5`, or `micromamba install -c conda-forge cvc5`; \
                       `--solver CMD` names another";

/// What a solver says of a way in which a production may be wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    Impossible,
    Possible,
    Unknown,
}

/// A solver. It remembers its answers, so grammars that are much alike are quickly proved.
pub struct Solver {
    shell: Shell,
    answers: Mutex<FxHashMap<String, Answer>>,
    is_checked: AtomicBool,
}

impl Solver {
    /// The command must read SMT-LIB 2 on its standard input, as `cvc5` and `z3 -in` do.
    pub fn new(command: Shell) -> Self {
        Solver { shell: command, answers: Mutex::default(), is_checked: AtomicBool::new(false) }
    }

    pub(crate) fn command(&self) -> &str {
        &self.shell.template
    }

    /// What it prints for some commands, even if it is stopped.
    fn run(&self, commands: &str) -> Result<String, Error> {
        let folder = tempfile::tempdir().map_err(Error::on(std::env::temp_dir()))?;
        let input = &format!("{OPTIONS}{PRELUDE}(echo \"{MARK}\")\n{commands}");
        let call = Call {
            input,
            max_output: MAX_OUTPUT,
            role: Role::Tool,
            is_impatient: false,
            time_limit: None,
            passes: &[],
        };
        let finished = self.shell.run(folder.path(), &[], call).map_err(|error| match error {
            Error::Usage(message) if message.contains("cannot be started") => {
                Error::Usage(format!("{message}\n{INSTALL}"))
            }
            other => other,
        })?;
        let output = String::from_utf8_lossy(&finished.stdout);
        let answers = output.split_once(MARK).map_or("", |(_, rest)| rest.trim_start_matches('"'));
        Ok(answers.into())
    }

    /// Fails unless it tells what can be from what cannot.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let ask = || self.run("(check-sat)\n(assert false)\n(check-sat)\n");
        if self.is_checked.load(Ordering::Relaxed) || ask()?.split_whitespace().eq(["sat", "unsat"])
        {
            self.is_checked.store(true, Ordering::Relaxed);
            return Ok(());
        }
        Err(Error::Usage(format!(
            "`{}` does not answer as a solver for SMT-LIB on standard input does\n{INSTALL}",
            self.command()
        )))
    }

    pub(crate) fn decide(&self, obligations: &[Obligation]) -> Result<Vec<Answer>, Error> {
        let known = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let new: Vec<&Obligation> =
            obligations.iter().filter(|own| !known().contains_key(&own.script)).collect();
        if !new.is_empty() {
            let mut commands = String::new();
            new.iter().for_each(|own| {
                _ = writeln!(commands, "(push 1)\n{}(check-sat)\n(pop 1)", own.script)
            });
            let said = self.run(&commands)?;
            // After anything but an answer, such as an error, no answer can be trusted.
            let answers = said.split_whitespace().map_while(|word| match word {
                "unsat" => Some(Answer::Impossible),
                "sat" => Some(Answer::Possible),
                "unknown" => Some(Answer::Unknown),
                _ => None,
            });
            known().extend(new.iter().map(|own| own.script.clone()).zip(answers));
        }
        Ok(obligations
            .iter()
            .map(|own| known().get(&own.script).copied().unwrap_or(Answer::Unknown))
            .collect())
    }

    /// Values of an obligation's unknowns with which it fails.
    pub(crate) fn model(&self, obligation: &Obligation) -> Result<Option<Vec<i128>>, Error> {
        let symbols: Vec<&str> = obligation.unknowns.iter().map(|own| &*own.symbol).collect();
        if symbols.is_empty() {
            return Ok(Some(Vec::new()));
        }
        for bound in BOUNDS {
            let mut commands = obligation.script.clone();
            for own in obligation.unknowns.iter().filter(|own| own.is_quantity()) {
                _ = writeln!(commands, "(assert (<= (abs {}) {bound}))", own.symbol);
            }
            let said =
                self.run(&format!("{commands}(check-sat)\n(get-value ({}))\n", symbols.join(" ")))?;
            let said = said.replace("(- ", "-").replace(['(', ')'], " ");
            let mut words = said.split_whitespace();
            if words.next() == Some("sat") {
                let values: Option<Vec<i128>> =
                    words.skip(1).step_by(2).map(|own| own.parse().ok()).collect();
                return Ok(values.filter(|own| own.len() == symbols.len()));
            }
        }
        Ok(None)
    }
}
