//! Puts each finding on the screen and on disk as it arrives.

use crate::progress::Progress;
use crate::signals::is_interrupted;
use faithful::{Error, Finding, Folder, Observer, Report};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long a run that has been asked to end may take over it, and how often we look.
const GRACE: Duration = Duration::from_secs(1);
const LOOKS: Duration = Duration::from_millis(50);

/// A failure to write does not stop the campaign.
pub struct Recorder {
    pub progress: Progress,
    /// Whether findings are not to be announced, and whether the first is yet to be.
    is_quiet: bool,
    is_first: AtomicBool,
    state: Mutex<State>,
}

struct State {
    folder: Folder,
    error: Option<Error>,
    latest: Report,
}

impl Recorder {
    pub fn new(folder: Folder, is_quiet: bool) -> Self {
        let state = Mutex::new(State { folder, error: None, latest: Report::default() });
        Recorder { progress: Progress::new(is_quiet), is_quiet, is_first: true.into(), state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self, write: impl FnOnce(&mut Folder) -> Result<(), Error>) {
        let State { folder, error, .. } = &mut *self.state();
        *error = error.take().or(write(folder).err());
    }

    /// The first failure to write.
    pub fn close(self) -> Result<(), Error> {
        self.state().error.take().map_or(Ok(()), Err)
    }

    /// Some work cannot be interrupted, such as a long run of the reference. If `run` goes on after a
    /// signal, the report as it last stood is written, `give_up` gets it, and the process ends.
    pub fn watch<T>(
        &self,
        run: impl FnOnce() -> T,
        give_up: impl FnOnce(&Report) -> i32 + Send,
    ) -> T {
        let (alive, ended) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(LOOKS) == Err(RecvTimeoutError::Timeout) {
                    if is_interrupted()
                        && ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout)
                    {
                        let State { folder, latest, .. } = &mut *self.state();
                        _ = folder.write_report(latest);
                        std::process::exit(give_up(latest));
                    }
                }
            });
            let _alive = alive;
            run()
        })
    }
}

impl Observer for Recorder {
    fn begin(&self, cases: Option<u64>) {
        self.progress.begin(cases);
    }

    fn advance(&self, cases: u64) {
        self.progress.advance(cases);
    }

    fn counted(&self, report: &Report) {
        self.state().latest.clone_from(report);
    }

    fn found(&self, report: &mut Report, index: usize) {
        self.progress.count_findings(report.findings.len());
        if self.is_first.swap(false, Ordering::Relaxed)
            && report.known_findings.is_empty()
            && !self.is_quiet
        {
            let Finding { kind, first_case, .. } = report.findings[index];
            self.progress.say(format!("case {first_case} fails ({kind})"));
        }
        self.write(|folder| {
            folder.write_finding(report, index).and_then(|()| folder.write_report(report))
        });
        self.counted(report);
    }

    fn shrunk(&self, finding: &Finding) {
        if !self.is_quiet {
            self.progress.say(format!("found {}, in {}", finding.headline(), finding.path));
        }
    }

    fn withdrawn(&self, finding: &Finding) {
        self.write(|folder| folder.remove_finding(finding));
    }
}
