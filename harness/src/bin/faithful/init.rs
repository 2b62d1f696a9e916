//! The `init` command.

use crate::arguments::{Generation, Init, TranslatorOptions};
use crate::translators::{is_sysy, terms};
use crate::{Done, config, console};
use faithful::compiler::Machine;
use faithful::{
    Error, Harness, Kind, Options, Sample, Subject, Survey, Target, Trouble, Verdict, files,
};
use std::path::Path;
use toml::Value;

/// How many small programs settle the target, and whether layout matters.
const PROBES: u64 = 8;
/// What a first run tries: a minute or two with a real compiler.
const PROGRAMS: i64 = 500;
/// A compiler that breaks the ABI in every program is not set up wrongly: that is for `test` to report.
const ABI: &str = "abi";

pub fn init(Init { lang, force, mut translator, mut generation }: Init) -> Done {
    let subject = Subject::named(&lang)?;
    crate::logging::start(&translator.logging)?;
    if Path::new(config::FILE).exists() && !force {
        return Err(Error::Usage(format!("{} exists; `--force` overwrites it", config::FILE)));
    } else if !translator.names_one() {
        return Err(Error::Usage(
            "say what is under test, with `--compiler`, `--exec` or `--grammar`".into(),
        ));
    }
    let is_unsettled =
        translator.target.is_none() && translator.link.is_none() && translator.exec.is_empty();
    if is_sysy(subject) && !translator.compiler.is_empty() && is_unsettled {
        find_target(subject, &mut translator, &generation)?;
    }

    let sides = translator.build(subject)?;
    // Whether there are floats is for the translator to show, and not for its target.
    let mut options = generation
        .options(subject, Some(&TranslatorOptions { target: None, ..translator.clone() }))?;
    console::prepare(subject, &options, &|| false)?;
    options.without.extend(subject.profile().features.contains(&ABI).then(|| ABI.into()));
    let agreed = |options: &Options| agreements(subject, &sides.harness(options.clone())?, options);
    if !options.ignore_layout {
        let exact = agreed(&options)?;
        options.ignore_layout = true;
        options.ignore_layout = exact < PROBES && agreed(&options)? > exact + 1;
        translator.ignore_layout = options.ignore_layout;
    }
    let (harness, smallest) = (sides.harness(options.clone())?, subject.generate(&[], &options));
    if let Verdict::Failed(how) = harness.judge(&smallest)?
        && agreed(&options)? == 0
    {
        return Err(set_up_wrongly(&smallest, &how.to_string()));
    }

    let survey = harness.survey()?;
    (generation.dialect.edition, generation.dialect.stage) =
        (survey.edition.map(Into::into), survey.stage.map(Into::into));
    generation.without.extend(survey.lacks.iter().map(|(feature, ..)| feature.to_string()));
    files::write(Path::new(config::FILE), file(&lang, &translator, &generation, &survey))?;
    console::print_text(summary(&translator, &survey)).map(|()| true)
}

fn set_up_wrongly(smallest: &Sample, reason: &str) -> Error {
    let program = smallest.text().trim_end();
    Error::Usage(format!(
        "the translator fails even on this program, so it is probably set up wrongly\n{program}\n{reason}"
    ))
}

fn agreements(subject: Subject, harness: &Harness, options: &Options) -> Result<u64, Error> {
    let mut small = options.clone();
    small.scale = 0.2;
    let verdicts = (0..PROBES).map(|seed| harness.judge(&subject.case(seed, u64::MAX, &small)));
    verdicts.map(|verdict| Ok(u64::from(verdict? == Verdict::Agreed))).sum()
}

/// Looks at a translation, and where that leaves a choice, takes the target on which most programs run.
fn find_target(
    subject: Subject,
    translator: &mut TranslatorOptions,
    generation: &Generation,
) -> Result<(), Error> {
    let first =
        TranslatorOptions { compiler: translator.compiler[..1].to_vec(), ..translator.clone() }
            .build(subject)?;
    let mut options = generation.options(subject, None)?;
    let (mut session, smallest) = (first.translator.session(), subject.generate(&[], &options));
    match session.translate(smallest.text()) {
        Err(Trouble::Abort(error)) => return Err(error),
        Err(Trouble::Failed(kind, outcome)) => {
            return Err(set_up_wrongly(
                &smallest,
                format!("{kind}: {}\n{}", outcome.detail, session.messages()).trim_end(),
            ));
        }
        _ => {}
    }

    let (code, mut best) = (session.listing(), None);
    options.without.extend(["floats".into(), ABI.into()]);
    for target in Target::like(&code) {
        let sides = TranslatorOptions { target: Some(target.name.into()), ..translator.clone() }
            .build(subject)?;
        let agreed = agreements(subject, &sides.harness(options.clone())?, &options)?;
        best = best.filter(|&(most, _)| most >= agreed).or(Some((agreed, target)));
    }
    translator.target = best.map(|(_, target)| target.name.into());
    if best.is_some() || Machine::of_listing(&code) == Machine::ThreeAddress {
        return Ok(());
    }
    let beginning: Vec<&str> = code.lines().take(10).collect();
    Err(Error::Usage(match &beginning[..] {
        [] => "the compiler wrote no text to {out} or to standard output; if it makes an executable, add `--exec {out}`".into(),
        _ => format!("this translation is for no known target; give `--target`, or `--link` and `--exec`\n{}", beginning.join("\n")),
    }))
}

fn file(
    lang: &str,
    translator: &TranslatorOptions,
    generation: &Generation,
    survey: &Survey,
) -> String {
    let value = |(key, mut values): (&'static str, Vec<String>)| match values.len() {
        1 if values[0].is_empty() => (key, Value::Boolean(true)),
        1 if !key.starts_with("with") => (key, Value::String(values.remove(0))),
        _ => (key, Value::from(values)),
    };
    let campaign = [
        generation.scale.map(|scale| ("scale", Value::from(scale))),
        survey.needs_one_thread.then_some(("jobs", Value::Integer(1))),
        Some(("n", Value::Integer(PROGRAMS))),
        Some(("keep-going", Value::Boolean(true))),
        Some(("avoid-known", Value::Boolean(true))),
    ];
    let entries = [("lang", Value::from(lang))]
        .into_iter()
        .chain(terms(translator, generation).into_iter().map(value));
    let lines = entries
        .chain(campaign.into_iter().flatten())
        .map(|(key, value)| format!("{key} = {value}\n"));
    lines.fold(
        "# The options of `faithful test`, by their long names. A flag wins over its key.\n"
            .to_owned(),
        |text, line| text + &line,
    )
}

fn summary(translator: &TranslatorOptions, survey: &Survey) -> String {
    let facts = [
        ("target", translator.target.as_deref()),
        ("edition", survey.edition),
        ("stage", survey.stage),
    ];
    let mut text: String =
        facts.iter().filter_map(|(name, value)| Some(format!("{name}: {}\n", (*value)?))).collect();
    for (feature, probe, how) in &survey.lacks {
        let hint = if how.kind == Kind::Rejected { "" } else { "; that may be a bug" };
        text += &format!(
            "lacks {feature}, which is switched off{hint}\n    on {:?}\n    {how}\n",
            probe.text()
        );
    }
    for (feature, probe, how) in &survey.doubts {
        text += &format!(
            "fails on {feature} in a way that looks like a bug, so that stays on; `--without {feature}` hides it\n    on {:?}\n    {how}\n",
            probe.text()
        );
    }
    text.extend(
        translator
            .ignore_layout
            .then_some("lays its output out in its own way, so only the words are compared\n"),
    );
    text.extend(survey.needs_one_thread.then_some(
        "fails when two runs overlap, as if it wrote a file of a fixed name, so it gets `-j 1`\n",
    ));
    text + &format!("wrote {}; now run `faithful test`\n", config::FILE)
}
