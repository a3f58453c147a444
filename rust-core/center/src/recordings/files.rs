//! An upload's files: in parts in the database, and whole in a temporary folder to be read.

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use sinode_formats::{FileError, FileErrorKind, Hints, Recording};
use tempfile::TempDir;

use super::from_json;
use crate::{
    Error,
    app::App,
    store::{Db, args},
};

/// An alarm may have to wait while this much is written.
pub(super) const PART_BYTES: usize = 128 << 10;

/// An upload's files, and what they may leave unsaid.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Manifest {
    pub files: Vec<String>,
    pub lead: Option<String>,
    pub rate_hz: Option<f64>,
    pub unit: Option<String>,
}

/// Why work on a recording ended early.
pub(super) enum Failure {
    /// The recording is at fault, so another try would not help. This is shown, and never logged.
    Refused(String),
    Center(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Center(error)
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        let kind = cause.kind();
        let words = format!("a temporary file failed ({kind}); set TMPDIR to a folder with room");
        Self::Center(Error::System(io::Error::other(words)))
    }
}

pub(super) fn stopped() -> Failure {
    Error::System(io::Error::other("work on a recording was cut short")).into()
}

/// A folder that only this user can enter.
pub(super) fn private_folder() -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("sinode-").tempdir()
}

/// The last part of a path, with nothing that a file system or a header could take amiss.
pub(super) fn safe_name(given: &str) -> String {
    let base = given.rsplit(['/', '\\']).next().unwrap_or_default();
    let is_safe = |c: char| c.is_alphanumeric() || "._-+ ()".contains(c);
    let name = base.replace(|c| !is_safe(c), "_");
    let name = name.trim_matches(['.', ' ']);
    // Its end is kept, for the extension.
    let mut starts = name.char_indices().map(|(start, _)| start);
    let start = starts.find(|start| name.len() - start <= 150);
    start.map_or("recording", |start| &name[start..]).to_owned()
}

pub(super) fn add_part(
    db: &Db,
    recording: i64,
    name: &str,
    part: i64,
    bytes: &[u8],
) -> Result<(), Error> {
    let sql =
        "INSERT INTO recording_files (recording_id, name, part, bytes) VALUES (?1, ?2, ?3, ?4)";
    db.execute(sql, args![recording, name, part, bytes])
        .map(drop)
}

/// A reader's or writer's words, for someone who has a form and sees no temporary folder.
pub(super) fn plainly(words: &str, folder: &Path) -> String {
    let mut words = words.to_owned();
    for folder in [
        folder.canonicalize().unwrap_or(folder.into()),
        folder.into(),
    ] {
        let folder = folder.display().to_string();
        words = words.replace(&format!("{folder}{}", std::path::MAIN_SEPARATOR), "");
        words = words.replace(&folder, "the upload");
    }
    (words.replace("--lead", "the field Lead"))
        .replace("--rate", "the field Rate")
        .replace("--unit", "the field Unit")
}

pub(super) fn refused(error: &FileError, folder: &Path) -> Failure {
    Failure::Refused(plainly(&error.to_string(), folder))
}

/// Rebuilds an upload's files in `folder`, and opens them.
pub(super) fn open(app: &App, id: i64, folder: &Path) -> Result<(Recording, Manifest), Failure> {
    let sql = "SELECT about FROM recordings WHERE id = ?1";
    let about: String = app.store.read(|db| db.value(sql, args![id]))?;
    let manifest: Manifest = from_json(about.as_bytes())?;
    let paths: Vec<_> = manifest.files.iter().map(|n| folder.join(n)).collect();
    for (name, path) in manifest.files.iter().zip(&paths) {
        let mut file = File::create_new(path)?;
        let sql =
            "SELECT bytes FROM recording_files WHERE recording_id = ?1 AND name = ?2 AND part = ?3";
        for part in 0_i64.. {
            if *app.stopping.borrow() {
                return Err(stopped());
            }
            match app
                .store
                .read(|db| db.find::<Vec<u8>>(sql, args![id, name, part]))?
            {
                Some(bytes) => file.write_all(&bytes)?,
                None => break,
            }
        }
    }
    let mut hints = Hints::default();
    hints.rate_hz = manifest.rate_hz;
    hints.unit = manifest.unit.as_ref().and_then(|unit| unit.parse().ok());
    Ok((choose(&paths, hints, folder)?, manifest))
}

/// The one recording that all the files make up.
fn choose(paths: &[PathBuf], hints: Hints, folder: &Path) -> Result<Recording, Failure> {
    let is_header = |path: &Path| {
        path.extension()
            .is_some_and(|e| e.eq_ignore_ascii_case("hea"))
    };
    let has_header = paths.iter().any(|path| is_header(path));
    let inside = folder.canonicalize()?;
    let mut refusal = None;
    for path in paths.iter().filter(|path| !has_header || is_header(path)) {
        let recording = match Recording::open_with(path, hints) {
            Ok(recording) => recording,
            Err(error) => {
                // A file of bare samples says less than the document that it belongs to.
                if refusal.is_none() || error.kind() != FileErrorKind::Unsupported {
                    refusal = Some(refused(&error, folder));
                }
                continue;
            }
        };
        let (parts, name) = (recording.files(), path.display());
        let is_outside =
            |part: &PathBuf| part.canonicalize().is_ok_and(|p| !p.starts_with(&inside));
        if parts.iter().any(is_outside) {
            let words = format!("{name} names a file that was not uploaded with it");
            return Err(Failure::Refused(plainly(&words, folder)));
        }
        // WFDB's annotation files share their record's name.
        let belongs = |other: &PathBuf| {
            parts.iter().any(|part| match has_header {
                true => part.file_stem() == other.file_stem(),
                false => part.file_name() == other.file_name(),
            })
        };
        let Some(stray) = paths.iter().find(|other| !belongs(other)) else {
            return Ok(recording);
        };
        let stray = stray.display();
        let words = format!("{stray} is no part of {name}; upload each recording on its own");
        refusal.get_or_insert(Failure::Refused(plainly(&words, folder)));
    }
    Err(refusal.unwrap_or_else(|| Failure::Refused("it has no file; upload it again".into())))
}
