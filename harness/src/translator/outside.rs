//! Outside commands: their temporary folder, and what their exit statuses mean.

use super::process::{self, Finished, Status};
use super::{Request, Trouble};
use crate::language::Observed;
use crate::outcome::{Ending, Kind, Outcome};
use crate::{Error, files};
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tempfile::TempDir;

const MAX_TRANSLATION: usize = 64 << 20;
/// What shells and common launchers say when there is nothing to start.
const CANNOT_START: [&str; 7] = [
    ": not found",
    "command not found",
    ": Permission denied",
    "can't open file",
    "Could not find or load main class",
    "Unable to access jarfile",
    "Cannot find module",
];
/// A shell that outlives its command reports a signal as 128 plus its number, and says its name.
const SIGNALS: [(i32, &str); 6] = [
    (4, "Illegal instruction"),
    (6, "Aborted"),
    (7, "Bus error"),
    (8, "Floating point exception"),
    (9, "Killed"),
    (11, "Segmentation fault"),
];

/// A shell command, in which `{src}` and `{out}` stand for the program and its translation.
#[derive(Debug)]
pub struct Shell {
    template: String,
    timeout: Duration,
    interrupted: Arc<AtomicBool>,
    has_started: AtomicBool,
}

impl Shell {
    /// The command is killed after `timeout`, or as soon as `interrupted` is set.
    pub fn new(
        template: impl Into<String>,
        timeout: Duration,
        interrupted: Arc<AtomicBool>,
    ) -> Self {
        Shell {
            template: template.into(),
            timeout,
            interrupted,
            has_started: AtomicBool::new(false),
        }
    }

    /// A command that has started once exists, so a later "not found" is a finding.
    fn check_started(
        &self,
        status: i32,
        messages: &str,
        any_status_is_a_result: bool,
    ) -> Result<(), Trouble> {
        let said = status != 0
            && (CANNOT_START.iter().any(|phrase| messages.contains(phrase))
                || messages.starts_with("sh: "));
        let missing = said || (matches!(status, 126 | 127) && !any_status_is_a_result);
        if missing && !self.has_started.load(Ordering::Relaxed) {
            return Err(Trouble::Abort(Error::Usage(format!(
                "`{}` cannot be started: {}",
                self.template,
                messages.trim()
            ))));
        }
        self.has_started.store(true, Ordering::Relaxed);
        Ok(())
    }
}

/// The files of one program.
pub struct Workspace {
    extension: &'static str,
    folder: Option<TempDir>,
    source: String,
    pub messages: String,
}

fn abort(path: PathBuf) -> impl FnOnce(std::io::Error) -> Trouble {
    |cause| Trouble::Abort(Error::File { path, cause })
}

impl Workspace {
    pub fn new(extension: &'static str) -> Self {
        Workspace { extension, folder: None, source: String::new(), messages: String::new() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.as_ref().map_or_else(PathBuf::new, |folder| folder.path().join(name))
    }

    fn source_path(&self) -> PathBuf {
        self.path(&format!("program.{}", self.extension))
    }

    pub fn begin(&mut self, source: &str) -> Result<(), Trouble> {
        self.folder = Some(TempDir::with_prefix("faithful-").map_err(abort(std::env::temp_dir()))?);
        (self.source, self.messages) = (source.to_owned(), String::new());
        std::fs::write(self.source_path(), source).map_err(abort(self.source_path()))
    }

    pub fn save_translation(&self, bytes: &[u8]) -> Result<(), Trouble> {
        std::fs::write(self.path("out"), bytes).map_err(abort(self.path("out")))
    }

    /// Gives the exit status and the output, or the trouble that kept the command from exiting.
    fn start(
        &mut self,
        shell: &Shell,
        input: &str,
        max_output: usize,
        is_process: bool,
    ) -> Result<(i32, Vec<u8>), Trouble> {
        let quote = |path: PathBuf| format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"));
        let parts: Vec<String> = shell
            .template
            .split("{src}")
            .map(|part| part.replace("{out}", &quote(self.path("out"))))
            .collect();
        let job = process::Job {
            command: &parts.join(&quote(self.source_path())),
            folder: &self.path(""),
            input,
            max_output,
        };
        let Finished { status, stdout, stderr } =
            job.run(shell.timeout, &shell.interrupted).map_err(abort("sh".into()))?;
        // The folder's name is random, and a report must not be.
        let messages =
            String::from_utf8_lossy(&stderr).replace(&*self.path("").to_string_lossy(), "");
        self.messages += &messages;
        let signal = match status {
            Status::Interrupted => return Err(Trouble::Abort(Error::Usage("interrupted".into()))),
            Status::TimedOut => {
                let detail =
                    format!("no exit within {}", humantime::format_duration(shell.timeout));
                return Err(Trouble::Failed(
                    Kind::Timeout,
                    Outcome::new(stdout, Ending::Limit, detail),
                ));
            }
            Status::TooMuchOutput => {
                return Err(Trouble::Failed(
                    Kind::Hang,
                    Outcome::new(stdout, Ending::Limit, "the output was cut off"),
                ));
            }
            Status::Signalled(signal) => signal,
            Status::Exited(code) => match SIGNALS
                .iter()
                .find(|(signal, name)| code == 128 + signal && messages.contains(name))
            {
                Some((signal, _)) => *signal,
                None => {
                    return shell
                        .check_started(code, &messages, is_process)
                        .map(|()| (code, stdout));
                }
            },
        };
        Err(Trouble::Killed(Outcome::new(
            stdout,
            Ending::Fault,
            format!("killed by signal {signal}"),
        )))
    }

    /// Runs a command that is given the program, and whose non-zero status refuses it.
    fn submit(&mut self, shell: &Shell) -> Result<Vec<u8>, Trouble> {
        let input =
            if shell.template.contains("{src}") { String::new() } else { self.source.clone() };
        match self.start(shell, &input, MAX_TRANSLATION, false) {
            Ok((0, stdout)) => Ok(stdout),
            Ok((status, stdout)) => {
                if self.messages.is_empty() {
                    self.messages =
                        String::from_utf8_lossy(&stdout[..stdout.len().min(process::MAX_MESSAGES)])
                            .into();
                }
                Err(Trouble::new(Kind::Rejected, format!("exit status {status}")))
            }
            Err(Trouble::Killed(outcome)) => Err(Trouble::new(Kind::Crash, outcome.detail)),
            Err(Trouble::Failed(kind, outcome)) => Err(Trouble::new(kind, outcome.detail)),
            Err(other) => Err(other),
        }
    }

    pub fn accepts(&mut self, interpreter: &Shell) -> Result<(), Trouble> {
        self.submit(interpreter).map(drop)
    }

    /// The translation's text; empty if it is a binary.
    pub fn compile(&mut self, compiler: &Shell) -> Result<String, Trouble> {
        let mut bytes = self.submit(compiler)?;
        // A command may use `{out}` only to name files beside it.
        match std::fs::File::open(self.path("out")) {
            Ok(file) => {
                bytes.clear();
                _ = file.take(MAX_TRANSLATION as u64).read_to_end(&mut bytes);
            }
            Err(_) if self.path("out").is_dir() => {}
            Err(_) => self.save_translation(&bytes)?,
        }
        Ok(Some(&bytes)
            .filter(|bytes| !bytes.starts_with(b"\x7fELF"))
            .map_or(String::new(), |bytes| files::decode(bytes)))
    }

    pub fn execute(&mut self, command: &Shell, request: &Request) -> Result<Outcome, Trouble> {
        let is_process = request.observed == Observed::Process;
        let line_feed = if is_process || request.input.ends_with('\n') { "" } else { "\n" };
        Ok(
            match self.start(
                command,
                &format!("{}{line_feed}", request.input),
                request.max_output,
                is_process,
            )? {
                (status, output) if is_process => Outcome::halted(output, Some(status)),
                (0, output) => Outcome::halted(output, None),
                (status, output) => {
                    Outcome::new(output, Ending::Fault, format!("exit status {status}"))
                }
            },
        )
    }
}
