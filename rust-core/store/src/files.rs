//! The files beside a database, who may read them, the monitor's lock, and the room on their disk.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use crate::{Cause, ErrorKind, open::PAGE_BYTES, schema};

/// Another program may hold the lock for a moment, to see whether a monitor runs.
const LOCK_TRIES: u32 = 10;
const LOCK_PAUSE: Duration = Duration::from_millis(20);

/// The file whose name is the database's and then `ending`. Links are followed, as SQLite does.
pub(crate) fn beside(path: &Path, ending: &str) -> PathBuf {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut name = path.into_os_string();
    name.push(ending);
    name.into()
}

pub(crate) fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|one| !one.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Takes the monitor's lock, which the system releases when the file is closed or the process dies.
/// It has a file of its own, since it must outlast a database that is set aside.
pub(crate) fn lock(path: &Path) -> Result<File, Cause> {
    let file = create_private(&beside(path, "-lock"))?;
    for _ in 0..LOCK_TRIES {
        match try_lock(&file) {
            Ok(()) => return Ok(file),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => thread::sleep(LOCK_PAUSE),
            Err(error) => return Err(error.into()),
        }
    }
    Err(Cause::new(ErrorKind::InUse, ""))
}

pub(crate) fn is_locked(path: &Path) -> bool {
    File::open(beside(path, "-lock")).is_ok_and(|file| try_lock(&file).is_err())
}

/// Says whose file it is that SQLite cannot read: Sinode's, a newer Sinode's, or another program's.
pub(crate) fn identify(path: &Path, cause: Cause) -> Cause {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(64 * PAGE_BYTES).read_to_end(&mut start));
    let Ok(length) = read else { return cause };
    let number = |at: usize| Some(i32::from_be_bytes(*start.get(at..)?.first_chunk()?));
    let has_header = start.starts_with(b"SQLite format 3\0");
    let has_our_id = number(68) == Some(schema::APPLICATION_ID);
    let has_our_schema = (length as u64).is_multiple_of(PAGE_BYTES)
        && start.contains(&0)
        && start.windows(14).any(|text| text == b"signal_by_time");
    let version = number(60).and_then(|version| usize::try_from(version).ok());
    match version {
        Some(version) if has_header && has_our_id && version > schema::MIGRATIONS.len() => {
            schema::newer(version, schema::MIGRATIONS.len())
        }
        _ if cause.kind() == ErrorKind::Damaged && (has_our_id || has_our_schema) => cause,
        _ if has_our_id || has_our_schema => Cause::new(ErrorKind::Damaged, "its header is lost"),
        _ => Cause::new(ErrorKind::Foreign, ""),
    }
}

/// Whether the file begins as an SQLite database does.
pub(crate) fn has_header(path: &Path) -> bool {
    let mut start = [0; 16];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && &start == b"SQLite format 3\0"
}

/// Whether there is not even room for the log's index.
pub(crate) fn is_disk_full(path: &Path) -> bool {
    free_bytes(path).is_some_and(|free| free < 64 * 1024)
}

/// SQLite gives the log and its index the permissions of the database file.
pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(false).open(path)
}

use system::try_lock;
pub(crate) use system::{free_bytes, identity, make_private};

#[cfg(unix)]
mod system {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    use super::*;

    /// The standard library's lock is not there on Android.
    pub fn try_lock(file: &File) -> io::Result<()> {
        let exclusive = rustix::fs::FlockOperation::NonBlockingLockExclusive;
        Ok(rustix::fs::flock(file, exclusive)?)
    }

    pub fn free_bytes(path: &Path) -> Option<u64> {
        let disk = rustix::fs::statvfs(folder(path)).ok()?;
        Some(disk.f_bavail.saturating_mul(disk.f_frsize))
    }

    /// What tells this file from another that takes its name.
    pub fn identity(path: &Path) -> Option<u64> {
        fs::metadata(path).ok().map(|found| found.ino())
    }

    pub fn make_private(path: &Path) -> io::Result<()> {
        let mode = fs::metadata(path)?.permissions().mode();
        if mode & 0o077 == 0 {
            return Ok(());
        }
        fs::set_permissions(path, fs::Permissions::from_mode(mode & 0o700))
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    pub fn try_lock(file: &File) -> io::Result<()> {
        Ok(file.try_lock()?)
    }

    pub fn free_bytes(_: &Path) -> Option<u64> {
        None
    }

    pub fn identity(path: &Path) -> Option<u64> {
        path.exists().then_some(0)
    }

    pub fn make_private(_: &Path) -> io::Result<()> {
        Ok(())
    }
}
