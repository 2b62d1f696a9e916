//! Shrinking passes that work on variables and their declarations.

use super::Edits;
use crate::languages::imperative::{input, tidy, walk};
use crate::languages::names;
use crate::languages::reductions::chunks;
use crate::model::Case;
use faithful_reference::imperative::{Command, Declaration, Program, Type, Variable};

/// Merging tries every pair, so it waits until few are left.
const MAX_MERGED: usize = 8;

pub fn merge_and_rename(edits: &mut Edits) {
    let program = &edits.case.program;
    let types = walk::types(program);
    let used = used(program);
    rename_all(edits);
    for (rank, &gone) in used.iter().enumerate().rev() {
        let others =
            used.iter().copied().filter(|&kept| kept != gone && types[kept] == types[gone]);
        for kept in others.take(if used.len() > MAX_MERGED { 1 } else { MAX_MERGED }) {
            let merge = move |variable: &mut Variable| {
                *variable = if variable.index() == gone { Variable::new(kept) } else { *variable }
            };
            edits.add(move |case| walk::variables(&mut case.program.body, merge));
        }
        let is_free = |name: &String| !used.iter().any(|&other| program.names[other] == *name);
        let (old, keywords) = (&program.names[gone], program.dialect.keywords());
        let first_of_its_series = format!("{}1", old.trim_end_matches(char::is_numeric));
        let shorter = [
            old[..old.len() / 2].to_owned(),
            old[..old.len() - 1].to_owned(),
            old[1..].to_owned(),
            first_of_its_series,
        ];
        let is_name = |name: &String| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && !keywords.contains(&name.as_str())
        };
        for new in (0..=rank)
            .map(names::plain)
            .find(is_free)
            .into_iter()
            .chain(shorter)
            .filter(is_free)
            .filter(is_name)
        {
            edits.add(move |case| {
                // No two variables may share a name, even if one is no longer used.
                let swap = |name: &String| match name {
                    _ if name == old => new.clone(),
                    _ if *name == new => old.clone(),
                    _ => name.clone(),
                };
                rename(case, program.names.iter().map(swap).collect());
            });
        }
    }
    declarations(edits);
}

fn used(program: &Program) -> Vec<usize> {
    let mut used: Vec<usize> =
        tidy::declared(program).chain(walk::used(program)).map(Variable::index).collect();
    used.sort_unstable();
    used.dedup();
    used
}

/// Plain names for all at once, which saves a run for each.
fn rename_all(edits: &mut Edits) {
    let used = used(&edits.case.program);
    edits.add(move |case| {
        let rank = |index| used.binary_search(&index).unwrap_or(used.len() + index);
        rename(case, (0..case.program.names.len()).map(rank).map(names::plain).collect());
    });
}

fn rename(case: &mut Case<Program>, new: Vec<String>) {
    let old = std::mem::take(&mut case.program.names);
    input::edit(case, |values| {
        for (name, _) in values {
            if let Some(index) = old.iter().position(|old| old == name) {
                name.clone_from(&new[index]);
            }
        }
    });
    case.program.names = new;
}

pub fn drop_unused(edits: &mut Edits) {
    let program = &edits.case.program;
    let mut declared: Vec<Variable> = tidy::declared(program).collect();
    declared.sort_by_key(|variable| variable.index());
    let mut unused = tidy::unused(program);
    unused.retain(|&variable| tidy::is_among(variable, &declared));
    for range in std::iter::once(0..unused.len()).chain(chunks(unused.len())) {
        let gone = unused[range].to_vec();
        edits.add_untidy(move |case| tidy::forget(case, &gone));
    }
}

/// These keep unused variables, which may be the very cause.
fn declarations(edits: &mut Edits) {
    let program = &edits.case.program;
    if program.dialect.is_wren()
        && tidy::declared(program).all(|variable| program.names[variable.index()] != "p")
    {
        edits.add_untidy(|case| case.program.name = "p".into());
    }
    edits.add_untidy(move |case| {
        let all = |ty| {
            program
                .declarations
                .iter()
                .filter(move |declared| declared.ty == ty)
                .flat_map(|declared| declared.variables.clone())
        };
        let merged = [Type::Integer, Type::Boolean]
            .map(|ty| Declaration { variables: all(ty).collect(), ty });
        case.program.declarations =
            merged.into_iter().filter(|declared| !declared.variables.is_empty()).collect();
    });
    if tidy::declared(program).count() > 1 {
        edits.add_untidy(|case| case.program.body = vec![Command::Skip]);
    }
}
