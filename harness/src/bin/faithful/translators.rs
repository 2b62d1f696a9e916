//! Builds the translator and the options that the command line asks for.

use crate::arguments::{Comparison, Faults, Generation, TranslatorOptions};
use faithful::compiler::{Grammar, Machine};
use faithful::{Back, Error, Front, Observed, Options, Pipeline, Shell, Subject, files};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A real compiler takes a tenth of a second to start, so it gets more to do.
const OUTSIDE_SCALE: f32 = 4.0;

impl TranslatorOptions {
    fn is_outside(&self) -> bool {
        self.compiler.is_some() || self.exec.is_some()
    }

    pub fn build(
        &self,
        subject: Subject,
        interrupted: &Arc<AtomicBool>,
    ) -> Result<Pipeline, Error> {
        let profile = subject.profile();
        let shell = |command: &String| Shell::new(command, self.timeout, interrupted.clone());
        let (front, machine) = match (&self.compiler, &self.grammar, &self.exec) {
            (Some(compiler), ..) => (Front::Command(shell(compiler)), profile.machine),
            (None, None, Some(_)) => (Front::Nothing, None),
            (None, name, _) => {
                let grammar = files::load_grammar(name.as_deref().unwrap_or(profile.name))?;
                check_language(&grammar, subject)?;
                let machine = grammar.machine();
                (Front::Grammar(Box::new(grammar)), machine)
            }
        };
        let back =
            match (&self.exec, machine) {
                (Some(exec), _) => Back::Command(shell(exec)),
                (None, _) if profile.observed == Observed::Legality => Back::Nothing,
                (None, Some(Machine::Text)) => return Err(Error::Usage(
                    "this grammar's target is plain text; give `--exec` a command that runs {out}"
                        .into(),
                )),
                (None, Some(machine)) => Back::Machine(machine),
                (None, None) => {
                    return Err(Error::Usage(
                        "this grammar makes no code; it needs a line such as `machine accumulator`"
                            .into(),
                    ));
                }
            };
        let mut pipeline = Pipeline::new(front, back);
        (pipeline.aliases, pipeline.extension) = (self.alias.clone(), profile.extension);
        Ok(pipeline)
    }
}

/// A grammar for a language's extension, as `wren-plus` is of `wren`, may be tested on the base.
fn check_language(grammar: &Grammar, subject: Subject) -> Result<(), Error> {
    let name = subject.profile().name;
    match grammar.language().filter(|own| !own.starts_with(name)) {
        Some(own) => Err(Error::Usage(format!(
            "{} says `language {own}`, so it cannot be tested on {name}",
            grammar.source().name
        ))),
        None => Ok(()),
    }
}

impl Generation {
    pub fn options(
        &self,
        subject: Subject,
        translator: Option<&TranslatorOptions>,
    ) -> Result<Options, Error> {
        let is_process = subject.profile().observed == Observed::Process;
        let ignores_by_default =
            is_process || translator.is_some_and(|translator| translator.exec.is_some());
        let ignores = self.faults.map_or(ignores_by_default, |faults| faults == Faults::Ignore);
        let mut options = Options::default();
        options.without.clone_from(&self.without);
        options.word_bits = self.word.bits();
        options.faults = if ignores { faithful::Faults::Ignore } else { faithful::Faults::Same };
        options.ill_formed = self.ill_formed;
        let is_dense = is_process && translator.is_some_and(TranslatorOptions::is_outside);
        options.scale = self.scale.unwrap_or(if is_dense { OUTSIDE_SCALE } else { 1.0 });
        subject.check_options(&options).map(|()| options)
    }
}

impl Comparison {
    /// The options that matter when a finding is tried again.
    pub fn reproducing_arguments(&self) -> Vec<String> {
        let (translator, generation) = (&self.translator, &self.generation);
        let valued = [
            ("--grammar", translator.grammar.clone()),
            ("--compiler", translator.compiler.clone()),
            ("--exec", translator.exec.clone()),
            (
                "--timeout",
                translator
                    .is_outside()
                    .then(|| humantime::format_duration(translator.timeout).to_string())
                    .filter(|time| time != "10s"),
            ),
            ("--word", generation.word.bits().map(|bits| bits.to_string())),
            (
                "--faults",
                generation
                    .faults
                    .map(|faults| if faults == Faults::Same { "same" } else { "ignore" }.into()),
            ),
        ];
        let aliases =
            translator.alias.iter().map(|(from, to)| ("--alias", Some(format!("{from}={to}"))));
        let pairs = valued
            .into_iter()
            .chain(aliases)
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        pairs.flatten().chain(generation.ill_formed.then(|| "--ill-formed".into())).collect()
    }
}
