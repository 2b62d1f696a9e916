//! Bugs in lexing and in the symbol table.

use super::Switches;
use faithful::reference::imperative::Dialect;

pub fn location(name: &str, dialect: Dialect, bugs: Switches) -> Result<String, String> {
    if bugs.on("keyword-prefix")
        && dialect.keywords().iter().any(|keyword| name.starts_with(keyword))
    {
        return Err("unexpected keyword".into());
    } else if bugs.on("name-like-label")
        && name.strip_prefix('l').is_some_and(|number| number.parse::<u8>().is_ok())
    {
        return Err("symbol is defined twice".into());
    } else if bugs.on("name-like-mnemonic") && ["add", "sub", "load", "halt"].contains(&name) {
        return Err("reserved word".into());
    }
    let mut letters: Vec<char> = name.chars().collect();
    if bugs.on("names-cut-at-8") {
        letters.truncate(8);
    } else if bugs.on("names-cut-at-32") {
        letters.truncate(32);
    } else if bugs.on("digits-dropped") {
        letters.retain(char::is_ascii_alphabetic);
    } else if bugs.on("weak-hash") {
        letters.sort_unstable_by(|a, b| b.cmp(a));
    }
    let name = String::from_iter(letters);
    Ok(if bugs.on("name-like-temporary") { name.to_uppercase() } else { name })
}
