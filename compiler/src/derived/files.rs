//! Programs of several files.

use super::Derived;
use super::program::Program;
use super::survey::vocabulary::Reader;
use crate::bundle;
use crate::problem::Remark;

impl Derived<'_> {
    /// Whether a program is a folder of files, and its text a [bundle](crate::bundle).
    pub fn has_files(&self) -> bool {
        self.model.productions.iter().any(|own| own.hints.file.is_some())
    }

    pub(super) fn check_files(&self, reader: &mut Reader) -> Result<(), Remark> {
        let file = self.model.productions.iter().find(|own| own.hints.file.is_some());
        file.filter(|_| !reader.skips(&bundle::heading("a.b"))).map_or(Ok(()), |own| {
            let message = format!(
                "files are kept apart by lines that begin with `{}`; `skip` them",
                bundle::MARK.trim()
            );
            Err(own.span.says(message).locate(&self.grammar.files))
        })
    }

    /// A program's text, as a bundle if it has files. Their names end in `extension`.
    pub fn print(&self, program: &Program, extension: &str, out: &mut String) {
        let mut done = 0;
        for (index, phrase) in program.phrases.iter().enumerate() {
            let Some(at) = self.model.productions[phrase.production].hints.file else { continue };
            let symbols = &self.model.productions[phrase.production].symbols[1..at];
            let terminals = symbols.iter().filter(|&&own| self.model.is_terminal(own)).count();
            let children = program.children(index).take(symbols.len() - terminals);
            let token = phrase.tokens.start
                + terminals
                + children.map(|own| program.phrases[own].tokens.len()).sum::<usize>();
            // A comment between two files stays with the first, unless a heading shows otherwise.
            let gap = program.gap(phrase.tokens.end);
            let end =
                program.text[gap.clone()].find(bundle::MARK).map_or(gap.end, |at| gap.start + at);
            if !out.is_empty() && !out.ends_with('\n') {
                out.push('\n');
            }
            out.push_str(&bundle::heading(&format!("{}.{extension}", program.spelling(token))));
            let lines = program.text[done.min(end)..end].split_inclusive('\n');
            out.extend(lines.filter(|line| bundle::name_in(line).is_none()));
            done = end;
        }
        out.push_str(&program.text[done..]);
    }
}
