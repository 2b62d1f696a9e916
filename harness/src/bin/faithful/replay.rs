//! The `replay` command.

use crate::arguments::Replay;
use crate::signals::INTERRUPTED;
use crate::{Done, config, console, sources};
use faithful::{Campaign, Cases, Error, Folder, Rate, Report, Subject};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A case that is not known to fail only sometimes must still pass so often.
const TRIES: u32 = 3;

pub fn replay(Replay { folder, lang, json, translator, generation, .. }: &Replay) -> Done {
    let folder = folder.as_deref().unwrap_or(Path::new("faithful-out"));
    if !translator.names_one() {
        return Err(Error::Usage(format!(
            "say what is under test, with `--compiler`, `--exec` or `--grammar`, or in {}; the commands stored in {} are never run",
            config::FILE,
            folder.display()
        )));
    }
    let Some((subject, paths)) = stored_cases(folder, lang.as_deref())? else {
        return summarise(Vec::new(), "", *json);
    };
    crate::logging::start(&translator.logging)?;
    let (sides, mut generation) = (translator.build(subject)?, generation.clone());
    let mut options = generation.options(subject, Some(translator))?;
    // What was found is replayed, whatever is generated today.
    (options.ill_formed, generation.ill_formed) = (true, true);
    (options.syntax_errors, generation.syntax_errors) = (true, true);
    (generation.dialect.edition, generation.dialect.stage) = (None, None);
    let harness = sides.harness(options)?;

    let replay = |path: &Path| -> Result<Report, Error> {
        let rate = path.parent().and_then(Folder::failure_rate);
        let case = sources::read_case(subject, path, None, &generation)?;
        let tries = rate.map_or(TRIES, Rate::tries_to_be_sure);
        let mut campaign = Campaign::new(Cases::Given(vec![case; tries as usize]));
        (campaign.threads, campaign.shrink_time, campaign.interrupted) =
            (1, Some(Duration::ZERO), Some(&**INTERRUPTED));
        let report = harness.run(&campaign, &())?;
        if report.interrupted { Err(Error::Usage("interrupted".into())) } else { Ok(report) }
    };
    let original_of = |case: &Path| {
        let is_pair = |own: &&PathBuf| is_called(own, "original") && own.parent() == case.parent();
        paths.iter().find(is_pair).filter(|_| is_called(case, "case"))
    };
    let originals: Vec<&PathBuf> = paths.iter().filter_map(|own| original_of(own)).collect();
    let mut results = Vec::new();
    for mut path in paths.iter().filter(|own| !originals.contains(own)) {
        let mut report = replay(path)?;
        // A finding is fixed only if the program that it was shrunk from passes too.
        if let Some(original) = original_of(path).filter(|_| report.passed()) {
            let second = replay(original)?;
            if second.failed > 0 {
                (path, report) = (original, second);
            }
        }
        if !json {
            console::print_text(format!("{}: {}\n", path.display(), verdict(&report)))?;
        }
        results.push(serde_json::json!({"file": path.display().to_string(), "fixed": report.passed(), "verdict": verdict(&report)}));
    }
    summarise(results, &sides.translator.describe(), *json)
}

fn is_called(path: &Path, stem: &str) -> bool {
    path.file_stem().is_some_and(|own| own == stem)
}

fn summarise(results: Vec<serde_json::Value>, translator: &str, json: bool) -> Done {
    let fixed = results.iter().filter(|result| result["fixed"] == true).count();
    match json {
        true => console::print_json(
            &serde_json::json!({"fixed": fixed, "cases": results, "translator": translator}),
        )?,
        false => {
            console::print(format!("{fixed} of {} fixed\n", results.len()))?;
            if !translator.is_empty() {
                console::note(format!("under test: {translator}"));
            }
        }
    }
    Ok(fixed == results.len())
}

fn verdict(report: &Report) -> String {
    match (report.findings.first(), &report.inconclusive_because) {
        (Some(finding), _) => format!("still fails, {}", finding.kind),
        (_, Some(reason)) => format!("inconclusive ({reason})"),
        _ => "fixed".into(),
    }
}

/// The minimal, original, similar and unexplained cases in a folder; none if it is that of a clean run.
fn stored_cases(
    folder: &Path,
    lang: Option<&str>,
) -> Result<Option<(Subject, Vec<PathBuf>)>, Error> {
    std::fs::read_dir(folder).map_err(Error::on(folder))?;
    let mut languages = Vec::new();
    let wanted = lang.map(Subject::named).transpose()?;
    let mut subjects = Subject::all().to_vec();
    subjects.splice(..0, wanted.filter(|own| own.profile().definition.is_some()));
    for name in Subject::built_in_definitions().iter().filter(|&&own| lang != Some(own)) {
        if !sources::programs_in(&[folder.to_owned()], name)?.is_empty() {
            subjects.push(Subject::named(name)?);
        }
    }
    for subject in subjects {
        let paths = sources::programs_of(&[folder.to_owned()], &subject.profile())?;
        languages.extend((!paths.is_empty()).then_some((subject, paths)));
    }
    let wanted = wanted.map(|subject| subject.profile().name);
    let chosen = languages.iter().position(|(subject, _)| Some(subject.profile().name) == wanted);
    let complaint = match (chosen, languages.len()) {
        (Some(chosen), _) => return Ok(Some(languages.swap_remove(chosen))),
        (_, 0) if Report::read(folder).is_ok_and(|report| report.failed == 0) => return Ok(None),
        (_, 0) => "there is no finding in it; for a language of your own, give `--lang FILE.ag`",
        (_, 1) => return Ok(languages.pop()),
        _ => "it has findings of several languages; name one with `--lang`",
    };
    Err(Error::Usage(format!("{}: {complaint}", folder.display())))
}
