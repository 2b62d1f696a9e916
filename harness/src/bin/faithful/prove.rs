//! The `prove` command.

use crate::arguments::Prove;
use crate::recorder::Recorder;
use crate::signals::{INTERRUPTED, is_interrupted};
use crate::translators::check_language;
use crate::{Done, console};
use faithful::{
    Campaign, Cases, Conclusion, Error, Folder, Harness, Options, Pipeline, Report, Shell, Solver,
    Subject, files,
};
use std::time::Duration;

/// For all the obligations of one production.
const SOLVER_TIME: Duration = Duration::from_secs(60);
/// A counterexample may have thousands of statements.
const SHRINK_TIME: Duration = Duration::from_secs(10);

pub fn prove(prove: &Prove) -> Done {
    let (subject, name) =
        (Subject::named(&prove.lang)?, prove.grammar.as_ref().unwrap_or(&prove.lang));
    let grammar = files::load_grammar(name)?;
    check_language(&grammar, subject)?;
    let (pipeline, mut options) = (Pipeline::from(grammar), Options::default());
    options.word_bits = prove.word.bits();
    let mut arguments = vec!["--grammar".to_owned(), name.clone()];
    arguments
        .extend(options.word_bits.into_iter().flat_map(|bits| ["--word".into(), bits.to_string()]));
    let harness = Harness::new(subject, &pipeline, options)?;

    let solver = Solver::new(Shell::new(&prove.solver, SOLVER_TIME, INTERRUPTED.clone()));
    let mut campaign = Campaign::new(Cases::Given(Vec::new()));
    (campaign.threads, campaign.shrink_time) = (prove.j.unwrap_or(0), Some(SHRINK_TIME));
    campaign.interrupted = Some(&**INTERRUPTED);
    let folder = Folder::new(&prove.out, arguments).of_language(subject.profile().argument());
    let recorder = Recorder::new(folder, true);
    let (proof, report) =
        recorder.watch(|| harness.prove(&solver, &campaign, &recorder), |_: &Report| 2)?;
    if let Some(report) = &report {
        recorder.write(|folder| folder.write_report(report));
    }
    let written = recorder.close();
    if prove.json { console::print_json(&proof) } else { console::print_text(proof.to_string()) }
        .and(written)?;
    match proof.result {
        Conclusion::Proved => Ok(true),
        Conclusion::Refuted => Ok(false),
        _ if is_interrupted() => Err(Error::Usage("interrupted".into())),
        _ => Err(Error::Usage(format!("{} is not proved", proof.grammar))),
    }
}
