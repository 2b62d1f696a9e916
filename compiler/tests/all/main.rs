//! The engine, its grammars and its machines, through the public interface.

mod compact;
mod evaluators;
mod examples;
mod listings;
mod machines;
mod notation;
mod shorthands;

use faithful_compiler::{Detail, Engine, Grammar, Remark, SourceFile, builtin};

fn load(text: &str) -> Result<Grammar, Vec<Remark>> {
    Grammar::load(SourceFile { name: "test.ag".into(), text: text.into() }, &builtin::resolve)
}

fn built_in(name: &str) -> Grammar {
    Grammar::load(builtin::find(name).unwrap(), &builtin::resolve).unwrap()
}

/// The root's attributes as `name = value; ...`, or else the first complaint.
fn evaluate(grammar: &Grammar, text: &str, detail: Detail) -> Result<String, String> {
    let mut engine = Engine::new(grammar);
    engine.translate(text, detail).map_err(|rejection| rejection.problems[0].message.clone())?;
    Ok(engine
        .root_attributes()
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect::<Vec<_>>()
        .join("; "))
}

fn listing(grammar: &str, program: &str) -> String {
    let grammar = built_in(grammar);
    let mut engine = Engine::new(&grammar);
    engine.translate(program, Detail::Fast).unwrap();
    engine.listing().text(grammar.machine().unwrap())
}
