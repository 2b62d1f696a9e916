//! The debug log of `--log` and `-v`.

use crate::arguments::Logging;
use crate::console;
use faithful::Error;
use log::{LevelFilter, Log, Metadata, Record};
use std::fs::File;
use std::io::Write;
use std::time::Instant;

struct Logger {
    file: Option<File>,
    is_verbose: bool,
    started: Instant,
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("faithful")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let message = faithful::harmless(&record.args().to_string()).replace('\n', "\\n");
        let line = format!("{:9.3} {message}", self.started.elapsed().as_secs_f64());
        // One write to a line keeps threads apart. A full disk must not end the run.
        self.file.iter().for_each(|mut file| _ = file.write_all(format!("{line}\n").as_bytes()));
        if self.is_verbose {
            console::note(line);
        }
    }

    fn flush(&self) {}
}

pub fn start(Logging { log: path, verbose }: &Logging) -> Result<(), Error> {
    let file = path.as_ref().map(|path| File::create(path).map_err(Error::on(path))).transpose()?;
    if file.is_some() || *verbose {
        let logger = Logger { file, is_verbose: *verbose, started: Instant::now() };
        _ = log::set_logger(Box::leak(Box::new(logger)));
        log::set_max_level(LevelFilter::Debug);
    }
    Ok(())
}
