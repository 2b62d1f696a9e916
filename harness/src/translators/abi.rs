//! Reads what the run-time library has said about the ABI.

const MARK: &str = "faithful: ABI: ";

/// The first rule that a run has broken, and then all of them.
pub fn broken_rules(messages: &str) -> Option<(String, String)> {
    let rules: Vec<&str> =
        messages.lines().filter_map(|line| Some(line.split_once(MARK)?.1)).collect();
    // Which function or register it is varies from program to program, for one and the same bug.
    let first = rules.first()?.rsplit_once(' ')?.0;
    Some((first.to_owned(), format!("{}; `--without abi` allows that", rules.join("; "))))
}
