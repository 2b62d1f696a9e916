//! What keeps a command from doing its job, and how that is shown.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use faithful_compiler::bundle;
use faithful_compiler::{Remark, line_at};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// How much of a long line an excerpt shows after its place.
const CONTEXT: usize = 100;
const MAX_SHOWN: usize = 20;

/// Why the harness cannot go on. A disagreement is not an error: it is a finding.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A request that makes no sense.
    #[error("error: {0}")]
    Usage(String),
    /// A program, grammar, listing or input is ill formed. The text has excerpts.
    #[error("{0}")]
    IllFormed(String),
    /// A file cannot be read or written.
    #[error("error: {}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

impl Error {
    /// Blames a file for a failed operation.
    pub fn on(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Error {
        |cause| Error::File { path: path.into(), cause }
    }

    /// Errors at some places of one text.
    pub fn located(
        file: &str,
        text: &str,
        places: impl IntoIterator<Item = (Range<usize>, String)>,
    ) -> Error {
        Error::several(places.into_iter(), |(range, message)| {
            let Some((name, bytes)) =
                bundle::file_at(text, range.start).filter(|own| range.start <= own.1.end)
            else {
                return excerpt("error", file, text, range, &message);
            };
            let path = Path::new(file);
            let path = if path.is_dir() { path.join(name) } else { path.with_file_name(name) };
            let range = range.start - bytes.start..range.end.min(bytes.end) - bytes.start;
            excerpt("error", &path.display().to_string(), &text[bytes], range, &message)
        })
    }

    /// The reference's complaints about one text.
    pub fn in_program(file: &str, text: &str, errors: Vec<faithful_reference::Error>) -> Error {
        Error::located(file, text, errors.into_iter().map(|error| (error.range, error.message)))
    }

    pub(crate) fn in_grammar(remarks: Vec<Remark>) -> Error {
        Error::several(remarks.iter(), |remark| show_remark("error", remark))
    }

    fn several<T>(mut all: impl Iterator<Item = T>, show: impl Fn(T) -> String) -> Error {
        let mut shown: Vec<String> = all.by_ref().take(MAX_SHOWN).map(show).collect();
        shown.extend(
            Some(all.count()).filter(|&more| more > 0).map(|more| format!("... and {more} more")),
        );
        Error::IllFormed(shown.join("\n\n"))
    }

    /// An unknown name, with the known ones and the nearest of them.
    pub fn unknown(what: &str, name: &str, known: &[&str]) -> Error {
        let distance = |known: &&&str| strsim::damerau_levenshtein(name, known);
        let nearest = known.iter().filter(|known| distance(known) <= 3).min_by_key(distance);
        let hint = nearest.map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"));
        Error::Usage(format!(
            "there is no {what} `{name}`{hint}\nthe choices are: {}",
            known.join(", ")
        ))
    }
}

/// A remark about a grammar, as a message of this severity with an excerpt.
pub fn show_remark(severity: &str, remark: &Remark) -> String {
    excerpt(
        severity,
        &remark.file.name,
        &remark.file.text,
        remark.problem.range.clone(),
        &remark.problem.message,
    )
}

fn excerpt(severity: &str, file: &str, text: &str, range: Range<usize>, message: &str) -> String {
    let line_start = text[..range.start].rfind('\n').map_or(0, |feed| feed + 1);
    let line_end = text[range.start..].find('\n').map_or(text.len(), |feed| range.start + feed);
    let line = line_at(text, line_start);
    let end = text.floor_char_boundary(line_end.min(range.start + CONTEXT));
    let marked =
        AnnotationKind::Primary.span(range.start - line_start..range.end.min(end) - line_start);
    let (title, notes) = message.split_once('\n').unwrap_or((message, ""));
    let title: String = title.chars().take(8 * CONTEXT).collect();
    let snippet = Snippet::source(&text[line_start..end]).path(file).line_start(line);
    let group =
        Level::ERROR.with_name(severity).primary_title(title).element(snippet.annotation(marked));
    format!("{}\n{notes}", Renderer::plain().render(&[group])).trim_end().to_owned()
}
