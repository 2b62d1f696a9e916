//! Ctrl-C, SIGTERM and SIGHUP ask a run to end with what it has.

use nix::sys::signal::{SigHandler, Signal, signal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// Set by those signals. Without the handler they end the process, which is still safe.
pub static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let is_under_nohup = ignore_hangups();
    _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    if is_under_nohup {
        ignore_hangups();
    }
    Arc::default()
});

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Tells whether SIGHUP was ignored before.
#[allow(unsafe_code, reason = "there is no safe way to learn how a signal is handled")]
fn ignore_hangups() -> bool {
    // SAFETY: no code is installed as a handler, and the former one is only compared.
    matches!(unsafe { signal(Signal::SIGHUP, SigHandler::SigIgn) }, Ok(SigHandler::SigIgn))
}
