//! Findings and reports on disk. Nothing that an earlier run wrote is ever replaced.

use crate::model::{Error, FORMAT, Finding, Rate, Report, files};
use std::fs::File;
use std::io::ErrorKind;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

pub(super) const REPORT: &str = "report.json";
const RATE: &str = "fails-in.json";

/// An output folder. It is made when the first thing is written.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    /// The options that a reproducing command needs, each one word.
    language: Option<String>,
    arguments: Vec<String>,
    /// Its latest report, which stays open so that it is known under any name.
    report: Option<File>,
    has_unexplained: bool,
}

impl Folder {
    /// `arguments` follow `faithful test LANG FILE` in the command that reproduces a finding.
    pub fn new(path: impl Into<PathBuf>, arguments: Vec<String>) -> Self {
        Folder {
            path: path.into(),
            language: None,
            arguments,
            report: None,
            has_unexplained: false,
        }
    }

    /// What stands for LANG in that command, where it is not the language's name.
    pub fn of_language(self, argument: &str) -> Self {
        Folder { language: Some(argument.into()), ..self }
    }

    /// Writes one finding, in a new folder unless it has one.
    pub fn write_finding(&self, report: &mut Report, index: usize) -> Result<(), Error> {
        let extension = &report.extension_of_files();
        let finding = &mut report.findings[index];
        if finding.path.is_empty() {
            let name = format!("{}-{}-{}", report.language, report.seed, finding.first_case);
            finding.path = self.new_folder(&name)?.display().to_string();
        }
        let folder = PathBuf::from(&finding.path);
        let case = files::place_of_program(Path::new("case"), extension, &finding.program);
        let program = folder.join(&case).display().to_string();
        if finding.reproduce.is_empty() {
            let words =
                ["faithful", "test", self.language.as_ref().unwrap_or(&report.language), &program]
                    .into_iter()
                    .chain(self.arguments.iter().map(String::as_str));
            finding.reproduce = shlex::try_join(words).unwrap_or_default();
        }
        let listing: String =
            finding.listing.iter().map(|line| format!("{}\n", line.instruction)).collect();
        let (description, command) = (finding.to_string(), script(finding, &case));
        let (expected, actual) = (finding.expected.json(), finding.actual.json());
        let similar = (1..)
            .zip(&finding.similar)
            .map(|(number, case)| (format!("similar-{number}"), &case.program, &case.input));
        let own = [
            ("case".into(), &finding.program, &finding.input),
            ("original".into(), &finding.original_program, &finding.original_input),
        ];
        for (stem, program, input) in own.into_iter().chain(similar) {
            files::write_program(&folder.join(&stem), extension, program)?;
            files::write(&folder.join(stem + ".in"), input)?;
        }
        let contents = [
            ("listing.txt", &listing),
            ("expected.json", &expected),
            ("actual.json", &actual),
            ("stderr.txt", &finding.stderr),
            ("finding.txt", &description),
            ("reproduce.sh", &command),
        ];
        contents.into_iter().try_for_each(|(name, text)| files::write(&folder.join(name), text))?;
        if let Some(rate) = finding.fails_in {
            files::write(&folder.join(RATE), serde_json::to_string(&rate).unwrap_or_default())?;
        }
        // Not every file system has permissions, and `sh reproduce.sh` needs none.
        _ = std::fs::set_permissions(folder.join("reproduce.sh"), PermissionsExt::from_mode(0o755));
        Ok(())
    }

    /// How often the finding in a folder fails, if it does not always.
    pub fn failure_rate(finding: &Path) -> Option<Rate> {
        serde_json::from_str(&files::read_text(&finding.join(RATE)).ok()?).ok()
    }

    /// The findings of every report on a language in an output folder, or that of one finding's folder.
    pub fn findings_in(folder: &Path, language: &str) -> Result<Vec<Finding>, Error> {
        let reports = |folder: &Path| -> Result<Vec<Report>, Error> {
            let mut paths = files::in_folder(folder, "json")?;
            paths.retain(|path| {
                path.file_name().is_some_and(|own| own.to_string_lossy().starts_with("report"))
            });
            paths.iter().map(|path| Report::read(path)).collect()
        };
        let (mut all, mut only) =
            (if folder.is_file() { vec![Report::read(folder)?] } else { reports(folder)? }, None);
        if all.is_empty() && folder.join("finding.txt").is_file() {
            (all, only) = (reports(&folder.join(".."))?, folder.file_name());
        }
        if all.is_empty() {
            return Err(Error::Usage(format!("{}: there is no {REPORT} in it", folder.display())));
        }
        all.retain(|report| report.language == language);
        let mut findings: Vec<Finding> =
            all.into_iter().flat_map(|report| report.findings).collect();
        // A finding whose folder has been deleted is known no more.
        findings.retain(|finding| {
            let name = Path::new(&finding.path).file_name();
            only.map_or(
                folder.is_file() || name.is_none_or(|own| folder.join(own).exists()),
                |_| name == only,
            )
        });
        Ok(findings)
    }

    /// Removes a finding that this run wrote.
    pub fn remove_finding(&self, finding: &Finding) -> Result<(), Error> {
        if finding.path.is_empty() {
            Ok(())
        } else {
            std::fs::remove_dir_all(&finding.path).map_err(Error::on(&finding.path))
        }
    }

    /// Writes `report.json`. Another run's becomes `report-2.json`, or the next free number; and a run
    /// whose report has been moved so goes on writing it there.
    pub fn write_report(&mut self, report: &Report) -> Result<(), Error> {
        std::fs::create_dir_all(&self.path).map_err(Error::on(&self.path))?;
        // Not every file system has locks, and a run that is alone needs none.
        let _lock = File::open(&self.path).inspect(|folder| _ = folder.lock());
        let identity = |found: std::fs::Metadata| (found.dev(), found.ino());
        let own = self.report.as_ref().and_then(|file| file.metadata().ok()).map(identity);
        let is_own = |path: &PathBuf| own.is_some() && path.metadata().ok().map(identity) == own;
        let path = match files::in_folder(&self.path, "json")?.into_iter().find(is_own) {
            Some(path) => path,
            None => self.make_room()?,
        };
        files::write(&path, report.json())?;
        self.report = path.is_file().then(|| File::open(&path).ok()).flatten();
        self.write_unexplained(report)
    }

    fn make_room(&self) -> Result<PathBuf, Error> {
        let path = self.path.join(REPORT);
        if path.is_file() {
            let mut numbered = (2..).map(|number| self.path.join(format!("report-{number}.json")));
            let free = numbered.find(|path| !path.exists()).unwrap_or_default();
            std::fs::rename(&path, free).map_err(Error::on(&path))?;
        }
        Ok(path)
    }

    fn write_unexplained(&mut self, report: &Report) -> Result<(), Error> {
        if report.unexplained_cases.is_empty() || std::mem::replace(&mut self.has_unexplained, true)
        {
            return Ok(());
        }
        let folder =
            self.new_folder(&format!("{}-{}-unexplained", report.language, report.seed))?;
        report.unexplained_cases.iter().try_for_each(|failure| {
            let stem = folder.join(format!("case-{}", failure.case));
            files::write_program(&stem, &report.extension_of_files(), &failure.program)?;
            files::write(&stem.with_extension("in"), &failure.input)
        })
    }

    fn new_folder(&self, name: &str) -> Result<PathBuf, Error> {
        std::fs::create_dir_all(&self.path).map_err(Error::on(&self.path))?;
        let mut path = self.path.join(name);
        for number in 2.. {
            match std::fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    path = self.path.join(format!("{name}.{number}"))
                }
                result => return result.map_err(Error::on(&path)).map(|()| path),
            }
        }
        Ok(path)
    }

    /// Writes a merged report, with each finding copied into this folder.
    pub fn adopt(&mut self, report: &mut Report) -> Result<(), Error> {
        report.extension = report.extension_of_files();
        for index in 0..report.findings.len() {
            let finding = &mut report.findings[index];
            let old = shlex::split(&std::mem::take(&mut finding.reproduce)).unwrap_or_default();
            self.arguments = old.into_iter().skip(4).collect();
            finding.path.clear();
            self.write_finding(report, index)?;
        }
        self.write_report(report)
    }
}

/// It finds its case beside itself, and runs the user's commands where they were run before.
fn script(finding: &Finding, case: &Path) -> String {
    let words = shlex::split(&finding.reproduce).unwrap_or_default();
    let join =
        |words: &[String]| shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    let (command, options) =
        (join(words.get(..3).unwrap_or_default()), join(words.get(4..).unwrap_or_default()));
    let folder = join(&[std::env::current_dir().unwrap_or_default().display().to_string()]);
    format!(
        "#!/bin/sh\nhere=$(CDPATH= cd -- \"$(dirname -- \"$0\")\" && pwd)\n\
         cd {folder} 2>/dev/null\nexec {command} \"$here/{}\" {options} \"$@\"\n",
        case.display()
    )
}

impl Report {
    /// A report of the first release has it only in the commands that reproduce its findings.
    fn extension_of_files(&self) -> String {
        let in_command = |finding: &Finding| {
            Some(shlex::split(&finding.reproduce)?.get(3)?.rsplit_once('.')?.1.to_owned())
        };
        let candidates =
            [self.extension.clone()].into_iter().chain(self.findings.iter().filter_map(in_command));
        let mut safe =
            candidates.filter(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric));
        safe.next().unwrap_or_else(|| "txt".into())
    }

    /// Reads the report in an output folder, or a report file.
    pub fn read(path: &Path) -> Result<Report, Error> {
        let path = if path.is_file() { path.to_owned() } else { path.join(REPORT) };
        let complain = |cause: String| Error::on(&path)(std::io::Error::other(cause));
        let report: Report = serde_json::from_str(&files::read_text(&path)?)
            .map_err(|error| complain(format!("this is no report: {error}")))?;
        if report.format > FORMAT {
            return Err(complain(format!(
                "format {} needs a later version of faithful",
                report.format
            )));
        } else if !report.language.chars().all(|c| c.is_alphanumeric() || c == '-') {
            return Err(complain(format!("{:?} is not the name of a language", report.language)));
        }
        Ok(report)
    }
}
