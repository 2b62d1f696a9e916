//! The rows of a run that has not ended, from which the same command goes on.

use crate::arguments::Grade;
use crate::campaigns::reproducing_arguments;
use faithful::{Error, Row, files};
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

const NAME: &str = "unfinished-grades.json";
/// How deep in a submission its files are looked at for changes.
const MAX_DEPTH: usize = 6;

pub struct ProgressFile {
    path: PathBuf,
    contents: Contents,
}

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    /// All that decides the results, but for the seed and the submissions.
    options: String,
    seed: Option<u64>,
    /// Each with the state of its folder.
    rows: Vec<(u64, Row)>,
}

/// The names, sizes and times of the files in a folder.
fn hash_files(folder: &Path, depth: usize, hasher: &mut DefaultHasher) {
    let mut entries: Vec<_> = std::fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for (entry, found) in entries.iter().filter_map(|entry| Some((entry, entry.metadata().ok()?))) {
        if !found.is_dir() {
            (entry.file_name(), found.len(), found.modified().ok()).hash(hasher);
        } else if depth < MAX_DEPTH {
            hash_files(&entry.path(), depth + 1, hasher);
        }
    }
}

fn state_of(folder: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    folder.is_dir().hash(&mut hasher);
    hash_files(folder, 0, &mut hasher);
    hasher.finish()
}

impl ProgressFile {
    /// It is empty unless an earlier run had the same options.
    pub fn open(out: &Path, grade: &Grade) -> Self {
        let common = &grade.common;
        let limits =
            (grade.n, grade.time, common.generation.scale, common.no_shrink, common.shrink_time);
        let options = format!(
            "{:?}",
            (env!("CARGO_PKG_VERSION"), &grade.lang, limits, reproducing_arguments(common))
        );
        let path = out.join(NAME);
        let stored =
            std::fs::read(&path).ok().and_then(|own| serde_json::from_slice::<Contents>(&own).ok());
        let contents = stored
            .filter(|own| own.options == options)
            .unwrap_or(Contents { options, ..Contents::default() });
        ProgressFile { path, contents }
    }

    pub fn seed(&self) -> Option<u64> {
        self.contents.seed
    }

    /// `None` if the submission has not been graded, or has changed since.
    pub fn row_of(&self, folder: &Path, seed: u64) -> Option<Row> {
        let mut rows = self.contents.rows.iter().filter(|_| self.seed() == Some(seed));
        let (state, row) = rows.find(|(_, row)| Path::new(&row.submission) == folder)?;
        (*state == state_of(folder)).then(|| row.clone())
    }

    pub fn add(&mut self, folder: &Path, seed: u64, row: &Row) -> Result<(), Error> {
        let is_same_run = self.contents.seed.replace(seed) == Some(seed);
        self.contents.rows.retain(|(_, own)| is_same_run && own.submission != row.submission);
        self.contents.rows.push((state_of(folder), row.clone()));
        files::write(
            &self.path,
            serde_json::to_vec(&self.contents).expect("it has only plain fields"),
        )
    }

    /// After a whole run, the next one begins anew: something outside the folders may have changed.
    pub fn remove(self) {
        _ = std::fs::remove_file(self.path);
    }
}
