//! Lays a built-in language's run rules and contracts over a grammar that translates it.

use crate::builtin;
use crate::grammar::Grammar;
use crate::load::merge::Definition;
use crate::model::Op;
use crate::notation::ast::Name;
use std::sync::Arc;

/// All that decides which programs a grammar reads, and as which trees.
fn syntax(definition: &Definition) -> impl PartialEq {
    let text = |name: &Name| name.text.clone();
    let sorted = |mut all: Vec<String>| {
        all.sort();
        all
    };
    let tokens =
        definition.tokens.iter().map(|own| format!("{} {}", own.name.text, own.pattern.text));
    (
        sorted(definition.productions.iter().map(|own| own.signature.clone()).collect()),
        sorted(tokens.collect()),
        sorted(definition.skips.iter().map(text).collect()),
        (definition.start.as_ref().map(text), definition.ignore_case),
        (definition.precedence.len(), definition.shifted.len()),
    )
}

/// The grammar with the meaning of `language`. Its own contracts take the place of that language's.
pub fn with_meaning(grammar: &Grammar, language: &str) -> Result<Grammar, String> {
    let lacks = |_| format!("there are no contracts for {language}");
    let overlay = builtin::find(&format!("{language}-proof")).map_err(lacks)?;
    let name = overlay.name.clone();
    let original = Grammar::load(overlay.clone(), &builtin::resolve)
        .map_err(|_| format!("{name} does not load"))?;
    if grammar.has_run_rules() {
        return Err(format!(
            "it has run rules of its own, so prove it as a language: `faithful prove {}`",
            grammar.source().name
        ));
    } else if syntax(&grammar.definition) != syntax(&original.definition) {
        return Err(format!(
            "its syntax is not that of {language}.ag, so the run rules of {name} may not fit it"
        ));
    }
    let (mut files, mut definition) = (grammar.files.clone(), grammar.definition.clone());
    let (contracts, variables) =
        (std::mem::take(&mut definition.contracts), definition.variables.take());
    files.push(Arc::new(overlay));
    let misfit = |message: &str| format!("the run rules of {name} do not fit it: {message}");
    definition
        .add_file(files.len() - 1, &files[files.len() - 1].text)
        .map_err(|flaw| misfit(&flaw.message))?;
    definition.contracts.extend(contracts);
    definition.variables = variables.or(definition.variables);
    let whole = Grammar::build(files, definition).map_err(|flaws| misfit(&flaws[0].message))?;

    // They use neither functions nor attributes, unless one of the grammar's has the name of something else.
    let runs = whole.model.productions.iter().flat_map(|own| own.runs.iter().flatten());
    let mut ops = runs.chain(&whole.model.meaning.procedures).flat_map(|own| own.op.descendants());
    if ops.any(|op| matches!(op, Op::Call(..) | Op::Attribute(_))) {
        return Err(misfit("one of its functions or attributes hides a name that they use"));
    }
    drop(ops);
    Ok(whole)
}
