//! The translator with planted bugs, as an outside command: `planted FILE [BUG...]`.

use faithful::reference::imperative::Dialect;
use faithful_bench::planted::{catalogue, translate};
use std::process::ExitCode;

fn listing(arguments: &[String]) -> Result<String, String> {
    let names: Vec<&str> = catalogue().iter().map(|bug| bug.name).collect();
    let usage = || format!("usage: planted FILE [BUG...]\nthe bugs are: {}", names.join(" "));
    let known =
        |(_, bugs): &(&String, &[String])| bugs.iter().all(|bug| names.contains(&bug.as_str()));
    let (path, bugs) = arguments.split_first().filter(known).ok_or_else(usage)?;
    let source = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    translate(if path.ends_with(".pam") { Dialect::Pam } else { Dialect::Wren }, &source, bugs)
}

fn main() -> ExitCode {
    match listing(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(listing) => print!("{listing}"),
        Err(complaint) => {
            eprintln!("{complaint}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
