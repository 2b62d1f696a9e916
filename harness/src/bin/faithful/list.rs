//! The `list` command.

use crate::{Done, console};
use faithful::compiler::builtin;
use faithful::{Error, Subject};

pub fn list(grammar: Option<&str>) -> Done {
    console::print(match grammar {
        Some("sysy.h") => faithful::SYSY_HEADER.to_owned(),
        Some(name) => builtin::find(name).map_err(Error::Usage)?.text,
        None => overview(),
    })?;
    Ok(true)
}

fn overview() -> String {
    let mut grammars: Vec<(&str, &str)> = builtin::all().collect();
    let mut sections = Vec::new();
    // A grammar is named after its language, and the longer name has the first claim.
    for profile in Subject::all().iter().rev().map(|subject| subject.profile()) {
        let own: String = grammars
            .extract_if(.., |(name, _)| name.starts_with(profile.name))
            .map(entry)
            .collect();
        sections.push(format!(
            "{} (.{})\n  features: {}\n  grammars:\n{own}\n",
            profile.name,
            profile.extension,
            profile.features.join(", ")
        ));
    }
    sections
        .into_iter()
        .rev()
        .chain(["examples\n".into()])
        .chain(grammars.into_iter().map(entry))
        .collect()
}

/// A grammar's first line says what it is.
fn entry((name, text): (&str, &str)) -> String {
    format!("    {name:32}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
}
