//! Runs one shell command within its limits, and leaves none of it behind.

use super::family::Family;
use nix::poll::{PollFd, PollFlags, poll};
use nix::unistd::Pid;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const MAX_MESSAGES: usize = 16 << 10;
/// No command may write a larger file, so that a runaway cannot fill the disk.
pub const MAX_FILE: u64 = 256 << 20;
const POLL_MILLISECONDS: u8 = 20;
/// A longer gap between two looks at a command means that we were suspended, which is not its time.
const LONGEST_GAP: Duration = Duration::from_millis(250);
const MEMORY_CHECKS: Duration = Duration::from_millis(100);
/// How long a process that has left the group may go on writing.
const GRACE: Duration = Duration::from_millis(200);

pub struct Job<'a> {
    pub command: &'a str,
    /// Serves as `TMPDIR`, so that a killed compiler's files go with it.
    pub folder: &'a Path,
    pub input: &'a str,
    pub max_output: usize,
    pub max_memory: u64,
    pub timeout: Duration,
    pub interrupted: &'a AtomicBool,
}

pub enum Status {
    Exited(i32),
    Signalled(i32),
    TimedOut,
    TooMuchOutput,
    TooMuchMemory,
    Interrupted,
}

pub struct Finished {
    pub status: Status,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A pipe, until it is closed, and what came through it.
struct Stream {
    pipe: Option<File>,
    bytes: Vec<u8>,
    limit: usize,
    /// How many of the bytes within the limit are the last that came.
    end: usize,
    has_overflowed: bool,
}

impl Stream {
    fn new(pipe: Option<impl Into<OwnedFd>>, limit: usize, end: usize) -> Self {
        Stream {
            pipe: pipe.map(|pipe| pipe.into().into()),
            bytes: Vec::new(),
            limit,
            end,
            has_overflowed: false,
        }
    }

    /// It reads on past the limit, so that the command does not block.
    fn read(&mut self) {
        let mut buffer = [0; 16 << 10];
        let Some(Ok(count @ 1..)) = self.pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) else {
            self.pipe = None;
            return;
        };
        self.bytes.extend(&buffer[..count]);
        if self.bytes.len() > self.limit {
            let (start, rest) = (self.limit - self.end, self.bytes.len() - self.end);
            self.bytes.drain(start..rest);
            self.bytes.get_mut(start).into_iter().for_each(|joint| *joint = b'\n');
            self.has_overflowed = true;
        }
    }
}

/// Waits a moment for either stream. Gives `None` once both are closed.
fn listen(streams: &mut [Stream; 2]) -> Option<()> {
    let pipes = streams.iter().filter_map(|stream| stream.pipe.as_ref());
    let mut open: Vec<PollFd> =
        pipes.map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLIN)).collect();
    open.first()?;
    // If a signal cuts it short, nothing is ready.
    _ = poll(&mut open, POLL_MILLISECONDS);
    let ready: Vec<bool> = open.iter().map(|pipe| pipe.any() == Some(true)).collect();
    let open = streams.iter_mut().filter(|stream| stream.pipe.is_some());
    open.zip(&ready).filter(|(_, ready)| **ready).for_each(|(stream, _)| stream.read());
    Some(())
}

impl Job<'_> {
    pub fn run(&self) -> io::Result<Finished> {
        let mut child = self.spawn()?;
        let family = Family { group: Pid::from_raw(child.id() as i32), folder: self.folder };
        let mut streams = [
            Stream::new(child.stdout.take(), self.max_output, 0),
            // The cause of a failure may come before a flood of messages, or after it.
            Stream::new(child.stderr.take(), MAX_MESSAGES, MAX_MESSAGES / 2),
        ];
        let status = self.watch(&mut child, &family, &mut streams);

        family.kill_group();
        let (ended, mut left_to_read) = (Instant::now(), 16);
        // What the pipes hold is read however late we are.
        while listen(&mut streams).is_some() && (left_to_read > 0 || ended.elapsed() < GRACE) {
            left_to_read -= 1;
        }
        let has_exited = matches!(status, Ok(Status::Exited(_) | Status::Signalled(_)));
        if !has_exited || streams.iter().any(|stream| stream.pipe.is_some()) {
            family.kill_strays();
        }
        child.wait()?;

        let [stdout, stderr] = streams;
        let status = if stdout.has_overflowed { Status::TooMuchOutput } else { status? };
        Ok(Finished { status, stdout: stdout.bytes, stderr: stderr.bytes })
    }

    fn spawn(&self) -> io::Result<Child> {
        let mut input = tempfile::tempfile_in(self.folder)?;
        input.write_all(self.input.as_bytes())?;
        input.rewind()?;
        let mut command = Command::new("sh");
        // Crashes are expected, and must not litter the user's folder with core files.
        command.arg("-c").arg(format!(
            "ulimit -S -c 0; ulimit -S -f {} 2>/dev/null; {}",
            MAX_FILE >> 9,
            self.command
        ));
        command.env("TMPDIR", self.folder).process_group(0);
        command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
    }

    fn watch(
        &self,
        child: &mut Child,
        family: &Family,
        streams: &mut [Stream; 2],
    ) -> io::Result<Status> {
        let (mut spent, mut last_look, mut next_check) =
            (Duration::ZERO, Instant::now(), MEMORY_CHECKS);
        let mut nap = Duration::from_micros(20);
        loop {
            if listen(streams).is_none() {
                std::thread::sleep(nap);
                nap = (nap * 2).min(Duration::from_millis(POLL_MILLISECONDS.into()));
            }
            spent += std::mem::replace(&mut last_look, Instant::now()).elapsed().min(LONGEST_GAP);
            if let Some(exit) = child.try_wait()? {
                return Ok(exit
                    .code()
                    .map_or(Status::Signalled(exit.signal().unwrap_or_default()), Status::Exited));
            } else if streams[0].has_overflowed {
                return Ok(Status::TooMuchOutput);
            } else if self.interrupted.load(Ordering::Relaxed) {
                return Ok(Status::Interrupted);
            } else if spent > self.timeout {
                return Ok(Status::TimedOut);
            } else if spent > next_check {
                next_check = spent + MEMORY_CHECKS;
                if family.resident_bytes() > self.max_memory {
                    return Ok(Status::TooMuchMemory);
                }
            }
        }
    }
}
