//! Runs one shell command in a process group of its own, and leaves none of it behind.

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

pub const MAX_MESSAGES: usize = 16 << 10;
const POLL: Duration = Duration::from_millis(20);
/// How long a process that has left the group may hold the pipes open.
const GRACE: Duration = Duration::from_millis(500);

pub struct Job<'a> {
    pub command: &'a str,
    /// Serves as `TMPDIR`, so that a killed compiler's files go with it.
    pub folder: &'a Path,
    pub input: &'a str,
    pub max_output: usize,
}

pub enum Status {
    Exited(i32),
    Signalled(i32),
    TimedOut,
    TooMuchOutput,
    Interrupted,
}

pub struct Finished {
    pub status: Status,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

enum Event {
    Output(Vec<u8>),
    Messages(Vec<u8>),
    Exit(io::Result<ExitStatus>),
}

fn forward(
    mut pipe: impl Read + Send + 'static,
    events: Sender<Event>,
    limit: usize,
    event: fn(Vec<u8>) -> Event,
) {
    std::thread::spawn(move || {
        let (mut buffer, mut sent) = ([0; 8 << 10], 0);
        // It reads on past the limit, so that the command does not block.
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            if sent <= limit && events.send(event(buffer[..count].to_vec())).is_err() {
                break;
            }
            sent += count;
        }
    });
}

impl Job<'_> {
    pub fn run(&self, timeout: Duration, interrupted: &AtomicBool) -> io::Result<Finished> {
        let mut input = tempfile::tempfile_in(self.folder)?;
        input.write_all(self.input.as_bytes())?;
        input.rewind()?;
        let mut command = Command::new("sh");
        command.arg("-c").arg(self.command).env("TMPDIR", self.folder).process_group(0);
        let mut child =
            command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (group, started) = (Pid::from_raw(child.id() as i32), Instant::now());
        let (sender, events) = mpsc::channel();
        child
            .stdout
            .take()
            .into_iter()
            .for_each(|pipe| forward(pipe, sender.clone(), self.max_output, Event::Output));
        child
            .stderr
            .take()
            .into_iter()
            .for_each(|pipe| forward(pipe, sender.clone(), MAX_MESSAGES, Event::Messages));
        std::thread::spawn(move || sender.send(Event::Exit(child.wait())));

        let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
        let mut take = |event| {
            match event {
                Event::Output(bytes) => stdout.extend(bytes),
                Event::Messages(bytes) => stderr.extend(bytes),
                Event::Exit(exit) => return Some(exit.map(Status::from)),
            }
            (stdout.len() > self.max_output).then_some(Ok(Status::TooMuchOutput))
        };
        let status = loop {
            if let Some(status) = events.recv_timeout(POLL).ok().and_then(&mut take) {
                break status;
            } else if interrupted.load(Ordering::Relaxed) {
                break Ok(Status::Interrupted);
            } else if started.elapsed() > timeout {
                break Ok(Status::TimedOut);
            }
        };
        // It fails only when the group is already gone.
        _ = killpg(group, Signal::SIGKILL);
        while let Ok(event) = events.recv_timeout(GRACE) {
            take(event);
        }
        let status = if stdout.len() > self.max_output { Status::TooMuchOutput } else { status? };
        stdout.truncate(self.max_output);
        stderr.truncate(MAX_MESSAGES);
        Ok(Finished { status, stdout, stderr })
    }
}

impl From<ExitStatus> for Status {
    fn from(exit: ExitStatus) -> Self {
        exit.code()
            .map_or_else(|| Status::Signalled(exit.signal().unwrap_or_default()), Status::Exited)
    }
}
