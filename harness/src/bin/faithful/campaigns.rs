//! The commands that try many programs on one translator: `test`, `shrink`, `mutate` and `merge`.

use crate::arguments::{Comparison, Merge, Mutate, Reports, Shrink, Test};
use crate::progress::Progress;
use crate::recorder::Recorder;
use crate::signals::{INTERRUPTED, is_interrupted};
use crate::translators::terms;
use crate::{Done, config, console, sources, warnings};
use faithful::{
    Back, Campaign, Cases, Error, Folder, Front, Harness, Options, Pipeline, Report, Subject, files,
};
use std::hash::{BuildHasher, RandomState};
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

const DEFAULT_PROGRAMS: u64 = 10_000;
/// No generator reads more of a fuzzer's input than this.
const MAX_ARTIFACT: u64 = 16 << 20;

/// Short enough to type, and exact in any JSON reader.
pub fn random_seed() -> u64 {
    RandomState::new().hash_one(0) % 1_000_000_000
}

pub fn test(test: &Test) -> Done {
    let unnamed = || {
        Error::Usage(format!(
            "name a language, or run `faithful init` to write a {} that has `lang`",
            config::FILE
        ))
    };
    let subject = Subject::named(test.lang.as_deref().ok_or_else(unnamed)?)?;
    let cases = if let Some(nodes) = test.exhaustive {
        Cases::Exhaustive(nodes)
    } else if test.paths.is_empty() {
        let count = test.n.unwrap_or(if test.time.is_some() { u64::MAX } else { DEFAULT_PROGRAMS });
        Cases::Random { seed: test.seed.unwrap_or_else(random_seed), count }
    } else {
        let extension = subject.profile().extension;
        let paths = sources::suite_of(&test.paths, subject)?;
        if paths.is_empty() {
            return Err(Error::Usage(format!(
                "{}: there is no .{extension} file in it",
                test.paths[0].display()
            )));
        }
        let read = |path: &std::path::PathBuf| {
            let (input, generation) = (test.input.as_deref(), &test.common.generation);
            sources::read_from_suite(
                subject,
                path,
                input,
                generation,
                test.paths.contains(path) && paths.len() == 1,
            )
        };
        Cases::Given(paths.iter().map(read).collect::<Result<_, _>>()?)
    };
    let stored =
        test.known.iter().map(|folder| Folder::findings_in(folder, subject.profile().name));
    let known = stored.collect::<Result<Vec<_>, _>>()?.concat();
    warnings::of_test(test);
    let mut campaign = Campaign::new(cases);
    (campaign.avoid_known, campaign.known) = (test.avoid_known, &known);
    (campaign.time, campaign.keep_going, campaign.coverage) = (test.time, test.keep_going, true);
    campaign.shard = test.shard.unwrap_or((0, 1));
    compare(subject, campaign, &test.common)
}

pub fn shrink(shrink: &Shrink) -> Done {
    let (path, generation) = (&shrink.program.file, &shrink.common.generation);
    let subject =
        shrink.fuzz_input.as_deref().map_or_else(|| shrink.program.subject(), Subject::named)?;
    let case = if shrink.fuzz_input.is_some() {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_ARTIFACT).read_to_end(&mut bytes))
            .map_err(Error::on(path))?;
        (shrink.program.name(), subject.generate(&bytes, &Options::default()))
    } else {
        sources::read_case(subject, path, shrink.input.as_deref(), generation)?
    };
    let passed = compare(subject, Campaign::new(Cases::Given(vec![case])), &shrink.common)?;
    if passed {
        console::note("the two sides agree on this program, so there is nothing to shrink");
    }
    Ok(passed)
}

/// Sets what the options say of threads and of shrinking.
pub fn configure(campaign: &mut Campaign, common: &Comparison) {
    (campaign.threads, campaign.interrupted) = (common.j.unwrap_or(0), Some(&**INTERRUPTED));
    campaign.shrink_time = common.no_shrink.then_some(Duration::ZERO).or(common.shrink_time);
}

fn compare(subject: Subject, campaign: Campaign, common: &Comparison) -> Done {
    crate::logging::start(&common.translator.logging)?;
    let options = common.generation.options(subject, Some(&common.translator))?;
    let sides = common.translator.build(subject)?;
    warnings::of_unused_config(&common.translator, common.config.is_some());
    warnings::of_generation(subject, &common.generation);
    warnings::of_translator(subject, &common.translator);
    let (mut campaign, started): (Campaign, _) = (campaign, Instant::now());
    if let Cases::Random { .. } = campaign.cases {
        let is_late = || campaign.time.is_some_and(|time| started.elapsed() > time);
        console::prepare(subject, &options, &|| is_interrupted() || is_late())?;
        campaign.time = campaign.time.map(|time| time.saturating_sub(started.elapsed()));
    }
    let harness = sides.harness(options)?;
    configure(&mut campaign, common);
    let out = common.out.as_deref().unwrap_or(Path::new("faithful-out"));
    let folder =
        Folder::new(out, reproducing_arguments(common)).of_language(subject.profile().argument());
    let recorder = Recorder::new(folder, false);
    let give_up = |report: &Report| {
        _ = publish(report, &common.reports);
        if report.failed > report.known { 1 } else { 2 }
    };
    let report = recorder.watch(|| harness.run(&campaign, &recorder), give_up)?;
    // A run that started again may have left a report of its first try.
    if common.out.is_some() || report.failed > 0 || report.interrupted || !report.advice.is_empty()
    {
        recorder.write(|folder| folder.write_report(&report));
    }
    let written = recorder.close();
    let passed = publish(&report, &common.reports)?;
    written?;
    if report.interrupted && report.failed == report.known {
        return Err(Error::Usage("the run was interrupted before it had shown anything".into()));
    }
    Ok(passed)
}

pub fn reproducing_arguments(common: &Comparison) -> Vec<String> {
    let words = |(name, values): (&'static str, Vec<String>)| {
        values.into_iter().flat_map(move |value| [format!("--{name}"), value])
    };
    terms(&common.translator, &common.generation)
        .into_iter()
        .flat_map(words)
        .filter(|word| !word.is_empty())
        .collect()
}

fn publish(report: &Report, reports: &Reports) -> Done {
    let printed = if reports.json {
        console::print(report.json())
    } else {
        console::print_text(report.to_string())
    };
    report.warnings().into_iter().for_each(console::note);
    let junit = reports.junit.as_ref().map_or(Ok(()), |path| files::write(path, report.junit()));
    let html = reports.html.as_ref().map_or(Ok(()), |path| files::write(path, report.html()));
    printed.and(junit).and(html).map(|()| report.passed())
}

pub fn mutate(mutate: &Mutate) -> Done {
    let grammar = files::load_grammar(&mutate.grammar)?;
    let built_in = grammar
        .language()
        .filter(|own| !grammar.has_run_rules() || Subject::built_in_definitions().contains(own))
        .and_then(|own| Subject::named(own).ok());
    let subject = match (&mutate.lang, built_in) {
        (Some(lang), _) => Subject::named(lang)?,
        // A file's run rules are measured with the programs that the same file gives.
        (None, Some(subject))
            if grammar.machine().is_some() || !mutate.grammar.ends_with(".ag") =>
        {
            subject
        }
        (None, _) => Subject::defined(&mutate.grammar)?,
    };
    if grammar.machine() == Some(faithful::compiler::Machine::Text) {
        return Err(Error::Usage("only a grammar for a built-in machine can be mutated".into()));
    }
    let pipeline = match grammar.machine() {
        None if grammar.has_run_rules() => {
            Pipeline::new(Front::Nothing, Back::Rules(Subject::defined(&mutate.grammar)?))
        }
        _ => Pipeline::from(grammar),
    };
    let mut options = mutate.generation.options(subject, None)?;
    options.ill_formed |=
        subject.profile().definition.is_some() && !matches!(pipeline.back, Back::Rules(_));
    console::prepare(subject, &options, &|| false)?;
    let harness = Harness::new(subject, &pipeline, options)?;
    match harness.mutate(mutate.seed, mutate.n, mutate.j.unwrap_or(0), &Progress::new(false))? {
        Ok(mutants) if mutate.json => console::print_json(&mutants).map(|()| true),
        Ok(mutants) => console::print_text(mutants.to_string()).map(|()| true),
        Err(report) => {
            console::note("the grammar fails before any fault is planted; mend that first");
            publish(&report, &Reports { json: mutate.json, junit: None, html: None })
        }
    }
}

pub fn merge(merge: &Merge) -> Done {
    let (mut report, _) = Report::merge(
        merge.folders.iter().map(|folder| Report::read(folder)).collect::<Result<_, _>>()?,
    )?;
    let written = Folder::new(&merge.out, Vec::new()).adopt(&mut report);
    let passed = publish(&report, &merge.reports)?;
    if merge.strict && !report.is_complete() {
        return written.and(Err(Error::Usage("the shards do not add up to one whole run".into())));
    }
    written.map(|()| passed)
}
