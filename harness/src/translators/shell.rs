//! An outside command, and what its way of ending means.

use super::placeholders::{PASSES, fill};
use super::process::{Finished, Job, MAX_FILE, Status};
use crate::model::Error;
use bytesize::ByteSize;
use nix::sys::signal::Signal;
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// What common launchers say when there is nothing to start. Shells have a status for it.
const NOTHING_TO_LAUNCH: [&str; 4] = [
    "can't open file",
    "Could not find or load main class",
    "Unable to access jarfile",
    "Cannot find module",
];
/// A shell that outlives its command gives this plus the signal's number as its own status.
const SIGNALLED: i32 = 128;
/// An impatient caller waits so many times what a command lately took, and at least so long.
const PATIENCE: u32 = 5;
const LEAST_PATIENCE: Duration = Duration::from_millis(300);

/// A shell command, in which `{src}`, `{dir}`, `{out}` and `{exe}` stand for the program, its
/// folder, its translation and what that is linked to.
#[derive(Debug)]
pub struct Shell {
    pub(super) template: String,
    /// Whether it only starts the compiled program, so that all its processor time is the program's.
    pub(super) is_bare: bool,
    timeout: Duration,
    max_memory: u64,
    interrupted: Arc<AtomicBool>,
    has_started: AtomicBool,
    /// What its last few runs took, on average.
    microseconds: AtomicU64,
}

/// One run of a command.
pub struct Call<'a> {
    pub input: &'a str,
    pub max_output: usize,
    pub role: Role,
    pub is_impatient: bool,
    pub time_limit: Option<Duration>,
    pub passes: &'a [String],
}

/// What a command's exit status stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Any but 0 is a failure.
    Tool,
    /// It is `main`'s value.
    Program,
}

impl Shell {
    /// The memory that a command and its children may have resident, unless it is changed.
    pub const MAX_MEMORY: u64 = 2 << 30;

    /// The command is killed after `timeout`, or as soon as `interrupted` is set.
    pub fn new(
        template: impl Into<String>,
        timeout: Duration,
        interrupted: Arc<AtomicBool>,
    ) -> Self {
        let (template, has_started) = (template.into(), AtomicBool::new(false));
        Shell {
            template,
            is_bare: false,
            timeout,
            max_memory: Self::MAX_MEMORY,
            interrupted,
            has_started,
            microseconds: AtomicU64::new(0),
        }
    }

    /// With another limit on its memory, in bytes.
    pub fn with_memory(self, max_memory: u64) -> Self {
        Shell { max_memory, ..self }
    }

    /// Another command with the same limits.
    pub(super) fn like(&self, template: impl Into<String>) -> Self {
        Shell::new(template, self.timeout, self.interrupted.clone()).with_memory(self.max_memory)
    }

    /// How it ended, in words.
    pub(super) fn explain(&self, status: &Status) -> String {
        match status {
            Status::Exited(code) => format!("exit status {code}"),
            Status::Signalled(number) => match Signal::try_from(*number) {
                Ok(Signal::SIGXFSZ) => {
                    format!("killed for writing a file of more than {}", ByteSize(MAX_FILE))
                }
                Ok(signal) => format!("killed by signal {number}, {signal}"),
                Err(_) => format!("killed by signal {number}"),
            },
            Status::TimedOut => {
                format!("no exit within {}", humantime::format_duration(self.timeout))
            }
            Status::TooMuchOutput => "the output was cut off".into(),
            Status::TooMuchMemory => {
                format!("killed for using more than {} of memory", ByteSize(self.max_memory))
            }
            Status::Interrupted => "interrupted".into(),
        }
    }

    /// `paths` has each placeholder, and the name in `folder` that it stands for.
    pub(super) fn run(
        &self,
        folder: &Path,
        paths: &[(&str, String)],
        Call { input, max_output, role, is_impatient, time_limit, passes }: Call,
    ) -> Result<Finished, Error> {
        let lately = Duration::from_micros(self.microseconds.load(Ordering::Relaxed));
        let patience = if is_impatient && !lately.is_zero() {
            (lately * PATIENCE).max(LEAST_PATIENCE)
        } else {
            time_limit.unwrap_or(self.timeout)
        };
        let path = |name: &String| if name.is_empty() { folder.into() } else { folder.join(name) };
        let mut words: Vec<(&str, Vec<String>)> = paths
            .iter()
            .map(|(own, name)| (*own, vec![path(name).display().to_string()]))
            .collect();
        words.push((PASSES, passes.to_vec()));
        let job = Job {
            command: &fill(&self.template, &words),
            folder,
            input,
            max_output,
            max_memory: self.max_memory,
            timeout: self.timeout.min(patience),
            interrupted: &self.interrupted,
        };
        let started = Instant::now();
        let mut finished = job.run().map_err(Error::on("sh"))?;
        let ending = || match finished.status {
            Status::TimedOut if job.timeout < self.timeout => "given up on".into(),
            _ => self.explain(&finished.status),
        };
        log::debug!("{} in {:.1?}: {}", ending(), started.elapsed(), job.command);
        if matches!(finished.status, Status::Exited(_)) {
            let average = (lately * 3 + started.elapsed()) / 4;
            self.microseconds.store(average.as_micros() as u64, Ordering::Relaxed);
        }
        let messages = String::from_utf8_lossy(&finished.stderr);
        match finished.status {
            Status::Interrupted => return Err(Error::Usage(self.explain(&finished.status))),
            Status::Exited(code) if is_relayed_signal(code, &messages, role) => {
                finished.status = Status::Signalled(code - SIGNALLED)
            }
            // A command that has started once exists, so a later "not found" is a finding.
            Status::Exited(code)
                if could_not_start(code, &messages, role)
                    && !self.has_started.load(Ordering::Relaxed) =>
            {
                return Err(Error::Usage(format!(
                    "`{}` cannot be started: {}",
                    self.template,
                    messages.trim()
                )));
            }
            _ => {}
        }
        self.has_started.store(true, Ordering::Relaxed);
        Ok(finished)
    }
}

impl fmt::Display for Shell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "`{}` within {}", self.template, humantime::format_duration(self.timeout))
    }
}

fn could_not_start(code: i32, messages: &str, role: Role) -> bool {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| messages.contains(phrase));
    match code {
        0 => false,
        126 | 127
            if role == Role::Tool || says(&["not found", "Permission denied", "No such file"]) =>
        {
            true
        }
        _ => messages.starts_with("sh: ") || says(&NOTHING_TO_LAUNCH),
    }
}

/// A tool does not choose such a status. A program may, so there the shell must have said so too.
fn is_relayed_signal(code: i32, messages: &str, role: Role) -> bool {
    const LAST_SIGNAL: i32 = 64;
    let number = code - SIGNALLED;
    (1..=LAST_SIGNAL).contains(&number)
        && (role == Role::Tool || messages.contains(&signal_note(number)))
}

/// What a shell says of a command that died of this signal.
#[allow(unsafe_code, reason = "only the C library has these words, and `nix` does not wrap them")]
pub fn signal_note(number: i32) -> String {
    static BUFFER: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _held = BUFFER.lock();
    // SAFETY: the result is null, or a string that lasts until the next call, which the lock delays.
    let note = unsafe {
        let note = nix::libc::strsignal(number);
        (!note.is_null()).then(|| std::ffi::CStr::from_ptr(note).to_string_lossy().into_owned())
    };
    note.unwrap_or_else(|| format!("signal {number}"))
}
