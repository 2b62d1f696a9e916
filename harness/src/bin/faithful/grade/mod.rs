//! The `grade` command.

mod plan;
mod progress_file;
mod submission;

use crate::arguments::Grade;
use crate::campaigns::random_seed;
use crate::signals::is_interrupted;
use crate::{Done, console, warnings};
use faithful::{Error, Gradebook, Row, Subject, files};
use plan::Plan;
use progress_file::ProgressFile;
use std::path::{Component, Path, PathBuf};

pub const PAGE: &str = "report.html";

pub fn grade(grade: &Grade) -> Done {
    let (subject, common) = (Subject::named(&grade.lang)?, &grade.common);
    if !common.translator.names_one() {
        return Err(Error::Usage(
            "say how a submission is run, with `--compiler`, `--exec` or `--grammar`".into(),
        ));
    } else if common.reports.junit.is_some() {
        return Err(Error::Usage(
            "`grade` writes `--csv`, `--html` and `--json`, but no `--junit`".into(),
        ));
    }
    crate::logging::start(&common.translator.logging)?;
    warnings::of_generation(subject, &common.generation);
    if grade.avoid_known {
        console::note(
            "warning: `--avoid-known` has no effect, since all submissions get the same programs",
        );
    }
    let out = common.out.as_deref().unwrap_or(Path::new("faithful-out"));
    let mut done = ProgressFile::open(out, grade);
    let seed = grade.seed.or(done.seed()).unwrap_or_else(random_seed);
    let plan = Plan::new(subject, grade, seed)?;

    let mut book = Gradebook::default();
    (book.language, book.seed) = (subject.profile().name.into(), seed);
    for (number, (folder, name)) in
        (1..).zip(grade.submissions.iter().zip(folder_names(&grade.submissions)))
    {
        let row = match done.row_of(folder, seed) {
            Some(row) => row,
            None => submission::grade(&plan, folder, &out.join(name))?,
        };
        if is_interrupted() {
            book.interrupted = true;
            break;
        }
        let outcome = if row.problem.is_empty() {
            format!("{} finding(s)", row.findings.len())
        } else {
            row.problem.clone()
        };
        console::note(format!(
            "{number} of {}: {}: {} of {} agreed; {outcome}",
            grade.submissions.len(),
            row.submission,
            row.agreed,
            row.cases
        ));
        done.add(folder, seed, &row)?;
        book.submissions.push(row);
    }
    publish(&book, grade)?;
    if book.interrupted {
        return Err(Error::Usage(
            "interrupted; the same command goes on where this one stopped".into(),
        ));
    }
    done.remove();
    Ok(book.submissions.iter().all(Row::passed))
}

/// A plain name for each submission's folder of findings, no two alike.
fn folder_names(submissions: &[PathBuf]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for path in submissions {
        let plain = |c: char| if c.is_alphanumeric() || "-_".contains(c) { c } else { '_' };
        let whole = path.canonicalize().unwrap_or_else(|_| path.clone());
        let stem: String = whole
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .take(60)
            .map(plain)
            .collect();
        let mut candidates = (1..).map(|number| {
            if number == 1 && !stem.is_empty() { stem.clone() } else { format!("{stem}-{number}") }
        });
        names.extend(
            candidates.find(|name| !names.iter().any(|own| own.eq_ignore_ascii_case(name))),
        );
    }
    names
}

fn publish(book: &Gradebook, grade: &Grade) -> Result<(), Error> {
    let reports = &grade.common.reports;
    let printed = if reports.json {
        console::print_json(book)
    } else {
        console::print_text(book.to_string())
    };
    let csv = grade.csv.as_ref().map_or(Ok(()), |path| files::write(path, book.csv()));
    let html = reports.html.as_ref().map_or(Ok(()), |path| {
        files::write(path, book.html(&|row| address(path, &Path::new(&row.path).join(PAGE))))
    });
    printed.and(csv).and(html)
}

/// The relative address of a file, as seen from a page.
fn address(page: &Path, file: &Path) -> String {
    let parts = |path: &Path| {
        let mut parts = Vec::new();
        for part in std::path::absolute(path).unwrap_or_default().components() {
            match part {
                Component::Normal(name) => parts.push(name.as_encoded_bytes().to_vec()),
                Component::ParentDir => _ = parts.pop(),
                _ => {}
            }
        }
        parts
    };
    let (mut from, to) = (parts(page), parts(file));
    from.pop();
    let common = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    let escaped =
        |name: &Vec<u8>| -> String {
            let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
            name.iter()
                .map(|&own| {
                    if is_plain(own) { char::from(own).to_string() } else { format!("%{own:02X}") }
                })
                .collect()
        };
    let up = std::iter::repeat_n("..".to_owned(), from.len() - common);
    up.chain(to[common..].iter().map(escaped)).collect::<Vec<_>>().join("/")
}
