//! The commands that try many programs: `test`, `shrink`, `generate`, `mutate` and `merge`.

use crate::arguments::{Comparison, Generate, Merge, Mutate, Reports, Shrink, Test};
use crate::console::{self, Progress};
use crate::translators::{INTERRUPTED, terms};
use crate::{Done, config, sources};
use faithful::{
    Back, Campaign, Cases, Error, Finding, Folder, Front, Harness, Observer, Options, Pipeline,
    Report, Subject, files,
};
use std::hash::{BuildHasher, RandomState};
use std::io::Read;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const DEFAULT_PROGRAMS: u64 = 10_000;
/// No generator reads more of a fuzzer's input than this.
const MAX_ARTIFACT: u64 = 16 << 20;

/// Short enough to type, and exact in any JSON reader.
fn random_seed() -> u64 {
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
        let paths = sources::programs_of(&test.paths, &subject.profile())?;
        if paths.is_empty() {
            return Err(Error::Usage(format!(
                "{}: there is no .{extension} file in it",
                test.paths[0].display()
            )));
        }
        let read = |path: &std::path::PathBuf| {
            sources::read_case(subject, path, test.input.as_deref(), &test.common.generation)
        };
        Cases::Given(paths.iter().map(read).collect::<Result<_, _>>()?)
    };
    let mut campaign = Campaign::new(cases);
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

/// Puts each finding on disk as it arrives. A failure to write does not stop the campaign.
struct Recorder {
    progress: Progress,
    disk: Mutex<(Folder, Option<Error>)>,
}

impl Recorder {
    fn write(&self, write: impl FnOnce(&mut Folder) -> Result<(), Error>) {
        let (folder, error) = &mut *self.disk.lock().unwrap_or_else(PoisonError::into_inner);
        *error = error.take().or(write(folder).err());
    }
}

impl Observer for Recorder {
    fn begin(&self, cases: Option<u64>) {
        self.progress.begin(cases);
    }

    fn advance(&self, cases: u64) {
        self.progress.advance(cases);
    }

    fn found(&self, report: &mut Report, index: usize) {
        self.progress.0.set_message(format!("{} finding(s)", report.findings.len()));
        self.write(|folder| {
            folder.write_finding(report, index).and_then(|()| folder.write_report(report))
        });
    }

    fn withdrawn(&self, finding: &Finding) {
        self.write(|folder| folder.remove_finding(finding));
    }
}

fn compare(subject: Subject, campaign: Campaign, common: &Comparison) -> Done {
    let options = common.generation.options(subject, Some(&common.translator))?;
    let sides = common.translator.build(subject)?;
    let (mut campaign, started): (Campaign, _) = (campaign, Instant::now());
    if let Cases::Random { .. } = campaign.cases {
        let is_late = || campaign.time.is_some_and(|time| started.elapsed() > time);
        console::prepare(subject, &options, &|| INTERRUPTED.load(Ordering::Relaxed) || is_late())?;
        campaign.time = campaign.time.map(|time| time.saturating_sub(started.elapsed()));
    }
    let harness = sides.harness(options)?;
    (campaign.threads, campaign.interrupted) = (common.j.unwrap_or(0), Some(&**INTERRUPTED));
    campaign.shrink_time = common.no_shrink.then_some(Duration::ZERO).or(common.shrink_time);
    let folder = Folder::new(
        common.out.as_deref().unwrap_or(Path::new("faithful-out")),
        reproducing_arguments(common),
    )
    .of_language(subject.profile().argument());
    let recorder = Recorder { progress: Progress::new(), disk: Mutex::new((folder, None)) };
    let report = harness.run(&campaign, &recorder)?;
    // A run that started again may have left a report of its first try.
    if common.out.is_some() || !report.findings.is_empty() || !report.advice.is_empty() {
        recorder.write(|folder| folder.write_report(&report));
    }
    drop(recorder.progress);
    let passed = publish(&report, &common.reports)?;
    recorder.disk.into_inner().unwrap_or_else(PoisonError::into_inner).1.map_or(Ok(()), Err)?;
    if report.interrupted && report.failed == 0 {
        return Err(Error::Usage("the run was interrupted before it had shown anything".into()));
    }
    Ok(passed)
}

fn reproducing_arguments(common: &Comparison) -> Vec<String> {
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
    let printed = console::print(if reports.json { report.json() } else { report.to_string() });
    report.warnings().into_iter().for_each(console::note);
    let junit = reports.junit.as_ref().map_or(Ok(()), |path| files::write(path, report.junit()));
    let html = reports.html.as_ref().map_or(Ok(()), |path| files::write(path, report.html()));
    printed.and(junit).and(html).map(|()| report.passed())
}

pub fn generate(generate: &Generate) -> Done {
    let subject = Subject::named(&generate.lang)?;
    let (options, seed) =
        (generate.generation.options(subject, None)?, generate.seed.unwrap_or_else(random_seed));
    console::prepare(subject, &options, &|| false)?;
    std::fs::create_dir_all(&generate.out).map_err(Error::on(&generate.out))?;
    for index in 0..generate.n {
        let (sample, stem) =
            (subject.case(seed, index, &options), generate.out.join(format!("case-{index:06}")));
        files::write_program(&stem, subject.profile().extension, sample.text())?;
        files::write(&stem.with_extension("in"), sample.input())?;
    }
    let out = generate.out.display().to_string();
    match generate.json {
        true => console::print_json(
            &serde_json::json!({"language": generate.lang, "seed": seed, "cases": generate.n, "path": out}),
        )?,
        false => console::print(format!("{} cases of seed {seed} are in {out}\n", generate.n))?,
    }
    Ok(true)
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
    match harness.mutate(mutate.seed, mutate.n, mutate.j.unwrap_or(0), &Progress::new())? {
        Ok(mutants) if mutate.json => console::print_json(&mutants).map(|()| true),
        Ok(mutants) => console::print(mutants.to_string()).map(|()| true),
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
