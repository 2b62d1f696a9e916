//! The temporary folder of one program, and the outside commands that work in it.

use super::abi::broken_rules;
use super::complaint::complaint;
use super::process::{MAX_MESSAGES, Status};
use super::project;
use super::shell::{Call, Role, Shell, signal_note};
use super::translator::{Request, Trouble};
use crate::model::{Ending, Error, Kind, Observed, Outcome, files};
use faithful_compiler::bundle;
use nix::sys::signal::Signal;
use std::io::Read;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const MAX_TRANSLATION: usize = 64 << 20;
/// Far fewer instructions than an emulated processor gets through.
const STEPS_A_SECOND: u64 = 20_000_000;

/// The folder of a program that has several files.
const PROJECT: &str = "Program";

pub struct Workspace {
    /// Each placeholder, and the name in the folder that it stands for.
    paths: [(&'static str, String); 4],
    folder: Option<TempDir>,
    pub source: String,
    pub messages: String,
    pub is_impatient: bool,
    pub time_limit: Option<std::time::Duration>,
    pub passes: Vec<String>,
}

impl Workspace {
    /// The source and the translation have these extensions, or none.
    pub fn new(source: &str, translation: &str) -> Self {
        let out = if translation.is_empty() { "out".into() } else { format!("out.{translation}") };
        let paths = [
            ("{src}", format!("program.{source}")),
            ("{out}", out),
            ("{exe}", "exe".into()),
            ("{dir}", String::new()),
        ];
        Workspace {
            paths,
            folder: None,
            source: String::new(),
            messages: String::new(),
            is_impatient: false,
            time_limit: None,
            passes: Vec::new(),
        }
    }

    fn folder(&self) -> PathBuf {
        self.folder.as_ref().map_or_else(PathBuf::new, |folder| folder.path().into())
    }

    pub fn path(&self, placeholder: &str) -> PathBuf {
        self.folder().join(self.name(placeholder))
    }

    fn name(&self, placeholder: &str) -> &str {
        self.paths.iter().find(|(own, _)| *own == placeholder).map_or("", |(_, name)| name)
    }

    fn save(&self, placeholder: &str, bytes: &[u8]) -> Result<(), Trouble> {
        self.save_as(self.name(placeholder), bytes)
    }

    /// Writes a file that no placeholder stands for.
    pub fn save_as(&self, name: &str, bytes: &[u8]) -> Result<(), Trouble> {
        let path = self.folder().join(name);
        std::fs::write(&path, bytes).map_err(Error::on(&path)).map_err(Trouble::Abort)
    }

    pub fn begin(&mut self, source: &str) -> Result<(), Trouble> {
        let folder = TempDir::with_prefix("faithful-").map_err(Error::on(std::env::temp_dir()));
        self.folder = Some(folder.map_err(Trouble::Abort)?);
        (self.source, self.messages) = (source.to_owned(), String::new());
        if bundle::split(source).is_empty() {
            return self.save("{src}", source.as_bytes());
        }
        // Nothing else is in the program's folder, since some compilers read all that they find there.
        self.point_at([PROJECT, "out"].map(String::from));
        self.paths[3].1 = PROJECT.into();
        files::write_program(&self.path("{dir}"), "", source).map_err(Trouble::Abort)
    }

    fn point_at(&mut self, [source, translation]: [String; 2]) {
        (self.paths[0].1, self.paths[1].1) = (source, translation);
    }

    /// A compiler is given the folder, or else each file in turn.
    fn compile_project(&mut self, compiler: &Shell) -> Result<String, Trouble> {
        let source = self.source.clone();
        let of_file = |(name, _): (&str, _)| {
            let path = Path::new(PROJECT).join(name);
            [path.clone(), path.with_extension(project::EXTENSION)]
                .map(|own| own.display().to_string())
        };
        let mut runs: Vec<[String; 2]> = bundle::split(&source).into_iter().map(of_file).collect();
        if !compiler.template.contains("{src}") {
            runs = vec![[PROJECT, "out"].map(String::from)];
            _ = std::fs::create_dir(self.path("{out}"));
        }
        let mut chatter = Vec::new();
        for paths in runs {
            self.point_at(paths);
            let (output, file) =
                (self.submit(compiler)?, self.path("{out}").with_extension(project::EXTENSION));
            match project::is_code(&output) {
                true if file.symlink_metadata().is_err() => {
                    files::write(&file, output).map_err(Trouble::Abort)?
                }
                _ => chatter.extend(output),
            }
        }
        self.point_at([PROJECT, PROJECT].map(String::from));
        chatter.truncate(MAX_MESSAGES);
        let chatter = String::from_utf8_lossy(&chatter)
            .replace(&*self.folder().join("").to_string_lossy(), "");
        let code = project::gather(&self.folder(), &source).map_err(|lack| {
            let complaint = complaint(
                if self.messages.trim().is_empty() { &chatter } else { &self.messages },
                &source,
            );
            Trouble::Failed(
                Kind::Rejected,
                Outcome {
                    complaint,
                    ..Outcome::new([], Ending::Fault, format!("exit status 0, but {lack}"))
                },
            )
        });
        self.messages += &chatter;
        code
    }

    pub fn save_translation(&self, bytes: &[u8]) -> Result<(), Trouble> {
        self.save("{out}", bytes)
    }

    /// Gives how a command ended, and an outcome that has its output and its complaint.
    fn start(
        &mut self,
        shell: &Shell,
        input: &str,
        max_output: usize,
        role: Role,
    ) -> Result<(Status, Outcome), Trouble> {
        let folder = self.folder();
        let finished = shell
            .run(
                &folder,
                &self.paths,
                Call {
                    input,
                    max_output,
                    role,
                    is_impatient: self.is_impatient,
                    time_limit: self.time_limit,
                    passes: &self.passes,
                },
            )
            .map_err(Trouble::Abort)?;
        let is_refusal = matches!(finished.status, Status::Exited(1..)) && role == Role::Tool;
        let said = match finished.stderr.is_empty() && is_refusal {
            true => &finished.stdout[..finished.stdout.len().min(MAX_MESSAGES)],
            false => &finished.stderr,
        };
        // The folder's name is random, and a report must not be.
        let mut said =
            String::from_utf8_lossy(said).replace(&*folder.join("").to_string_lossy(), "");
        self.messages += &said;
        if let Status::Signalled(number) = finished.status {
            let note = signal_note(number);
            said = said.split_inclusive('\n').filter(|line| !line.contains(&note)).collect();
        }
        let ending = if matches!(finished.status, Status::TimedOut | Status::TooMuchOutput) {
            Ending::Limit
        } else {
            Ending::Fault
        };
        let outcome = Outcome::new(finished.stdout, ending, shell.explain(&finished.status));
        Ok((finished.status, Outcome { complaint: complaint(&said, &self.source), ..outcome }))
    }

    /// Runs a command that must succeed, and gives its output. An exit with a failure is `refusal`.
    fn use_tool(&mut self, shell: &Shell, input: &str, refusal: Kind) -> Result<Vec<u8>, Trouble> {
        let (status, mut outcome) = self.start(shell, input, MAX_TRANSLATION, Role::Tool)?;
        let output = std::mem::take(&mut outcome.output);
        match status {
            Status::Exited(0) => Ok(output),
            Status::Exited(_) => Err(Trouble::Failed(refusal, outcome)),
            Status::TimedOut => {
                Err(Trouble::Failed(Kind::Timeout, Outcome { complaint: String::new(), ..outcome }))
            }
            Status::TooMuchOutput => Err(Trouble::Failed(Kind::Hang, outcome)),
            _ => Err(Trouble::Failed(Kind::Crash, outcome)),
        }
    }

    /// Runs a command that is given the program.
    pub fn submit(&mut self, shell: &Shell) -> Result<Vec<u8>, Trouble> {
        let is_named = shell.template.contains("{src}") || shell.template.contains("{dir}");
        self.use_tool(
            shell,
            &if is_named { String::new() } else { self.source.clone() },
            Kind::Rejected,
        )
    }

    /// The translation's text; empty if it is a binary, or a folder for a command that `takes_folder`.
    pub fn compile(&mut self, compiler: &Shell, takes_folder: bool) -> Result<String, Trouble> {
        if !bundle::split(&self.source).is_empty() {
            return self.compile_project(compiler);
        }
        let said = self.submit(compiler)?;
        if !compiler.template.contains("{out}")
            && (compiler.template.contains("{dir}") || said.is_empty())
        {
            let out = self.path("{out}");
            self.only_new_file().into_iter().for_each(|file| _ = std::fs::copy(file, &out));
        }
        self.translation(said, takes_folder).map(|bytes| text_of(&bytes))
    }

    /// What lies at `{out}`. If nothing does, what the compiler has `said` is put there.
    pub fn translation(&self, said: Vec<u8>, takes_folder: bool) -> Result<Vec<u8>, Trouble> {
        let (out, mut bytes) = (self.path("{out}"), said);
        // A command may use `{out}` only to name files beside it.
        let unfit = |what: &str| {
            Trouble::new(Kind::MalformedCode, format!("the compiler left {what} at {{out}}"))
        };
        match out.metadata() {
            Ok(found) if found.is_dir() && takes_folder => bytes.clear(),
            Ok(found) if found.is_dir() => return Err(unfit("a folder")),
            Ok(found) if !found.is_file() => return Err(unfit("a pipe, a socket or a device")),
            Ok(found) if found.len() > MAX_TRANSLATION as u64 => {
                return Err(unfit(&format!(
                    "more than the limit of {} MiB",
                    MAX_TRANSLATION >> 20
                )));
            }
            Ok(_) => {
                bytes = read_at_most(&out, MAX_TRANSLATION)
                    .map_err(|_| unfit("a file that cannot be read"))?
            }
            Err(_) if out.is_symlink() => return Err(unfit("a link that leads nowhere")),
            Err(_) => self.save_translation(&bytes)?,
        }
        Ok(bytes)
    }

    /// What a compiler has left beside the source, unless that is several files or `{out}` itself.
    pub fn only_new_file(&self) -> Option<PathBuf> {
        let entries =
            std::fs::read_dir(self.folder()).ok()?.filter_map(|entry| Some(entry.ok()?.path()));
        let mut new = entries.filter(|path| path.is_file() && *path != self.path("{src}"));
        new.next().filter(|path| new.next().is_none() && *path != self.path("{out}"))
    }

    pub fn link(&mut self, linker: &Shell) -> Result<(), Trouble> {
        self.use_tool(linker, "", Kind::MalformedCode).map(drop).map_err(|trouble| match trouble {
            Trouble::Failed(kind, outcome) => {
                let kind = if kind == Kind::Timeout { kind } else { Kind::MalformedCode };
                Trouble::Failed(
                    kind,
                    Outcome { detail: format!("the link failed: {}", outcome.detail), ..outcome },
                )
            }
            other => other,
        })
    }

    pub fn execute(&mut self, command: &Shell, request: &Request) -> Result<Outcome, Trouble> {
        let role = if request.observed == Observed::Process { Role::Program } else { Role::Tool };
        let line_feed =
            if role == Role::Program || request.input.ends_with('\n') { "" } else { "\n" };
        let seconds = 1 + request.steps / STEPS_A_SECOND;
        let limited = command
            .is_bare
            .then(|| command.like(format!("ulimit -S -t {seconds}; {}", command.template)));
        let said_before = self.messages.len();
        let (status, mut outcome) = self.start(
            limited.as_ref().unwrap_or(command),
            &format!("{}{line_feed}", request.input),
            request.max_output,
            role,
        )?;
        outcome.complaint.retain(|_| matches!(status, Status::Signalled(_)));
        match status {
            Status::Exited(code) if role == Role::Program => {
                let halted = Outcome::halted(outcome.output, Some(code));
                // A wrong result is the graver finding.
                let is_asked = request.conventions.keeps_abi
                    && request.fault_in(&Ok(halted.clone())).is_none();
                match broken_rules(&self.messages[said_before..]).filter(|_| is_asked) {
                    Some((complaint, detail)) => Err(Trouble::Failed(
                        Kind::BrokenAbi,
                        Outcome { complaint, detail, ..halted },
                    )),
                    None => Ok(halted),
                }
            }
            Status::Exited(0) => Ok(Outcome::halted(outcome.output, None)),
            Status::Exited(code) => {
                Ok(Outcome { returned: request.expected.returned.and(Some(code as u8)), ..outcome })
            }
            Status::Signalled(signal) if command.is_bare && signal == Signal::SIGXCPU as i32 => {
                let detail = format!("no exit within {seconds} s of processor time");
                Err(Trouble::Failed(
                    Kind::Hang,
                    Outcome::new(outcome.output, Ending::Limit, detail),
                ))
            }
            Status::TimedOut => Err(Trouble::Failed(
                Kind::Timeout,
                Outcome { detail: format!("the program made {}", outcome.detail), ..outcome },
            )),
            Status::TooMuchOutput => Err(Trouble::Failed(Kind::Hang, outcome)),
            Status::TooMuchMemory => Err(Trouble::Failed(Kind::Crash, outcome)),
            _ => Err(Trouble::Killed(Outcome {
                detail: format!("the program was {}", outcome.detail),
                ..outcome
            })),
        }
    }
}

/// Empty for a binary.
pub fn text_of(translation: &[u8]) -> String {
    if translation.starts_with(b"\x7fELF") { String::new() } else { files::decode(translation) }
}

/// Some files of the system say that they are empty, and never end.
fn read_at_most(path: &Path, most: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(most as u64).read_to_end(&mut bytes).map(|_| bytes)
}
