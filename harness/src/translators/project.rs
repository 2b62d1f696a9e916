//! Gathers the VM code that a compiler has made of a program of several files.
//!
//! Such compilers are seldom careful: they chatter, succeed after an error, and write where they like.

use crate::model::files;
use faithful_compiler::bundle;
use faithful_compiler::machine::{JACK_SYSTEM_CLASSES, blank_jack_comments};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const EXTENSION: &str = "vm";
const MAX_DEPTH: usize = 4;

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// Whether a compiler's standard output is its code, and not chatter.
pub fn is_code(output: &[u8]) -> bool {
    commands(&String::from_utf8_lossy(output)).first().is_some_and(|first| first[0] == "function")
}

/// The words of each. A comment that is never closed is for the loader to find.
fn commands(code: &str) -> Vec<Vec<String>> {
    let code = blank_jack_comments(code).unwrap_or_else(|_| code.to_owned());
    let lines = code.lines().filter(|line| !line.trim().is_empty() && !line.starts_with("//"));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}

/// Those nearest the top come first.
fn code_files(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|own| own.path());
    let mut below: Vec<PathBuf> =
        entries.filter(|own| own.is_dir() && !own.is_symlink() && depth < MAX_DEPTH).collect();
    below.sort();
    let own = files::in_folder(folder, EXTENSION).unwrap_or_default();
    own.into_iter().chain(below.iter().flat_map(|own| code_files(own, depth + 1))).collect()
}

/// All the code in a folder or below it, as a bundle; or what shows that the compiler gave up.
pub fn gather(folder: &Path, source: &str) -> Result<String, String> {
    let sources = bundle::split(source);
    let is_source = |name: &str| sources.iter().any(|own| stem(own.0) == stem(name));
    let mut found = BTreeMap::new();
    for path in code_files(folder, 0) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // A copy of the operating system would draw its text on a screen.
        if is_source(&name) || !JACK_SYSTEM_CLASSES.contains(&stem(&name)) {
            let code = files::read_text(&path)
                .map_err(|_| format!("{name} is not text of at most 64 MiB"))?;
            found.entry(name).or_insert(code);
        }
    }
    for (name, code) in &found {
        if commands(code)
            .last()
            .is_some_and(|last| !["return", "goto", "label"].contains(&&*last[0]))
        {
            return Err(format!("it left {name} unfinished"));
        }
    }
    if found.values().all(|code| commands(code).is_empty()) {
        return Err("it wrote no code".into());
    }
    // A compiler may put all the code in one file, under any name.
    let lacks = |name: &&str| !found.contains_key(&format!("{}.{EXTENSION}", stem(name)));
    match sources.iter().map(|own| own.0).find(lacks) {
        Some(name) if found.len() > 1 => Err(format!("it wrote no code for {name}")),
        _ => Ok(bundle::join(found)),
    }
}
