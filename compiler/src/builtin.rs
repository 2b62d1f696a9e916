//! The grammars that are embedded in the library.

use crate::problem::{SourceFile, did_you_mean};

macro_rules! embed {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../grammars/", $name, ".ag")))),+]
    };
}

const GRAMMARS: &[(&str, &str)] = embed![
    "wren",
    "wren-book",
    "wren-tstgt",
    "wren-opt",
    "wren-short-circuit",
    "wren-stack",
    "wren-fixed-width",
    "wren-checked",
    "wren-c",
    "wren-plus",
    "wren-proof",
    "pam",
    "pam-book",
    "pam-proof",
    "imp",
    "imp-reversed",
    "imp-proof",
    "eva",
    "eva-book",
    "sysy",
    "sysy-backpatch",
    "sysy-dag",
    "sysy-pointer",
    "lox",
    "lox-hints",
    "jack",
    "jack-hints",
    "c",
    "c-hints",
    "examples/abc",
    "examples/ambiguous",
    "examples/binary",
    "examples/calculator-inherited",
    "examples/calculator",
    "examples/classes",
    "examples/dag",
    "examples/exits",
    "examples/hollerith",
    "examples/lambdas",
    "examples/let",
    "examples/named-blocks",
    "examples/numeral",
    "examples/objects",
    "examples/pam-rules",
    "examples/postfix-top-down",
    "examples/postfix",
    "examples/prefix",
    "examples/stack-words",
    "examples/syntax-tree-top-down",
    "examples/syntax-tree",
    "examples/tagged-tree",
    "examples/type-checker",
    "examples/types",
    "examples/widening",
    "examples/wren-hints",
];

/// What grammars extend, but has no productions of its own.
const PARTS: &[(&str, &str)] =
    embed!["c-types", "c-declarations", "c-memory", "c-operators", "c-library"];

/// The name and the text of each.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    GRAMMARS.iter().copied()
}

/// The one with this name, with or without `.ag`; or else a message that suggests a name.
pub fn find(name: &str) -> Result<SourceFile, String> {
    let stem = name.strip_suffix(".ag").unwrap_or(name);
    let (known, text) =
        all().chain(PARTS.iter().copied()).find(|(known, _)| *known == stem).ok_or_else(|| {
            format!(
                "there is no grammar `{name}`{}",
                did_you_mean(stem, all().map(|(known, _)| known))
            )
        })?;
    Ok(SourceFile { name: format!("{known}.ag"), text: text.to_owned() })
}

/// Lets a grammar extend the built-in ones, for [`Grammar::load`](crate::Grammar::load).
pub fn resolve(name: &str, _extended_by: &SourceFile) -> Result<SourceFile, String> {
    find(name)
}
