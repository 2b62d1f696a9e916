//! Keeps studies on disk. Whatever is wrong with the cache, it only costs the time of another study.

use crate::model::files;
use faithful_compiler::derived::{Derived, Halt, Study};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

const VARIABLE: &str = "FAITHFUL_CACHE";
const EXTENSION: &str = "study";
/// Each change to a definition makes a new study, so only the latest are kept.
const MAX_STUDIES: usize = 64;
/// How often, and how many times, to look whether another process has finished the same study.
const PAUSE: Duration = Duration::from_millis(50);
const MAX_PAUSES: u32 = 2_400;

fn folder() -> Option<PathBuf> {
    let usual =
        || directories::ProjectDirs::from("", "", "faithful").map(|own| own.cache_dir().into());
    std::env::var_os(VARIABLE).map_or_else(usual, |own| Some(own.into()))
}

pub fn resume_or_study(derived: &mut Derived, study: &Study) -> Result<(), Halt> {
    let folder = folder().filter(|folder| !folder.as_os_str().is_empty());
    let Some(path) =
        folder.map(|own| own.join(derived.fingerprint(study)).with_extension(EXTENSION))
    else {
        return derived.study(study).map(drop);
    };
    let mut resume =
        || path.is_file() && fs::read_to_string(&path).is_ok_and(|saved| derived.resume(&saved));
    if resume() {
        return Ok(());
    }
    let lock = path.with_extension("lock");
    let _held = take_turn(&lock, study)?;
    if resume() {
        return Ok(());
    }
    let saved = derived.study(study);
    if let Ok(saved) = &saved {
        _ = fs::remove_file(&path);
        _ = files::write(&path, saved);
    }
    _ = fs::remove_file(lock);
    path.parent().inspect(|folder| forget_old_studies(folder));
    saved.map(drop)
}

/// Shards that start together need not all do the same study.
fn take_turn(lock: &Path, study: &Study) -> Result<Option<File>, Halt> {
    _ = lock.parent().map(fs::create_dir_all);
    let Ok(file) = File::options().read(true).append(true).create(true).open(lock) else {
        return Ok(None);
    };
    for _ in
        (0..MAX_PAUSES).take_while(|_| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
    {
        if study.progress.is_some_and(|goes_on| !goes_on(0)) {
            return Err(Halt::Stopped);
        }
        std::thread::sleep(PAUSE);
    }
    Ok(Some(file))
}

fn forget_old_studies(folder: &Path) {
    let mut studies = files::in_folder(folder, EXTENSION).unwrap_or_default();
    studies.sort_by_cached_key(|path| {
        std::cmp::Reverse(path.metadata().and_then(|own| own.modified()).ok())
    });
    studies.iter().skip(MAX_STUDIES).for_each(|path| _ = fs::remove_file(path));
}
