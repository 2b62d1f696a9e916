//! Tests one submission. Whatever is wrong with it becomes its row's `problem`.

use super::PAGE;
use super::plan::{Plan, Stage};
use crate::arguments::{Comparison, TranslatorOptions};
use crate::campaigns::{configure, reproducing_arguments};
use crate::config::in_folder;
use crate::recorder::Recorder;
use crate::signals::is_interrupted;
use crate::translators::Sides;
use faithful::{Campaign, Cases, Error, Folder, Report, Row, files};
use std::path::Path;
use std::time::Instant;

/// A submission that hangs on so many programs is not waited for any longer.
const MAX_TIMEOUTS: u64 = 6;
const MAX_PROBLEM: usize = 300;

/// An error means that the results cannot be written.
pub fn grade(plan: &Plan, folder: &Path, out: &Path) -> Result<Row, Error> {
    let mut row = Row::default();
    row.submission = folder.display().to_string();
    if !folder.is_dir() {
        row.problem = "there is no such folder".into();
        return Ok(row);
    }
    let common = Comparison {
        translator: moved(&plan.grade.common.translator, folder),
        ..plan.grade.common.clone()
    };
    let sides = match common.translator.build(plan.subject) {
        Ok(sides) => sides,
        // Only a grammar is the submission's own. Any other mistake is in the options.
        Err(error) if common.translator.grammar.is_none() => return Err(error),
        Err(error) => {
            row.problem = one_line(&error.to_string());
            return Ok(row);
        }
    };
    let written = Folder::new(out, reproducing_arguments(&common))
        .of_language(plan.subject.profile().argument());
    let (recorder, mut reports, started) =
        (Recorder::new(written, true), Vec::<Report>::new(), Instant::now());
    for stage in &plan.stages {
        let mut campaign = Campaign::new(Cases::Random { seed: plan.seed, count: stage.programs });
        configure(&mut campaign, &common);
        (campaign.keep_going, campaign.known) = (true, &row.findings);
        campaign.time = plan.grade.time.map(|time| time.saturating_sub(started.elapsed()));
        campaign.max_timeouts = MAX_TIMEOUTS - reports.iter().map(|own| own.timeouts).sum::<u64>();
        let max_timeouts = campaign.max_timeouts;
        match run(&sides, stage, &campaign, &recorder) {
            Ok(report) => {
                row.problem = problem(&report, stage, max_timeouts)
                    .map_or_else(String::new, |own| one_line(&own));
                row.add(stage.name, &report);
                reports.push(report);
            }
            Err(error) => {
                row.problem = one_line(&error.to_string().replace(&entering(folder), ""));
            }
        }
        if !row.problem.is_empty() || is_interrupted() {
            break;
        }
    }
    if let Some(report) = Report::of_stages(reports, &row) {
        recorder.write(|folder| {
            folder.write_report(&report).and_then(|()| files::write(&out.join(PAGE), report.html()))
        });
        row.path = out.display().to_string();
    }
    recorder.close().map(|()| row)
}

fn run(
    sides: &Sides,
    stage: &Stage,
    campaign: &Campaign,
    recorder: &Recorder,
) -> Result<Report, Error> {
    let give_up = |_: &Report| {
        crate::console::note("error: interrupted; the same command goes on where this one stopped");
        2
    };
    let harness = sides.harness(stage.options.clone())?;
    recorder.watch(|| harness.run(campaign, recorder), give_up)
}

/// What makes a command run in a submission's folder.
fn entering(folder: &Path) -> String {
    in_folder(&std::path::absolute(folder).unwrap_or_else(|_| folder.into()), "")
}

/// The same translator, as it is in a submission's folder. The reference is the teacher's, and stays.
fn moved(translator: &TranslatorOptions, folder: &Path) -> TranslatorOptions {
    let mut moved = translator.clone();
    for command in moved.compiler.iter_mut().chain(&mut moved.link).chain(&mut moved.exec) {
        command.insert_str(0, &entering(folder));
    }
    if let Some(file) = moved.grammar.as_mut().filter(|own| own.ends_with(".ag")) {
        *file = folder.join(&file).display().to_string();
    }
    moved
}

fn problem(report: &Report, stage: &Stage, max_timeouts: u64) -> Option<String> {
    if report.cases == stage.programs && !report.fails_on_everything {
        return None;
    }
    Some(match report.findings.first().or(report.known_findings.first()) {
        Some(first) if report.fails_on_everything => {
            let said = [&first.actual.complaint, &first.actual.detail]
                .into_iter()
                .find(|own| !own.is_empty());
            format!(
                "it fails on every program ({}){}",
                first.kind,
                said.map_or(String::new(), |own| format!(": {own}"))
            )
        }
        _ if report.timeouts >= max_timeouts => {
            format!("it hangs on {MAX_TIMEOUTS} programs or more, so the rest were not tried")
        }
        _ => "its time ran out before every program was tried".into(),
    })
}

fn one_line(message: &str) -> String {
    let words = message.trim_start_matches("error: ").split_whitespace();
    words.collect::<Vec<_>>().join(" ").chars().take(MAX_PROBLEM).collect()
}
