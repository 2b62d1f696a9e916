//! Standard output, standard error and the progress bar.

use faithful::{Error, Options, Subject, harmless};
use indicatif::ProgressBar;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A study that ends sooner is not worth a word.
const PATIENCE: Duration = Duration::from_millis(500);

/// A reader that has gone away wants no more, and no complaint.
pub fn unless_closed(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::on("standard output")(error))
        }
        _ => Ok(()),
    }
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(text.as_ref()).and_then(|()| out.flush()))
}

/// For text that has a file's name or a command's message in it, which a terminal must not obey.
pub fn print_text(text: String) -> Result<(), Error> {
    print(harmless(&text))
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Error> {
    print(
        serde_json::to_string_pretty(value).map_err(|error| Error::Usage(error.to_string()))?
            + "\n",
    )
}

/// If standard error is closed too, there is nobody to tell.
pub fn note(message: impl Display) {
    _ = writeln!(io::stderr(), "{}", harmless(&message.to_string()));
}

/// Studies a definition, unless `is_over` first, and warns of what cannot be generated.
pub fn prepare(
    subject: Subject,
    options: &Options,
    is_over: &(dyn Fn() -> bool + Sync),
) -> Result<(), Error> {
    let (started, is_announced) = (Instant::now(), AtomicBool::new(false));
    let bar = ProgressBar::new_spinner();
    let warnings = subject.prepare(options, &|trials| {
        if started.elapsed() > PATIENCE && !is_announced.swap(true, Ordering::Relaxed) {
            bar.suspend(|| {
                note(format!("studying {}, which is done only once", subject.profile().argument()))
            });
        }
        bar.set_message(format!("{trials} programs tried"));
        !is_over()
    });
    bar.finish_and_clear();
    let warnings = warnings?.ok_or_else(|| {
        Error::Usage("the run was stopped while the definition was being studied; `faithful check --generation` does that beforehand".into())
    })?;
    warnings.iter().for_each(|remark| note(faithful::show_remark("warning", remark) + "\n"));
    Ok(())
}
