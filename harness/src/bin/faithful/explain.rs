//! The `explain` command.

use crate::arguments::{Drawing, Explain};
use crate::programs::{grammar_for, located, translate};
use crate::{Done, console, picture};
use faithful::Error;
use faithful::compiler::{Decorated, Detail, Engine, Instance};
use std::collections::BTreeSet;
use std::fmt::Write;

/// A value is cut short after this many items.
const ITEMS_IN_TEXT: usize = 40;
const ITEMS_IN_PICTURES: usize = 6;
/// The deepest indentation, so that the text stays linear in the tree.
const MAX_INDENT: usize = 60;

pub fn explain(explain: &Explain) -> Done {
    let program = &explain.program;
    let (text, grammar) = (program.text()?, grammar_for(program, explain.grammar.as_deref())?);
    let mut engine = Engine::new(&grammar);
    if explain.tokens {
        engine.scan(&text).map_err(|problem| located(&program.name(), &text, vec![problem]))?;
        return console::print(tokens(&engine, &text)).map(|()| true);
    }
    translate(&mut engine, &grammar, program, &text, Detail::Traced)?;
    let mut tree = engine.decorated_tree(
        &text,
        if matches!(explain.format, Drawing::Text) { ITEMS_IN_TEXT } else { ITEMS_IN_PICTURES },
    );
    if let Some(goal) = &explain.goal {
        prune(&mut tree, goal)?;
    }
    let dependencies = explain.dependencies || explain.goal.is_some();
    console::print(match explain.format {
        Drawing::Text if dependencies => evaluation_order(&tree),
        Drawing::Text => outline(&tree),
        Drawing::Dot => picture::dot(&tree, dependencies),
        Drawing::Svg => picture::svg(&tree, dependencies),
    })?;
    Ok(true)
}

fn tokens(engine: &Engine, text: &str) -> String {
    let (mut line, mut column, mut seen, mut out) = (1, 1, 0, String::new());
    for (terminal, range) in engine.tokens() {
        for passed in text[seen..range.start].chars() {
            (line, column) = if passed == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        seen = range.start;
        _ = writeln!(
            out,
            "{:8}{terminal:16}{}",
            format!("{line}:{column}"),
            text[range].escape_debug()
        );
    }
    out
}

fn instances(tree: &[Decorated]) -> Vec<(&Decorated, &Instance)> {
    let mut all: Vec<_> = tree
        .iter()
        .flat_map(|node| node.attributes.iter().map(move |instance| (node, instance)))
        .collect();
    all.sort_by_key(|(_, instance)| instance.order);
    all
}

/// Keeps the topmost attribute called `goal` or `symbol.goal`, and what it needs.
fn prune(tree: &mut [Decorated], goal: &str) -> Result<(), Error> {
    let is_goal = |node: &Decorated, instance: &Instance| {
        instance.name == goal || format!("{}.{}", node.symbol, instance.name) == goal
    };
    let found = tree
        .iter()
        .find_map(|node| node.attributes.iter().find(|instance| is_goal(node, instance)));
    let found = found.ok_or_else(|| {
        let names: BTreeSet<&str> =
            tree.iter().flat_map(|node| &node.attributes).map(|instance| &*instance.name).collect();
        Error::unknown("attribute", goal, &Vec::from_iter(names))
    })?;
    let mut needed = BTreeSet::from([found.order]);
    for (_, instance) in instances(tree).into_iter().rev() {
        if needed.contains(&instance.order) {
            needed.extend(&instance.needs);
        }
    }
    tree.iter_mut()
        .for_each(|node| node.attributes.retain(|instance| needed.contains(&instance.order)));
    Ok(())
}

fn outline(tree: &[Decorated]) -> String {
    let (mut depths, mut out) = (Vec::new(), String::new());
    for node in tree {
        let depth = node.parent.map_or(0, |parent| depths[parent] + 1);
        depths.push(depth);
        let margin = "| ".repeat(MAX_INDENT.min(depth));
        _ = writeln!(out, "{margin}{}", node.symbol);
        for Instance { name, value, inherited, .. } in &node.attributes {
            _ = writeln!(
                out,
                "{margin}|   {} {name} = {value}",
                if *inherited { 'v' } else { '^' }
            );
        }
    }
    out
}

fn evaluation_order(tree: &[Decorated]) -> String {
    let mut out = String::from("order  attribute = value  <- what it needs\n");
    for (node, Instance { name, value, order, needs, .. }) in instances(tree) {
        let needs: String = needs.iter().map(|need| format!(" {need}")).collect();
        _ = writeln!(
            out,
            "{order:5}  {}.{name} = {value}{}{needs}",
            node.symbol,
            if needs.is_empty() { "" } else { "  <-" }
        );
    }
    out
}
