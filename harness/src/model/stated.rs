//! The result that a test file carries with it, in the forms that the usual graders read.

use super::outcome::{Ending, Outcome};
use super::profile::{Observed, Profile};

const EXPECT: &str = "// expect:";
const RUNTIME_ERROR: &str = "// expect runtime error:";
/// What begins a comment that expects a compile error. One for only clox or jlox is left aside.
const COMPILE_ERRORS: [&str; 2] = ["// Error", "// [line "];

/// What a suite says that a program does.
#[derive(Debug, Clone, PartialEq)]
pub struct Stated {
    pub(crate) outcome: Outcome,
    pub(crate) is_legal: bool,
    /// Where it says so, for a message.
    pub(crate) source: String,
}

/// The files for SysY and C end in `main`'s value.
fn has_status_line(profile: &Profile) -> bool {
    profile.observed == Observed::Process && (profile.definition.is_none() || profile.is_c())
}

impl Stated {
    /// From the text of the file called `name`, such as `a.out`.
    pub fn in_file(name: &str, text: &str, profile: &Profile) -> Option<Stated> {
        let mut outcome =
            Outcome::halted(text.into(), (profile.observed == Observed::Process).then_some(0));
        if has_status_line(profile) {
            let (output, status) = text.trim_end().rsplit_once('\n').unwrap_or(("", text));
            outcome = Outcome::halted(output.into(), Some(status.trim().parse().ok()?));
        }
        Some(Stated { outcome, is_legal: true, source: name.to_owned() })
    }

    /// That it prints this and ends with this status. `source` is where that stands.
    pub fn halting(output: &str, status: u8, source: &str) -> Stated {
        let outcome = Outcome::halted(output.into(), Some(status.into()));
        Stated { outcome, is_legal: true, source: source.into() }
    }

    /// That a compiler must refuse it.
    pub fn rejected(source: &str) -> Stated {
        let outcome = Outcome::new([], Ending::Fault, "rejected");
        Stated { outcome, is_legal: false, source: source.into() }
    }

    /// From a program's own `// expect` comments, if it has any.
    pub fn in_comments(program: &str, profile: &Profile) -> Option<Stated> {
        let printed = program.lines().filter_map(|line| Some(line.split_once(EXPECT)?.1));
        let output: String =
            printed.map(|own| format!("{}\n", own.strip_prefix(' ').unwrap_or(own))).collect();
        let (rejected, fault) = profile.statuses?;
        let is_legal = !COMPILE_ERRORS.iter().any(|own| program.contains(own));
        let outcome = if !is_legal {
            Outcome { returned: Some(rejected), ..Outcome::new([], Ending::Fault, "rejected") }
        } else if let Some((_, rest)) = program.split_once(RUNTIME_ERROR) {
            let cause = rest.lines().next().unwrap_or_default().trim();
            Outcome { returned: Some(fault), ..Outcome::new(output, Ending::Fault, cause) }
        } else {
            Outcome::halted(Some(output).filter(|own| !own.is_empty())?.into(), None)
        };
        Some(Stated { outcome, is_legal, source: "its comments".into() })
    }

    /// The text of the `.out` file for a run that halts.
    pub fn file(outcome: &Outcome, profile: &Profile) -> Vec<u8> {
        let mut text = outcome.output.clone();
        if has_status_line(profile) {
            text.extend(text.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
            text.extend(format!("{}\n", outcome.returned.unwrap_or(0)).bytes());
        }
        text
    }

    /// The program with `// expect` comments at its end, in a language whose graders read those.
    pub fn commented(program: &str, outcome: &Outcome, profile: &Profile) -> Option<String> {
        profile.statuses?;
        let output = String::from_utf8_lossy(&outcome.output);
        let comments: String = output.lines().map(|line| format!("{EXPECT} {line}\n")).collect();
        Some(format!("{program}{}{comments}", if program.ends_with('\n') { "" } else { "\n" }))
    }

    /// Graders do not mind white space at the ends of lines, or of the output.
    pub(crate) fn allows(&self, other: &Outcome) -> bool {
        fn lines(outcome: &Outcome) -> impl Iterator<Item = &[u8]> {
            outcome.output.trim_ascii().split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end)
        }
        let own = &self.outcome;
        let has_status = own.returned.zip(other.returned).is_none_or(|(own, other)| own == other);
        own.ending == other.ending && has_status && (!self.is_legal || lines(own).eq(lines(other)))
    }
}
