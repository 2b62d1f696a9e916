//! Programs of several files.

use super::analysis::vocabulary::Reader;
use super::program::{Phrase, Program};
use super::{Derived, Workspace};
use crate::bundle;
use crate::problem::{Problem, Remark};

impl<'g> Derived<'g> {
    /// Whether a program is a folder of files, and its text a [bundle](crate::bundle).
    pub fn has_files(&self) -> bool {
        self.model.productions.iter().any(|own| own.hints.file.is_some())
    }

    /// The files whose headings the grammar has as literals, so that some programs are bundles.
    pub fn file_names(&self) -> impl Iterator<Item = &'g str> + use<'g> {
        let model = &self.grammar.model;
        (0..model.terminals).filter_map(|terminal| bundle::name_in(model.literal(terminal)?))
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

    /// A comment or a string that is open at the end of a file must not run on into the next.
    pub(super) fn check_file_ends(
        &self,
        text: &str,
        workspace: &mut Workspace,
    ) -> Result<(), Problem> {
        let files = if self.has_files() { bundle::split(text) } else { Vec::new() };
        let starts = |reader: &mut Reader, text: &str, end: usize| {
            let tokens = reader.tokens(text)?.iter().map(|token| token.start as usize);
            Some(tokens.take_while(|&start| start < end).collect::<Vec<_>>())
        };
        for (_, bytes) in files.iter().rev().skip(1).rev() {
            let (reader, own) = (&mut workspace.reader, &text[..bytes.end]);
            if starts(reader, own, bytes.end) != starts(reader, text, bytes.end) {
                Program::read(&mut workspace.engines[0], own.to_owned())?;
            }
        }
        Ok(())
    }

    /// The phrases that are files, each with its name.
    fn files<'p>(&self, program: &'p Program) -> impl Iterator<Item = (&'p Phrase, &'p str)> {
        program.phrases.iter().enumerate().filter_map(|(index, phrase)| {
            let at = self.model.productions[phrase.production].hints.file?;
            Some((phrase, program.spelling(self.token_at(program, index, at))))
        })
    }

    /// No folder can hold such a program. Some file systems ignore case.
    pub(super) fn has_two_files_of_one_name(&self, program: &Program) -> bool {
        let names: Vec<&str> = self.files(program).map(|(_, name)| name).collect();
        (1..names.len())
            .any(|nth| names[..nth].iter().any(|own| own.eq_ignore_ascii_case(names[nth])))
    }

    /// A program's text, as a bundle if it has files. Their names end in `extension`.
    pub fn print(&self, program: &Program, extension: &str, out: &mut String) {
        let mut done = 0;
        for (phrase, name) in self.files(program) {
            // A comment between two files stays with the first, unless a heading shows otherwise.
            let gap = program.gap(phrase.tokens.end);
            let end =
                program.text[gap.clone()].find(bundle::MARK).map_or(gap.end, |at| gap.start + at);
            if !out.is_empty() && !out.ends_with('\n') {
                out.push('\n');
            }
            out.push_str(&bundle::heading(&format!("{name}.{extension}")));
            let lines = program.text[done.min(end)..end].split_inclusive('\n');
            out.extend(lines.filter(|line| bundle::name_in(line).is_none()));
            done = end;
        }
        // A heading that is a token must begin its line, and the first must begin the text.
        for token in
            (0..program.length()).filter(|&own| program.spelling(own).starts_with(bundle::MARK))
        {
            let start = program.bytes(token..token + 1).start;
            if token > 0 {
                out.extend([program.text[done..start].trim_end(), "\n"]);
            }
            done = start;
        }
        out.push_str(&program.text[done..]);
    }
}
