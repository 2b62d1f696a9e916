//! The `list` command.

use crate::{Done, console};
use faithful::compiler::builtin;
use faithful::{Error, Observed, Profile, Subject, Subset, Target};

pub fn list(grammar: Option<&str>) -> Done {
    console::print(match grammar {
        Some("sysy.h") => faithful::SYSY_HEADER.to_owned(),
        Some("sysy-declarations.h") => faithful::SYSY_DECLARATIONS.to_owned(),
        Some(name) => builtin::find(name).map_err(Error::Usage)?.text,
        None => overview()?,
    })?;
    Ok(true)
}

fn overview() -> Result<String, Error> {
    let mut subjects = Subject::all().to_vec();
    for name in Subject::built_in_definitions() {
        subjects.push(Subject::named(name)?);
    }
    let mut grammars: Vec<(&str, &str)> = builtin::all().collect();
    let mut sections = Vec::new();
    // A grammar is named after its language, and the longer name has the first claim.
    for profile in subjects.iter().rev().map(|subject| subject.profile()) {
        let own: String = grammars
            .extract_if(.., |(name, _)| name.starts_with(profile.name))
            .map(entry)
            .collect();
        sections.push(format!(
            "{} (.{})\n{}  grammars:\n{own}\n",
            profile.name,
            profile.extension,
            choices(&profile)
        ));
    }
    Ok(sections
        .into_iter()
        .rev()
        .chain(["examples\n".into()])
        .chain(grammars.into_iter().map(entry))
        .collect())
}

/// What the options may name.
fn choices(profile: &Profile) -> String {
    let names = |subsets: &[Subset]| subsets.iter().map(|subset| subset.name).collect();
    let targets = Target::ALL
        .iter()
        .filter(|_| profile.observed == Observed::Process && profile.definition.is_none())
        .map(|target| target.name);
    let lists: [(&str, Vec<&str>); 5] = [
        ("features", profile.features.to_vec()),
        ("off unless --with names them", profile.optional.to_vec()),
        ("editions", names(profile.editions)),
        ("stages", names(profile.stages)),
        ("targets", targets.collect()),
    ];
    lists
        .iter()
        .filter(|(_, list)| !list.is_empty())
        .map(|(title, list)| format!("  {title}: {}\n", list.join(", ")))
        .collect()
}

/// A grammar's first line says what it is.
fn entry((name, text): (&str, &str)) -> String {
    format!("    {name:32}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
}
