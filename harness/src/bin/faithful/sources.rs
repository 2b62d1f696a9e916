//! Finds and reads the user's programs and their input.

use crate::arguments::{Dialect, Generation, ProgramFile};
use crate::c_suite;
use faithful::reference::{Error as SourceError, ErrorKind, Settings};
use faithful::{Error, Observed, Options, Profile, Sample, Stated, Subject, files};
use std::path::{Path, PathBuf};

impl ProgramFile {
    pub fn name(&self) -> String {
        self.file.display().to_string()
    }

    pub fn known_subject(&self) -> Result<Option<Subject>, Error> {
        self.lang
            .as_deref()
            .map_or(Ok(Subject::of_file(&self.file)), |name| Subject::named(name).map(Some))
    }

    /// The text of the file, or of the folder if its language has programs of several files.
    pub fn text(&self) -> Result<String, Error> {
        match self
            .file
            .is_dir()
            .then(|| self.known_subject())
            .transpose()?
            .flatten()
            .map(Subject::profile)
        {
            Some(profile) if profile.is_program(&self.file) => {
                files::read_folder(&self.file, profile.extension)
            }
            _ => files::read_text(&self.file),
        }
    }

    pub fn subject(&self) -> Result<Subject, Error> {
        self.known_subject()?.ok_or_else(|| {
            let extensions: Vec<String> = Subject::all()
                .iter()
                .map(|subject| subject.profile().extension)
                .chain(Subject::built_in_definitions().iter().copied())
                .map(|own| format!(".{own}"))
                .collect();
            Error::Usage(format!(
                "{}: its language is unknown; give `--lang`, or one of the extensions {}",
                self.name(),
                extensions.join(" ")
            ))
        })
    }
}

impl Dialect {
    /// Where a program leaves the edition or the stage. Without either, it may use all that is read.
    pub fn transgressions(
        &self,
        subject: Subject,
        sample: &Sample,
    ) -> Result<Vec<SourceError>, Error> {
        if self.edition.is_none() && self.stage.is_none() {
            return Ok(Vec::new());
        }
        let (mut options, text) = (Options::default(), sample.text());
        (options.edition, options.stage) = (self.edition.clone(), self.stage.clone());
        subject.check_options(&options)?;
        let complaint = |found: faithful::Use| {
            let subset = subject.profile().excluder(&options, found.feature)?;
            let start = found.near + text.get(found.near..)?.find(found.spelling).unwrap_or(0);
            let end = text.ceil_char_boundary(start + found.spelling.len().max(1));
            let message = format!(
                "this needs the feature `{}`, which `{}` lacks",
                found.feature, subset.name
            );
            Some(SourceError { kind: ErrorKind::Context, range: start..end, message })
        };
        let mut all: Vec<SourceError> = sample.uses().into_iter().filter_map(complaint).collect();
        all.dedup();
        Ok(all)
    }
}

/// A program's input, and what to call it in a message.
pub struct Input {
    pub name: String,
    pub text: String,
}

impl Input {
    /// What was given, or else the file beside the program, or else perhaps standard input.
    pub fn find(given: Option<&str>, program: &Path, from_stdin: bool) -> Result<Input, Error> {
        let (name, text) = match (given, beside(program, "in")) {
            (Some(text), _) => ("--input".into(), text.to_owned()),
            (None, Some(beside)) => (beside.display().to_string(), files::read_text(&beside)?),
            _ if from_stdin => (
                "standard input".into(),
                files::read_all(std::io::stdin()).map_err(Error::on("standard input"))?,
            ),
            _ => Default::default(),
        };
        Ok(Input { name, text: files::plain_input(&text) })
    }

    pub fn complain(&self, error: SourceError) -> Error {
        Error::in_program(&self.name, &self.text, vec![error])
    }
}

/// A file stands for its folder, if programs are folders and that one is well formed.
fn whole_text(subject: Subject, path: &Path) -> Result<String, Error> {
    let profile = subject.profile();
    if profile.is_program(path) {
        return files::read_folder(path, profile.extension);
    }
    let text = files::read_program(path)?;
    let text = if profile.is_c() { c_suite::preprocessed(path, text) } else { text };
    let folder = profile
        .has_files
        .then(|| files::read_folder(path.with_file_name(".").as_path(), profile.extension).ok());
    let is_whole = |all: &String| {
        all.contains(&text) && subject.parse(all, "").is_ok_and(|own| own.check().is_empty())
    };
    Ok(folder.flatten().filter(is_whole).unwrap_or(text))
}

/// Reads a program, which must be well formed unless `may_be_ill_formed`.
pub fn read_program(
    subject: Subject,
    path: &Path,
    may_be_ill_formed: bool,
) -> Result<Sample, Error> {
    let text = whole_text(subject, path)?;
    let complain = |errors| Error::in_program(&path.display().to_string(), &text, errors);
    let sample = subject.parse(&text, "").map_err(|error| complain(vec![error]))?;
    let errors = if may_be_ill_formed { Vec::new() } else { sample.check() };
    if errors.is_empty() { Ok(sample) } else { Err(complain(errors)) }
}

/// A program with its input, ready for a campaign.
pub fn read_case(
    subject: Subject,
    path: &Path,
    input: Option<&str>,
    generation: &Generation,
) -> Result<(String, Sample), Error> {
    let input = Input::find(input, path, false)?;
    let may_be_ill_formed = generation.ill_formed
        || generation.syntax_errors
        || subject.profile().observed == Observed::Legality;
    if generation.syntax_errors {
        let text = whole_text(subject, path)?;
        if let Err(error @ SourceError { kind: ErrorKind::Syntax, .. }) = subject.parse(&text, "") {
            return Ok((path.display().to_string(), subject.unread(&text, &input.text, error)));
        }
    }
    let sample = read_program(subject, path, may_be_ill_formed)?.with_input(input.text.clone());
    // A translator must be given files that are named as the language wants.
    let sample = if subject.profile().has_files { sample.reprinted() } else { sample };
    let outside = generation.dialect.transgressions(subject, &sample)?;
    if !outside.is_empty() {
        return Err(Error::in_program(&path.display().to_string(), sample.text(), outside));
    } else if sample.check().is_empty() {
        sample
            .run(&Settings { steps: Some(0), ..Settings::default() }, &mut std::io::sink())
            .map_err(|error| input.complain(error))?;
    }
    Ok((path.display().to_string(), sample))
}

/// The same with the result that its suite gives for it. A program that cannot be tried is an error
/// only if it `is_alone` and has no such result.
pub fn read_from_suite(
    subject: Subject,
    path: &Path,
    input: Option<&str>,
    generation: &Generation,
    is_alone: bool,
) -> Result<(String, Sample), Error> {
    let (profile, beside) = (&subject.profile(), beside(path, "out"));
    let text = whole_text(subject, path).unwrap_or_default();
    let in_file = || {
        let name = beside.as_ref()?.file_name()?.to_string_lossy();
        Stated::in_file(&name, &files::read_text(beside.as_ref()?).ok()?, profile)
    };
    let in_suite = || profile.is_c().then(|| c_suite::stated(path, &text)).flatten();
    let stated = Stated::in_comments(&text, profile).or_else(in_file).or_else(in_suite);
    let stated = stated.filter(|_| input.is_none());
    let sample = match read_case(subject, path, input, generation) {
        Ok((_, sample)) => sample,
        Err(error) if is_alone && stated.is_none() || !path.exists() => return Err(error),
        Err(error) => {
            let input = Input::find(input, path, false).map(|own| own.text).unwrap_or_default();
            let read = subject.parse(&text, "").map(|sample| sample.check().into_iter().next());
            let (cause, stated) =
                (read.unwrap_or_else(Some).filter(|_| !text.is_empty()), stated.as_ref());
            let Some(cause) = cause else {
                // It is no matter of the language's own rules, so the suite's result does not help.
                let message =
                    error.to_string().lines().next().unwrap_or_default().replacen("error: ", "", 1);
                let cause = SourceError { kind: ErrorKind::Context, range: 0..0, message };
                return Ok((path.display().to_string(), subject.unread(&text, &input, cause)));
            };
            if stated.is_none() {
                crate::console::note(format!(
                    "{}\n",
                    error.to_string().replacen("error", "warning", 1)
                ));
            }
            subject.unread(&text, &input, cause)
        }
    };
    Ok((path.display().to_string(), stated.into_iter().fold(sample, Sample::stating)))
}

/// The file of the same name with another extension, in either case.
fn beside(program: &Path, extension: &str) -> Option<PathBuf> {
    let both =
        [extension.to_owned(), extension.to_uppercase()].map(|own| program.with_extension(own));
    both.into_iter().find(|path| path.is_file())
}

/// The texts of the programs among `paths` and in them. A suite has some that are meant to be
/// refused, so those are only counted.
pub fn read_seeds(subject: Subject, paths: &[PathBuf]) -> Result<Vec<String>, Error> {
    let (mut seeds, mut refusals) = (Vec::new(), Vec::new());
    for path in programs_of(paths, &subject.profile())? {
        match read_program(subject, &path, false) {
            Ok(sample) => seeds.push(sample.text().to_owned()),
            Err(error @ Error::File { .. }) if paths.contains(&path) => return Err(error),
            Err(error) => refusals.push(error),
        }
    }
    match (paths.first(), refusals.len(), refusals.into_iter().next()) {
        (_, _, Some(error)) if seeds.is_empty() => return Err(error),
        (_, count, Some(first)) => {
            crate::console::note(format!(
                "warning: {count} of the seeds are not legal programs, and are left out; the first:\n{first}\n"
            ));
        }
        (Some(path), ..) if seeds.is_empty() => {
            let extension = subject.profile().extension;
            return Err(Error::Usage(format!(
                "{}: there is no .{extension} file in it",
                path.display()
            )));
        }
        _ => {}
    }
    Ok(seeds)
}

/// The programs among `paths` and in them, each as a folder if the language has them so.
pub fn programs_of(paths: &[PathBuf], profile: &Profile) -> Result<Vec<PathBuf>, Error> {
    let mut found = programs_in(paths, profile.extension)?;
    let is_part = |path: &Path| path.parent().is_some_and(|folder| profile.is_program(folder));
    for path in found.iter_mut().filter(|own| is_part(own) && !paths.contains(own)) {
        path.pop();
    }
    let mut seen = std::collections::BTreeSet::new();
    found.retain(|own| !profile.is_program(own) || seen.insert(own.clone()));
    Ok(found)
}

/// The same, for a suite. The course's suites for SysY call their programs C files.
pub fn suite_of(paths: &[PathBuf], subject: Subject) -> Result<Vec<PathBuf>, Error> {
    let mut all = Vec::new();
    for path in paths.chunks(1) {
        let found = programs_of(path, &subject.profile())?;
        let is_of_c = found.is_empty() && subject.profile().name == "sysy";
        all.extend(if is_of_c { programs_in(path, "c")? } else { found });
    }
    Ok(all)
}

/// The files among `paths`, and the programs in the folders among them, in order of name.
pub fn programs_in(paths: &[PathBuf], extension: &str) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let entries = std::fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.map_err(Error::on(path))?;
        let is_program =
            |entry: &Path| entry.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        entries
            .retain(|entry| if entry.is_dir() { !entry.is_symlink() } else { is_program(entry) });
        entries.retain(|entry| !files::is_hidden(entry));
        entries.sort();
        found.extend(programs_in(&entries, extension)?);
    }
    Ok(found)
}
