//! Reads C programs as the book's suite has them: with directives, and with their results in one file.

use faithful::{Stated, files};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

const RESULTS: &str = "expected_results.json";
const PROPERTIES: &str = "test_properties.json";

/// The text after the system's preprocessor, if it has directives and that takes them.
pub fn preprocessed(path: &Path, text: String) -> String {
    if !text.lines().any(|line| line.trim_start().starts_with('#')) {
        return text;
    }
    let mut command = Command::new("cc");
    // A name that begins with a dash must not pass for an option.
    command.args(["-E", "-P", "-x", "c"]).arg(Path::new(".").join(path)).stdin(Stdio::null());
    let output = command.output().ok().filter(|output| output.status.success());
    output.map_or(text, |output| String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Each is read once, however many programs it speaks of.
fn json(path: PathBuf) -> Arc<Value> {
    static READ: Mutex<Vec<(PathBuf, Arc<Value>)>> = Mutex::new(Vec::new());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, value)) = read.iter().find(|own| own.0 == path) {
        return value.clone();
    }
    let value = files::read_text(&path).ok().and_then(|text| serde_json::from_str(&text).ok());
    read.push((path, Arc::new(value.unwrap_or_default())));
    read[read.len() - 1].1.clone()
}

/// What the suite says of a file, unless that is only a part of a program.
pub fn stated(path: &Path, text: &str) -> Option<Stated> {
    let path = path.canonicalize().ok()?;
    let root = path.ancestors().find(|folder| folder.join(RESULTS).is_file())?;
    let key = path.strip_prefix(root.join("tests")).ok()?.to_str()?;
    if let Some(folder) = key.split('/').find(|part| part.starts_with("invalid_")) {
        return Some(Stated::rejected(&format!("its folder `{folder}`")));
    }
    let properties = json(root.join(PROPERTIES));
    let is_part = ["libs", "assembly_libs"].iter().any(|list| properties[list].get(key).is_some())
        || key.contains("/libraries/")
        || !text.contains(" main(");
    let result = &json(root.join(RESULTS))[key];
    let status = result["return_code"].as_i64().filter(|_| !is_part)?;
    Some(Stated::halting(result["stdout"].as_str().unwrap_or_default(), status as u8, RESULTS))
}
