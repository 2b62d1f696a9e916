//! The `generate` command.

use crate::arguments::{Faults, Generate};
use crate::campaigns::random_seed;
use crate::{Done, console};
use faithful::reference::Settings;
use faithful::{
    Back, Cover, Ending, Error, Front, Harness, Observed, Options, Outcome, Pipeline, Sample,
    Stated, Subject, files,
};
use std::path::Path;

/// No generated program needs more.
const STEPS: u64 = 1_000_000;

pub fn generate(generate: &Generate) -> Done {
    let (subject, mut generation) = (Subject::named(&generate.lang)?, generate.generation.clone());
    if generate.expected {
        if subject.profile().observed == Observed::Legality
            || generation.ill_formed
            || generation.syntax_errors
        {
            return Err(Error::Usage(
                "`--expected` is for programs that run, and so for none that are ill formed".into(),
            ));
        }
        // Graders compare the words of an error, which no definition fixes.
        generation.faults.get_or_insert(Faults::Ignore);
    }
    let (options, seed) =
        (generation.options(subject, None)?, generate.seed.unwrap_or_else(random_seed));
    crate::warnings::of_generation(subject, &generation);
    console::prepare(subject, &options, &|| false)?;
    std::fs::create_dir_all(&generate.out).map_err(Error::on(&generate.out))?;

    let case = |index| {
        let sample = subject.case(seed, index, &options);
        let outcome = if generate.expected { Some(outcome_of(&sample, &options)?) } else { None };
        Some((index, sample, outcome))
    };
    let (mut cases, mut cover): (Box<dyn Iterator<Item = _>>, _) =
        (Box::new((0..generate.n).filter_map(case)), None);
    if generate.cover {
        let all: Vec<_> = cases.collect();
        let found =
            cover_of(subject, &options, &all.iter().map(|own| own.1.clone()).collect::<Vec<_>>())?;
        let kept: Vec<_> = found.kept.iter().map(|&nth| all[nth].clone()).collect();
        (cases, cover) = (Box::new(kept.into_iter()), Some(found));
    }
    let mut count = 0;
    for (index, sample, outcome) in cases {
        write(subject, &generate.out.join(format!("case-{index:06}")), &sample, outcome.as_ref())?;
        count += 1;
    }

    let out = generate.out.display().to_string();
    if generate.json {
        let mut summary = serde_json::json!({"language": generate.lang, "seed": seed, "cases": count, "path": out});
        if let Some(cover) = cover {
            (summary["mutants"], summary["caught"]) = (cover.mutants.into(), cover.caught.into());
        }
        return console::print_json(&summary).map(|()| true);
    }
    let note = match cover {
        Some(cover) => format!(
            "; they catch {} of {} mutants, as all {} do",
            cover.caught, cover.mutants, generate.n
        ),
        None if count < generate.n => {
            format!("; {} that do not halt are left out", generate.n - count)
        }
        None => String::new(),
    };
    console::print_text(format!("{count} cases of seed {seed} are in {out}{note}\n")).map(|()| true)
}

/// `None` unless it halts.
fn outcome_of(sample: &Sample, options: &Options) -> Option<Outcome> {
    let (settings, mut output) =
        (Settings { steps: Some(STEPS), word_bits: options.word_bits, strict: true }, Vec::new());
    let ending = sample.run(&settings, &mut output).ok()?.ending;
    Some(Outcome::of_reference(output, ending)).filter(|own| own.ending == Ending::Halt)
}

fn cover_of(subject: Subject, options: &Options, samples: &[Sample]) -> Result<Cover, Error> {
    let grammar = files::load_grammar(subject.profile().argument())?;
    let pipeline = match grammar.machine() {
        None if grammar.has_run_rules() => Pipeline::new(Front::Nothing, Back::Rules(subject)),
        _ => Pipeline::from(grammar),
    };
    Harness::new(subject, &pipeline, options.clone())?.cover(samples)
}

fn write(
    subject: Subject,
    stem: &Path,
    sample: &Sample,
    outcome: Option<&Outcome>,
) -> Result<(), Error> {
    let profile = &subject.profile();
    let commented = outcome.and_then(|own| Stated::commented(sample.text(), own, profile));
    files::write_program(stem, profile.extension, commented.as_deref().unwrap_or(sample.text()))?;
    files::write(&stem.with_extension("in"), sample.input())?;
    match outcome {
        Some(outcome) => files::write(&stem.with_extension("out"), Stated::file(outcome, profile)),
        // One that an earlier run has left would be taken for this program's.
        None => Ok(_ = std::fs::remove_file(stem.with_extension("out"))),
    }
}
