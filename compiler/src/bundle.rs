//! Several files as one text, in which each follows a line such as `//// file: Main.jack`.
//!
//! The line is a comment in the languages that use it, so a bundle parses as it stands.

use std::ops::Range;

pub(crate) const MARK: &str = "//// file: ";

/// The line that begins a file.
pub fn heading(name: &str) -> String {
    format!("{MARK}{name}\n")
}

/// The file that a line begins. Its name is plain, so it cannot lead out of a folder.
pub(crate) fn name_in(line: &str) -> Option<&str> {
    let is_plain = |name: &&str| {
        let is_part = |c: char| c.is_alphanumeric() || "_-. ".contains(c);
        !name.is_empty() && !name.starts_with('.') && name.chars().all(is_part)
    };
    line.strip_prefix(MARK).map(str::trim_end).filter(is_plain)
}

/// One text for some files, each with its name.
pub fn join(files: impl IntoIterator<Item = (String, String)>) -> String {
    let with_heading = |(name, text): (String, String)| {
        heading(&name) + &text + if text.ends_with('\n') { "" } else { "\n" }
    };
    files.into_iter().map(with_heading).collect()
}

/// The name and the bytes of each file; none unless the text begins as a bundle.
pub fn split(text: &str) -> Vec<(&str, Range<usize>)> {
    let (mut files, mut end): (Vec<(&str, Range<usize>)>, _) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        match (name_in(line), files.last_mut()) {
            (Some(name), _) => files.push((name, end..end)),
            (None, Some((_, bytes))) => bytes.end = end,
            (None, None) => break,
        }
    }
    files
}

/// The file that has a byte of a bundle.
pub fn file_at(text: &str, offset: usize) -> Option<(&str, Range<usize>)> {
    split(text).into_iter().take_while(|file| file.1.start <= offset).last()
}
