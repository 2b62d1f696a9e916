//! How far a campaign has got: a bar on a terminal, and elsewhere a line now and then.

use crate::console;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// The wait for the first line. Each later one waits longer, up to a minute.
const FIRST_WAIT: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(60);

pub struct Progress {
    bar: ProgressBar,
    /// Dropping it ends the thread that prints the lines.
    _alive: Sender<()>,
}

impl Progress {
    /// A quiet one prints no lines.
    pub fn new(is_quiet: bool) -> Self {
        let (bar, (alive, ended)) = (ProgressBar::no_length(), channel());
        if !is_quiet && !std::io::stderr().is_terminal() {
            let (bar, mut wait) = (bar.clone(), FIRST_WAIT);
            std::thread::spawn(move || {
                while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    console::note(line(&bar));
                    wait = LONGEST_WAIT.min(wait * 3 / 2);
                }
            });
        }
        Progress { bar, _alive: alive }
    }

    pub fn count_findings(&self, findings: usize) {
        self.bar.set_message(format!("{findings} finding(s)"));
    }

    pub fn say(&self, message: String) {
        self.bar.suspend(|| console::note(message));
    }
}

fn line(bar: &ProgressBar) -> String {
    let total = bar.length().filter(|&total| total > 0);
    let done = total.map_or(bar.position().to_string(), |total| {
        format!("{} of {total}", bar.position().min(total))
    });
    let findings = Some(bar.message()).filter(|own| !own.is_empty());
    let findings = findings.map_or(String::new(), |own| format!(", {own}"));
    format!("after {} s: {done} tried{findings}", bar.elapsed().as_secs())
}

impl faithful::Observer for Progress {
    fn begin(&self, total: Option<u64>) {
        let template = if total.is_some() {
            "{wide_bar} {pos}/{len} {elapsed} {msg}"
        } else {
            "{spinner} {pos} {elapsed} {msg}"
        };
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(total.unwrap_or(0));
    }

    fn advance(&self, done: u64) {
        self.bar.inc(done);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
