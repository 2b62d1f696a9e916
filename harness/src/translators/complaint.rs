//! Picks out of all that a command has said the line that tells what went wrong.

const ALARMS: [&str; 6] = ["error", "panic", "assert", "exception", "fatal", "traceback"];
const MAX_LENGTH: usize = 300;
/// An error is looked for in so many lines at the end of what a program said.
const LAST_LINES: usize = 5;

fn is_alarm(line: &&str) -> bool {
    let line = line.to_lowercase();
    ALARMS.iter().any(|alarm| line.contains(alarm))
}

/// What a running program or its interpreter said of a fault, on either stream.
pub fn last_words<'a>(messages: &'a str, output: &'a str) -> &'a str {
    let alarm = |text: &'a str| text.lines().rev().take(LAST_LINES).find(is_alarm);
    alarm(messages).or(messages.lines().next()).or_else(|| alarm(output)).unwrap_or_default()
}

/// The first line that sounds an alarm, or else the last, since chatter comes before a failure.
/// Lines that only quote the `source` do not count.
pub fn complaint(messages: &str, source: &str) -> String {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let source = if messages.is_empty() { String::new() } else { squeezed(source) };
    let is_own = |line: &&str| {
        let is_gutter = |c: char| c.is_ascii_digit() || " \t|".contains(c);
        let quoted = squeezed(line.trim_start_matches(is_gutter));
        line.contains(char::is_alphabetic) && !source.contains(&quoted)
    };
    let lines: Vec<&str> = messages.lines().filter(is_own).collect();
    let first = lines.iter().position(is_alarm).unwrap_or(lines.len().saturating_sub(1));
    let Some((head, below)) = lines[first..].split_first() else { return String::new() };

    // Rust and Python give a heading and then the cause, and Java the cause and then its place.
    let more = match head.trim_end().ends_with(':') {
        true => below.iter().find(|line| !line.starts_with(char::is_whitespace)).or(below.first()),
        false => below.first().filter(|line| line.trim_start().starts_with("at ")),
    };
    let words =
        head.split_whitespace().chain(more.into_iter().flat_map(|line| line.split_whitespace()));
    // An underline is as long as what it points at.
    let words =
        words.filter(|word| !word.contains('^') || !word.chars().all(|c| "^~-/".contains(c)));
    words.collect::<Vec<_>>().join(" ").chars().take(MAX_LENGTH).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn last_words_are_an_error_on_either_stream() {
        let table = [
            ("", "1\n2\n", ""),
            ("", "1\nError in a.lox:2\n  ^\nParseError: no\n", "ParseError: no"),
            ("Operands must be numbers.\n[line 1]\n", "error\n", "Operands must be numbers."),
            ("Traceback:\n  f()\nKeyError: 1\n", "", "KeyError: 1"),
        ];
        for (messages, output, expected) in table {
            assert_eq!(super::last_words(messages, output), expected);
        }
    }

    #[test]
    fn the_telling_line_is_picked() {
        let table = [
            ("", ""),
            ("parsing\nno such operator\n", "no such operator"),
            ("a:1: warning: x\na:2: error: y\n  y\n  ^\n2 errors generated.", "a:2: error: y"),
            (
                "\nthread 'main' panicked at a.rs:1:2:\nbad\nnote: more",
                "thread 'main' panicked at a.rs:1:2: bad",
            ),
            ("Traceback (last):\n  File a\n    f()\nKeyError: 1", "Traceback (last): KeyError: 1"),
            (
                "Exception in main\n\tat A.f(A.java:3)\n\tat A.g",
                "Exception in main at A.f(A.java:3)",
            ),
            ("Parse error:\n\nint x =  5lu;\n  //^^^ bad digit\n", "Parse error: bad digit"),
            ("bad digit\n 1 | int x = 5lu;\n   |         ^~~\n", "bad digit"),
        ];
        for (messages, expected) in table {
            assert_eq!(super::complaint(messages, "int x = 5lu;\n"), expected);
        }
    }
}
