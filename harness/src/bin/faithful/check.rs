//! The `check` command.

use crate::arguments::Check;
use crate::{Done, console};
use faithful::compiler::derived::BROKEN_RULE;
use faithful::compiler::{Class, Grammar, Remark, builtin};
use faithful::reference::ErrorKind;
use faithful::{Error, Options, Subject, files, show_remark};
use serde_json::json;
use std::path::PathBuf;

pub fn check(check: &Check) -> Done {
    let (program, name) = (&check.program, check.program.name());
    let is_grammar =
        program.lang.is_none() && (name.ends_with(".ag") || builtin::find(&name).is_ok());
    if is_grammar {
        return match files::load_grammar(&name) {
            Ok(_) if check.generation => health(&name, &check.seeds, check.json),
            Ok(grammar) => describe(&grammar, check).map(|()| true),
            Err(errors @ Error::IllFormed(_)) => verdict(&name, Some(errors), check.json),
            Err(other) => Err(other),
        };
    }
    let (text, subject) = (program.text()?, program.subject()?);
    let errors = match subject.parse(&text, "") {
        Ok(sample) => [sample.check(), check.dialect.transgressions(subject, &sample)?].concat(),
        Err(error) => vec![error],
    };
    match errors.first().map(|error| error.kind) {
        Some(ErrorKind::TooDeep) => Err(Error::in_program(&name, &text, errors)),
        found => verdict(&name, found.map(|_| Error::in_program(&name, &text, errors)), check.json),
    }
}

fn health(name: &str, seeds: &[PathBuf], as_json: bool) -> Done {
    let subject = match Subject::defined(name) {
        Err(errors @ Error::IllFormed(_)) => return verdict(name, Some(errors), as_json),
        subject => subject?,
    };
    let mut options = Options::default();
    options.seeds = crate::sources::read_seeds(subject, seeds)?.into();
    match console::prepare(subject, &options, &|| false) {
        Err(Error::IllFormed(errors)) if !errors.contains(BROKEN_RULE) => {
            return verdict(name, Some(Error::IllFormed(errors)), as_json);
        }
        prepared => prepared?,
    }
    let (features, health) =
        (subject.profile().features, subject.health(&options).expect("it is defined"));
    if as_json {
        let advice: Vec<String> =
            health.advice.iter().map(|remark| show_remark("warning", remark)).collect();
        let place = |own: &Remark| json!({"file": own.file.name, "line": own.line(), "message": own.problem.message});
        console::print_json(&json!({
            "file": name, "ok": true, "errors": null, "features": features, "warnings": advice,
            "programs": health.programs, "tokens": health.tokens, "legal": health.grown,
            "ended": health.ended, "conclusive": health.conclusive, "printing": health.printing,
            "branches": health.branches, "tested": health.branches - health.untested.len(),
            "untested": health.untested.iter().map(place).collect::<Vec<_>>(),
        }))?;
    } else {
        let untested: String =
            health.untested.iter().map(|own| show_remark("not tested", own) + "\n\n").collect();
        console::print_text(format!("{untested}features: {}\n{health}\n", features.join(" ")))?;
    }
    Ok(true)
}

fn verdict(name: &str, errors: Option<Error>, as_json: bool) -> Done {
    match (&errors, as_json) {
        (_, true) => console::print_json(
            &json!({"file": name, "ok": errors.is_none(), "errors": errors.as_ref().map(Error::to_string)}),
        )?,
        (Some(errors), false) => console::note(errors),
        (None, false) => console::print_text(format!("{name}: well formed\n"))?,
    }
    Ok(errors.is_none())
}

fn describe(grammar: &Grammar, check: &Check) -> Result<(), Error> {
    let name = &grammar.source().name;
    let place = |remark: &Remark| {
        format!("{}:{}: {}", remark.file.name, remark.line(), remark.problem.message)
    };
    let (class, because) = match grammar.class() {
        Class::SAttributed => ("S-attributed", None),
        Class::LAttributed(rule) => ("L-attributed", Some(place(&rule))),
        Class::Neither(rule) => ("neither S-attributed nor L-attributed", Some(place(&rule))),
    };
    let scheme = check.scheme.then(|| grammar.scheme());
    if scheme == Some(None) {
        return Err(Error::Usage(format!(
            "only an L-attributed grammar has a translation scheme, and at {}",
            because.unwrap_or_default()
        )));
    }
    let (warnings, conflicts) =
        (grammar.warnings(), grammar.conflicts().iter().map(place).collect::<Vec<_>>());
    if check.json {
        let attributes = grammar.attribute_table().into_iter();
        return console::print_json(&json!({
            "file": name, "ok": true, "errors": null, "class": class, "because": because, "ordered": grammar.is_ordered(),
            "warnings": warnings.iter().map(place).collect::<Vec<_>>(), "conflicts": conflicts, "scheme": scheme,
            "attributes": attributes.map(|[symbol, down, up]| json!({"symbol": symbol, "inherited": down, "synthesized": up})).collect::<Vec<_>>(),
        }));
    }
    warnings.iter().for_each(|warning| console::note(show_remark("warning", warning) + "\n"));
    let order = if grammar.is_ordered() {
        "one fixed plan evaluates it"
    } else {
        "each tree is evaluated by its dependency graph"
    };
    let mut text = format!("{name}: not circular; {order}\nclass: {class}\n");
    text.extend(because.map(|because| format!("  because at {because}\n")));
    text += &format!(
        "{} conflict(s){}\n",
        conflicts.len(),
        if conflicts.is_empty() { "" } else { ", where the parser tries each action" }
    );
    text.extend(conflicts.iter().map(|conflict| format!("  {conflict}\n")));
    text.extend(check.attributes.then(|| table(grammar)));
    text.extend(scheme.flatten().map(|scheme| format!("\n{scheme}")));
    console::print_text(text)
}

fn table(grammar: &Grammar) -> String {
    let rows: Vec<[String; 3]> = [["symbol", "inherited", "synthesized"].map(String::from)]
        .into_iter()
        .chain(grammar.attribute_table())
        .collect();
    let [first, second] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |[symbol, down, up]: &[String; 3]| {
        format!("\n{symbol:first$}  {down:second$}  {up}").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<String>() + "\n"
}
