//! Says so when an option can have no effect, so that nobody thinks that something was tested.

use crate::arguments::{DEFAULT_TIMEOUT, Generation, Test, TranslatorOptions};
use crate::translators::is_sysy;
use crate::{config, console};
use faithful::compiler::Machine;
use faithful::{Observed, Subject};

fn say_of<'a>(all: impl IntoIterator<Item = (bool, &'a str, &'a str)>) {
    for (_, option, reason) in all.into_iter().filter(|own| own.0) {
        console::note(format!("warning: `{option}` has no effect, since {reason}"));
    }
}

pub fn of_generation(subject: Subject, generation: &Generation) {
    let profile = subject.profile();
    let has_words = matches!(profile.machine, Some(Machine::Accumulator | Machine::Stack));
    say_of([
        (
            generation.ill_formed && !subject.has_conditions(),
            "--ill-formed",
            "every program that parses is legal in this language",
        ),
        (
            generation.word.bits().is_some() && !has_words,
            "--word",
            "this language has no integers of a width that can be chosen",
        ),
        (
            generation.faults.is_some() && profile.observed == Observed::Legality,
            "--faults",
            "programs of this language do not run",
        ),
    ]);
    for feature in generation.with.iter().filter(|own| generation.without.contains(own)) {
        say_of([(true, &*format!("--with {feature}"), "`--without` names that feature too")]);
    }
}

pub fn of_translator(subject: Subject, translator: &TranslatorOptions) {
    let (is_inside, no_command) = (!translator.is_outside(), "no outside command is run");
    let has_no_machine = !translator.exec.is_empty()
        || translator.link.is_some()
        || translator.target.is_some()
        || is_sysy(subject);
    say_of([
        (is_inside && translator.timeout != DEFAULT_TIMEOUT, "--timeout", no_command),
        (is_inside && translator.memory.is_some(), "--memory", no_command),
        (
            has_no_machine && !translator.alias.is_empty(),
            "--alias",
            "the code does not run on a machine with mnemonics",
        ),
    ]);
}

pub fn of_test(test: &Test) {
    let (is_random, given) = (
        test.paths.is_empty() && test.exhaustive.is_none(),
        "the programs are not generated at random",
    );
    let is_named = test.common.config.is_none() && test.lang.is_some();
    let generation = &test.common.generation;
    say_of([
        (!is_random && test.seed.is_some() && is_named, "--seed", given),
        (!is_random && generation.scale.is_some() && is_named, "--scale", given),
        (!is_random && test.avoid_known && is_named, "--avoid-known", given),
        (
            test.avoid_known && !test.keep_going && test.known.is_empty(),
            "--avoid-known",
            "the run stops at the first finding without `--keep-going`",
        ),
        (
            test.avoid_known && test.common.no_shrink && test.known.is_empty(),
            "--avoid-known",
            "a finding that is not shrunk has no pattern",
        ),
    ]);
}

/// A command that names its language or its program does not read the file by itself.
pub fn of_unused_config(translator: &TranslatorOptions, is_read: bool) {
    if let Some(path) = config::nearest().filter(|_| !is_read && !translator.names_one()) {
        let path = path.display();
        console::note(format!(
            "warning: the built-in grammar is under test, not the translator in {path}; for that, add `--config {path}`"
        ));
    }
}
