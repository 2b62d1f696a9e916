//! Puts paths and options in the place of `{src}` and the like, so that the shell reads them as text.

use std::path::Path;

pub const PASSES: &str = "{passes}";

/// A path as one word of a command.
pub fn quote(path: &Path) -> String {
    quote_word(&path.to_string_lossy())
}

fn quote_word(word: &str) -> String {
    shlex::try_quote(&word.replace('\0', "")).expect("it has no NUL").into_owned()
}

/// A placeholder may stand between quotes, where its words must not be quoted again. What is put in
/// is not looked at again, since a folder may be named like a placeholder.
pub fn fill(template: &str, values: &[(&str, Vec<String>)]) -> String {
    let (mut command, mut rest) = (String::new(), template);
    // The quotes that are open, with `(` for a command substitution, in which quoting begins anew.
    let mut open: Vec<char> = Vec::new();
    while let Some(next) = rest.chars().next() {
        let inside = open.last().copied();
        if let Some((placeholder, words)) = values.iter().find(|(own, _)| rest.starts_with(own)) {
            command += &match inside {
                Some('\'') => words.join(" ").replace('\'', r"'\''"),
                Some('"') => words.join(" ").chars().flat_map(escaped).collect(),
                _ => words.iter().map(|word| quote_word(word)).collect::<Vec<_>>().join(" "),
            };
            rest = &rest[placeholder.len()..];
            continue;
        }
        let mut length = next.len_utf8();
        match (inside, next) {
            (Some('\''), '\'') | (Some('"'), '"') | (Some('('), ')') => _ = open.pop(),
            (Some('\''), _) => {}
            (_, '\\') => {
                length += rest[1..].chars().next().filter(|&c| c != '{').map_or(0, char::len_utf8)
            }
            (Some('"'), '(') if command.ends_with('$') => open.push(next),
            (Some('"'), _) => {}
            (_, '\'' | '"' | '(') => open.push(next),
            _ => {}
        }
        command += &rest[..length];
        rest = &rest[length..];
    }
    command
}

fn escaped(c: char) -> impl Iterator<Item = char> {
    "\"$`\\".contains(c).then_some('\\').into_iter().chain([c])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_reaches_the_command_whole_however_it_is_quoted() {
        let path = "/a b/it's $x \"{src}\"";
        let templates = [
            "{src}",
            "\"{src}\"",
            "'{src}'",
            "\"$(printf %s {src})\"",
            "\"$(printf %s \"{src}\")\"",
        ];
        for template in templates {
            let command =
                super::fill(&format!("printf %s. {template}"), &[("{src}", vec![path.into()])]);
            let output = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout), format!("{path}."), "{command}");
        }
    }
}
