//! How a failure shows, whatever its case.

use crate::model::{Finding, Kind, Outcome};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Begins a word that may be a name from the program, and so stands for any other such.
const QUOTED: char = '\u{b7}';
/// A line number after one of these is in the translator's own source, and tells one bug from another.
const SOURCE_FILES: [&str; 14] =
    ["rs", "cc", "cpp", "h", "hpp", "java", "kt", "scala", "py", "go", "ml", "hs", "js", "ts"];
/// What an assembler's local label has between its dot and its name.
const LOCAL_LABEL: char = 'L';
/// Past this many, a complaint is dumping the program.
const MAX_WORDS: usize = 40;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Symptom {
    /// One bug makes a run go astray in several ways, so those count as wrong output.
    kind: Kind,
    /// Which commands failed, and by what signal or limit. Many bugs have the same.
    manner: String,
    /// The complaint, without the numbers.
    words: Vec<String>,
}

fn broadly(kind: Kind) -> Kind {
    if matches!(kind, Kind::WrongEnding | Kind::Hang) { Kind::WrongOutput } else { kind }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The parts of a name that survive a translator's numbering and prefixing of it.
fn stems(word: &str) -> impl Iterator<Item = &str> {
    word.split(|c: char| !c.is_alphabetic()).filter(|stem| !stem.is_empty())
}

impl Symptom {
    pub fn new(kind: Kind, actual: &Outcome, program: &str, keywords: &[&str]) -> Self {
        let signal =
            if matches!(kind, Kind::Crash | Kind::Timeout) && actual.complaint != actual.detail {
                &actual.detail
            } else {
                ""
            };
        let manner = format!("{signal}{:?}", actual.commands);
        let words = if actual.complaint.is_empty() {
            Vec::new()
        } else {
            words(&actual.complaint, program, keywords)
        };
        Symptom { kind: broadly(kind), manner, words }
    }

    pub fn of(finding: &Finding) -> Self {
        let (manner, words) = finding.symptom.rsplit_once('\n').unwrap_or_default();
        let words = words.split_whitespace().map(str::to_owned).collect();
        Symptom { kind: broadly(finding.kind), manner: manner.to_owned(), words }
    }

    /// Whether it has words of its own, so that a failure that matches it has its cause.
    pub fn is_telling(&self) -> bool {
        !self.words.is_empty()
    }

    /// Whether the same commands go wrong in the same way, whatever they say.
    pub fn is_of_a_kind(&self, other: &Symptom) -> bool {
        (self.kind, &self.manner) == (other.kind, &other.manner)
    }

    pub fn matches(&self, other: &Symptom) -> bool {
        let is_same =
            |(a, b): (&String, &String)| match (a.strip_prefix(QUOTED), b.strip_prefix(QUOTED)) {
                (Some(_), Some(_)) => true,
                (own, others) => own.unwrap_or(a) == others.unwrap_or(b),
            };
        self.is_of_a_kind(other)
            && self.words.len() == other.words.len()
            && self.words.iter().zip(&other.words).all(is_same)
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}\n{}", self.manner, self.words.join(" "))
    }
}

/// The words of a message that are the same whatever the program.
pub fn gist(message: &str, program: &str, keywords: &[&str]) -> String {
    let all = if message.is_empty() { Vec::new() } else { words(message, program, keywords) };
    Vec::from_iter(all.into_iter().filter(|own| !own.starts_with(QUOTED))).join(" ")
}

fn words(complaint: &str, program: &str, keywords: &[&str]) -> Vec<String> {
    let names = program.split(|c| !is_word(c)).filter(|word| !keywords.contains(word));
    let names: FxHashSet<String> = names.flat_map(stems).map(str::to_lowercase).collect();
    let (mut words, mut rest) = (Vec::<String>::new(), complaint.trim_start());
    while let Some(first) = rest.chars().next().filter(|_| words.len() < MAX_WORDS) {
        let is_number = rest.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        let length = match is_number || is_word(first) {
            true => rest
                .char_indices()
                .skip(1)
                .find(|&(_, c)| !(is_word(c) || (is_number && c == '.')))
                .map_or(rest.len(), |(at, _)| at),
            false => first.len_utf8(),
        };
        let (word, before) = (&rest[..length], &complaint[..complaint.len() - rest.len()]);
        let is_own_line = || {
            before
                .strip_suffix(':')
                .and_then(|file| file.rsplit_once('.'))
                .is_some_and(|(_, extension)| SOURCE_FILES.contains(&extension))
        };
        // A lexer may cut a name anywhere, and quote the piece.
        let is_piece_of_a_name = || {
            let piece = word.to_lowercase();
            before.ends_with(['\'', '"', '`'])
                && rest[length..].starts_with(['\'', '"', '`'])
                && names.iter().any(|name| name.len() > piece.len() && name.contains(&piece))
        };
        let unprefixed = word.strip_prefix(LOCAL_LABEL).filter(|_| before.ends_with('.'));
        words.push(match () {
            _ if is_number && is_own_line() => word.to_owned(),
            _ if is_number => format!("{QUOTED}0"),
            _ if stems(word).chain(unprefixed).any(|stem| names.contains(&stem.to_lowercase()))
                && !keywords.contains(&word) =>
            {
                format!("{QUOTED}{word}")
            }
            _ if word.contains(char::is_numeric) || is_piece_of_a_name() => {
                format!("{QUOTED}{word}")
            }
            _ => word.to_owned(),
        });
        rest = rest[length..].trim_start();
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_one(first: (&str, &str), second: (&str, &str)) -> bool {
        let [a, b] = [first, second].map(|(complaint, program)| {
            let actual = Outcome { complaint: complaint.into(), ..Outcome::default() };
            Symptom::new(Kind::Rejected, &actual, program, &["while", "if"])
        });
        a.matches(&b)
    }

    #[test]
    fn places_and_names_in_the_program_do_not_count() {
        assert!(is_one(("line 3: bad", ""), ("line 41: bad", "")));
        assert!(is_one(("p.sy:3:1: -5 is odd", ""), ("p.sy:12:40: 0x1f is odd", "")));
        assert!(is_one(("no symbol @abc_1", "abc"), ("no symbol @x_20", "x")));
        assert!(is_one(("expected a number", "a"), ("expected a number", "b")));
        assert!(is_one(("bad: 'if'", "doif"), ("bad: 's'", "ends")));
        assert!(is_one(("`.Ldone' is defined", "done"), ("`.LB' is defined", "B")));
        assert!(is_one(("no register t3", ""), ("no register s11", "")));
    }

    #[test]
    fn other_words_and_places_in_the_translator_do() {
        assert!(!is_one(("panic at a.rs:41: none", ""), ("panic at a.rs:77: none", "")));
        assert!(!is_one(("cannot do while", "while"), ("cannot do if", "if")));
        assert!(!is_one(("cannot do %", "%"), ("cannot do /", "/")));
        assert!(!is_one(("stack is empty", ""), ("stack is full", "")));
    }
}
