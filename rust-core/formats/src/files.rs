//! The one place that opens input and puts output on the disk.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::{FileError, FileErrorKind, WriteOptions};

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

/// The file that a document names. A document may come from anyone, so the file must lie in the
/// document's folder or below, also once symbolic links are followed.
pub(crate) fn beside(document: &Path, link: &str) -> Result<PathBuf, FileError> {
    let outside = || {
        let message = format!(
            "the file {} is outside this one's folder; \
            put it beside this one, and name it there without a folder",
            quote(link)
        );
        FileError::new(FileErrorKind::Unsupported, document, message)
    };
    let relative = link.replace('\\', "/");
    let stays = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if link.contains(':') || !Path::new(&relative).components().all(stays) {
        return Err(outside());
    }
    let path = folder(document).join(relative);
    // Where the document is itself a link, its files may lie beside what it points to.
    let homes = [
        folder(document).canonicalize().ok(),
        document
            .canonicalize()
            .ok()
            .map(|real| folder(&real).to_owned()),
    ];
    match path.canonicalize() {
        Ok(real) if !homes.iter().flatten().any(|home| real.starts_with(home)) => Err(outside()),
        _ => Ok(path),
    }
}

fn folder(file: &Path) -> &Path {
    let folder = file.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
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
    copy_whole(files.iter().copied())
}

/// Like [`write_whole`], for contents that are too long to hold.
pub fn copy_whole<'a>(
    files: impl IntoIterator<Item = (&'a Path, impl Read)>,
) -> Result<(), FileError> {
    let mut staging = Staging::default();
    for (path, mut content) in files {
        let written = io::copy(&mut content, &mut staging.create(path)?);
        written.map_err(|error| FileError::writing(path, &error))?;
    }
    staging.commit().map(drop)
}

/// Files under temporary names, which vanish unless they are committed.
#[derive(Default)]
pub(crate) struct Staging {
    files: Vec<(PathBuf, NamedTempFile)>,
    /// The real paths of the input's files.
    spared: Vec<PathBuf>,
    options: WriteOptions,
}

impl Staging {
    pub(crate) fn new(input: &[PathBuf], options: WriteOptions) -> Self {
        Self {
            files: Vec::new(),
            spared: input.iter().flat_map(fs::canonicalize).collect(),
            options,
        }
    }

    pub(crate) fn create(&mut self, path: &Path) -> Result<File, FileError> {
        let failed = |error| FileError::writing(path, &error);
        // Renaming would replace a device or a pipe, not write to it.
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            let message = "cannot be written: it is a folder, a pipe or a device; name a file";
            return Err(FileError::new(FileErrorKind::Io, path, message));
        }
        if fs::canonicalize(path).is_ok_and(|real| self.spared.contains(&real)) {
            let message = "is the input or a part of it, and is not replaced; choose another name";
            return Err(FileError::new(FileErrorKind::Io, path, message));
        }
        if self.options.keep_existing && path.symlink_metadata().is_ok() {
            let message = "already exists; choose another name, or remove it first";
            return Err(FileError::new(FileErrorKind::Io, path, message));
        }
        let mut builder = tempfile::Builder::new();
        // A temporary file is private; the output should follow the umask like any other file.
        #[cfg(unix)]
        if !self.options.private {
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        }
        let staged = builder.tempfile_in(folder(path)).map_err(failed)?;
        let file = staged.as_file().try_clone().map_err(failed)?;
        self.files.push((path.to_owned(), staged));
        Ok(file)
    }

    /// Gives the files their names, in the order of their making.
    pub(crate) fn commit(self) -> Result<Vec<PathBuf>, FileError> {
        for (path, file) in &self.files {
            let synced = file.as_file().sync_all();
            synced.map_err(|error| FileError::writing(path, &error))?;
        }
        let renamed = self
            .files
            .into_iter()
            .map(|(path, file)| match file.persist(&path) {
                Ok(_) => Ok(path),
                Err(failure) => Err(FileError::writing(&path, &failure.error)),
            });
        renamed.collect()
    }
}
