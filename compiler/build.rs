//! Hashes the crate's source, so that a study which another build has cached is never taken up.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::{fs, io, path::Path};

fn hash_folder(folder: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        match path.is_dir() {
            true => hash_folder(&path, hasher)?,
            false => fs::read(&path)?.hash(hasher),
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    hash_folder(Path::new("src"), &mut hasher)?;
    println!("cargo::rustc-env=SOURCE_HASH={:x}", hasher.finish());
    println!("cargo::rerun-if-changed=src");
    Ok(())
}
