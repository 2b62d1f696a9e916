//! Reads files as people save them, and writes files whole or not at all.

use super::error::Error;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use faithful_compiler::{Grammar, SourceFile, builtin, bundle, plain_dashes};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 64 << 20;

/// Reads a text file in any common encoding and with any line ends.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let read = || {
        let file = std::fs::File::open(path)?;
        check_size(file.metadata()?.len())?;
        read_all(file)
    };
    read().map_err(Error::on(path))
}

/// The same, but CR LF stays as it is where every line ends so, since a translator may trip over it.
pub fn read_program(path: &Path) -> Result<String, Error> {
    let text = read_text(path)?;
    let with_returns = text.replace('\n', "\r\n");
    let is_so =
        path.is_file() && std::fs::read(path).is_ok_and(|bytes| bytes == with_returns.as_bytes());
    Ok(if is_so { with_returns } else { text })
}

/// Whether a name begins with a dot, as those of the `._` files do that macOS leaves.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The files directly in a folder that have an extension and are not hidden, in order of name.
pub fn in_folder(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Error> {
    let entries = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(Error::on(folder))?;
    paths.retain(|path| {
        path.is_file()
            && !is_hidden(path)
            && path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    });
    paths.sort();
    Ok(paths)
}

/// Reads a folder's files as one [bundle](bundle).
pub fn read_folder(folder: &Path, extension: &str) -> Result<String, Error> {
    let paths = in_folder(folder, extension)?;
    if paths.is_empty() {
        return Err(Error::Usage(format!(
            "{}: there is no .{extension} file in it",
            folder.display()
        )));
    }
    let read = |path: &PathBuf| {
        Ok((
            path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            read_program(path)?,
        ))
    };
    paths.iter().map(read).collect::<Result<Vec<_>, Error>>().map(bundle::join)
}

/// Where a program is kept: at `stem` with the extension, or if it is a bundle, in the folder `stem`.
pub fn place_of_program(stem: &Path, extension: &str, text: &str) -> PathBuf {
    stem.with_extension(if bundle::split(text).is_empty() { extension } else { "" })
}

/// Writes a program at its [place](place_of_program), where it replaces any other.
pub fn write_program(stem: &Path, extension: &str, text: &str) -> Result<(), Error> {
    let (place, parts) = (place_of_program(stem, extension, text), bundle::split(text));
    if parts.is_empty() {
        return write(&place, text);
    }
    for stale in in_folder(&place, extension).unwrap_or_default() {
        std::fs::remove_file(&stale).map_err(Error::on(stale))?;
    }
    parts.into_iter().try_for_each(|(name, bytes)| write(&place.join(name), &text[bytes]))
}

/// Reads a stream as [`read_text`] reads a file.
pub fn read_all(stream: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    check_size(stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64)?;
    let text = decode(&bytes);
    if text.contains('\0') {
        return Err(io::Error::other(
            "this is not text in UTF-8, UTF-16 or Windows-1252: it has NUL characters",
        ));
    }
    Ok(text)
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > MAX_BYTES {
        Err(io::Error::other("this is over the limit of 64 MiB"))
    } else {
        Ok(())
    }
}

pub(crate) fn decode(bytes: &[u8]) -> String {
    // Without a byte-order mark, UTF-16 shows in the zero high bytes of its ASCII characters.
    let mostly_zero = |offset| {
        bytes.iter().skip(offset).step_by(2).take(512).filter(|&&byte| byte == 0).count() * 4
            > bytes.len().min(1024)
    };
    let encoding: &Encoding = match std::str::from_utf8(bytes) {
        _ if mostly_zero(1) => UTF_16LE,
        _ if mostly_zero(0) => UTF_16BE,
        Ok(_) => encoding_rs::UTF_8,
        Err(_) => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    // DOS editors end a file with Control-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// Input as a program is to see it: with the spaces and dashes of pasted text made plain.
pub fn plain_input(text: &str) -> String {
    plain_dashes(text).replace('\u{a0}', " ")
}

/// Replaces a file in one step, making its folder if need be.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || {
        // A device or a pipe must be written to, not replaced.
        if path.metadata().is_ok_and(|found| !found.is_file()) || path.is_symlink() {
            return std::fs::write(path, contents);
        }
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .permissions(PermissionsExt::from_mode(0o666))
            .tempfile_in(folder)?;
        file.write_all(contents.as_ref())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(Error::on(path))
}

/// Loads a built-in grammar by its name, or else a grammar file.
pub fn load_grammar(name: &str) -> Result<Grammar, Error> {
    let source = find_grammar(name, Path::new(""), "")?;
    let base = |name: &str, of: &SourceFile| match builtin::find(&of.name) {
        Ok(built_in) if built_in == *of => builtin::find(name),
        _ => find_grammar(name, Path::new(&of.name).parent().unwrap_or(Path::new("")), &of.name)
            .map_err(|error| error.to_string().replacen("error: ", "", 1)),
    };
    Grammar::load(source, &base).map_err(Error::in_grammar)
}

fn find_grammar(name: &str, folder: &Path, asking: &str) -> Result<SourceFile, Error> {
    let beside = [folder.join(name), folder.join(format!("{name}.ag"))];
    let file =
        beside.iter().find(|path| path.exists() && !path.is_dir() && *path != Path::new(asking));
    let path = match (builtin::find(name), file) {
        (Ok(built_in), _) if !name.ends_with(".ag") => return Ok(built_in),
        (_, Some(path)) => path,
        (Err(hint), None) if !name.contains(['/', '.']) => return Err(Error::Usage(hint)),
        (_, None) => &beside[0],
    };
    Ok(SourceFile { name: path.display().to_string(), text: read_text(path)? })
}
