//! Imports run one way.

use crate::root;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the ground up. Those of one floor do not know each other.
const FLOORS: &[&[&str]] = &[
    &["model"],
    &["translators", "languages"],
    &["oracle"],
    &["triage"],
    &["report"],
    &["campaign"],
];

type Module = Vec<String>;

/// Each module below `folder`, with its code less comments and tests.
fn modules(folder: &Path, parent: &[String]) -> Vec<(Module, String)> {
    let mut all = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if ["mod", "lib", "main"].contains(&&*name) {
            parent.to_vec()
        } else {
            [parent, &[name]].concat()
        };
        if path.is_dir() && !path.ends_with("bin") {
            all.extend(modules(&path, &own));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.split("#[cfg(test)]").next().unwrap().lines();
            all.push((own, lines.filter(|line| !line.trim().starts_with("//")).collect()));
        }
    }
    all
}

/// The paths from the crate's root that a module names. Those in braces are followed one level.
fn imports(module: &[String], code: &str) -> Vec<Module> {
    let mut all = Vec::new();
    for (at, start) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let base = if start == "crate::" { &[] } else { &module[..module.len().saturating_sub(1)] };
        let rest = &code[at + start.len()..];
        let (path, rest) = rest.split_at(
            rest.find(|c: char| !(c.is_alphanumeric() || "_:".contains(c))).unwrap_or(rest.len()),
        );
        let ends = rest.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        for end in ends.split(',') {
            let names =
                path.split("::").chain(end.trim().split("::")).filter(|name| !name.is_empty());
            all.push(base.iter().cloned().chain(names.map(str::to_owned)).collect());
        }
    }
    all
}

#[test]
fn the_harness_imports_only_from_floors_below() {
    let floor = |name: &str| FLOORS.iter().position(|floor| floor.contains(&name));
    for (module, code) in modules(&root().join("harness/src"), &[])
        .into_iter()
        .filter(|(module, _)| !module.is_empty())
    {
        let own = floor(&module[0]).expect("every module is on a floor");
        for import in imports(&module, &code)
            .into_iter()
            .filter(|import| import.first().is_some_and(|first| *first != module[0]))
        {
            assert!(
                floor(&import[0]).is_some_and(|other| other < own),
                "{module:?} imports {import:?}"
            );
        }
        // These are methods, so they need no import.
        let looks_up = ["Subject::named", "Subject::all", "Subject::of_file"]
            .iter()
            .any(|call| code.contains(call));
        assert!(!looks_up || module == ["languages"], "{module:?} knows the languages by name");
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for folder in ["harness/src", "harness/src/bin/faithful", "compiler/src"] {
        let all = modules(&root().join(folder), &[]);
        let mut needs: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
        for (module, code) in &all {
            for import in imports(module, code) {
                // An import ties together the two siblings in which its ends lie.
                let Some(fork) = module.iter().zip(&import).position(|(a, b)| a != b) else {
                    continue;
                };
                if all.iter().any(|(known, _)| *known == import[..=fork]) {
                    needs.entry(module[..=fork].into()).or_default().insert(import[..=fork].into());
                }
            }
        }
        assert!(needs.len() > 5);
        while let Some(free) = needs
            .keys()
            .find(|module| needs[*module].iter().all(|need| !needs.contains_key(need)))
            .cloned()
        {
            needs.remove(&free);
        }
        assert!(needs.is_empty(), "{folder}: {needs:#?}");
    }
}
