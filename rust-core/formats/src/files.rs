//! The one place that opens input, decodes text and puts output on the disk.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::{FileError, FileErrorKind};

/// Opens a regular file and gives its size. Anything else could block or never end.
pub(crate) fn open(path: &Path) -> Result<(File, u64), FileError> {
    let failed = |error| FileError::reading(path, &error);
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        let what = if metadata.is_dir() {
            "is a folder; name a file in it"
        } else {
            "is a pipe or a device; save its content to a file first"
        };
        return Err(FileError::new(FileErrorKind::Unsupported, path, what));
    }
    Ok((File::open(path).map_err(failed)?, metadata.len()))
}

/// Up to `limit` bytes from the start of a file, and whether they are all of it.
pub(crate) fn read_start(path: &Path, limit: u64) -> Result<(Vec<u8>, bool), FileError> {
    let (file, size) = open(path)?;
    let mut bytes = Vec::new();
    let read = file.take(limit).read_to_end(&mut bytes);
    read.map_err(|error| FileError::reading(path, &error))?;
    Ok((bytes, size <= limit))
}

/// Text in the encoding that its byte-order mark names; without one, UTF-8 or else Windows-1252.
pub(crate) fn decode_text(bytes: &[u8]) -> String {
    let unmarked: &Encoding = match str::from_utf8(bytes) {
        Ok(_) => UTF_8,
        Err(_) => WINDOWS_1252,
    };
    unmarked.decode(bytes).0.into_owned()
}

/// A piece of a file as an error may quote it: short, and with nothing that a terminal acts on.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Writes files so that none is ever seen half-written. All are on the disk under temporary names
/// before the first takes its own, so a full disk leaves what was there before.
pub fn write_whole(files: &[(&Path, &[u8])]) -> Result<(), FileError> {
    let mut staged = Vec::new();
    for &(path, bytes) in files {
        let file = stage(path, bytes).map_err(|error| FileError::writing(path, &error))?;
        staged.push((path, file));
    }
    for (path, file) in staged {
        let renamed = file.persist(path);
        renamed.map_err(|failure| FileError::writing(path, &failure.error))?;
    }
    Ok(())
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let mut builder = tempfile::Builder::new();
    // A temporary file is private; the output should follow the umask like any other file.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder.unwrap_or(Path::new(".")))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}
