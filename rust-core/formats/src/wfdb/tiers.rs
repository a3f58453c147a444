//! Finds the annotation files beside a record, and makes tiers that are read only when asked for.

use std::{
    collections::HashMap,
    ffi::OsString,
    fs,
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::{Duration, SystemTime},
};

use super::{Annotations, annotation, extras::Extras, to_marks};
use crate::{FileError, Mark, Marks, Recording, Tier, files};

/// These are taken for annotations unseen, so that a damaged one is an error and not passed over.
const USUAL: [&str; 6] = ["atr", "qrs", "beats", "waves", "q1c", "q2c"];
/// These never are.
const OTHERS: &str = "hea dat mat edf bdf csv txt xml json xws bin";
const JUDGED_BY_BYTES: u64 = 4096;

/// An annotation file, and what its record adds to it.
#[derive(Clone)]
pub(crate) struct TierFile {
    pub(super) path: PathBuf,
    pub(super) frame_rate_hz: f64,
    pub(super) lead_count: usize,
    /// The lead that all its annotations are of.
    pub(super) lead: Option<usize>,
}

impl TierFile {
    fn marks(&self) -> Result<Vec<Mark>, FileError> {
        Ok(to_marks::convert(Annotations::read(&self.path)?, self))
    }
}

/// Adds a tier for each annotation file, `atr` first.
pub(super) fn add(recording: &mut Recording, extras: &Extras) {
    let extensions = beside(recording.path(), &recording.parts).unwrap_or_else(|error| {
        let warning = format!("annotation files could not be looked for: {}", error.kind());
        recording.warnings.push(warning);
        Vec::new()
    });
    for extension in extensions {
        let leads = recording.leads();
        // Some databases keep a file for each lead, with the lead's name as its extension.
        let named = leads
            .iter()
            .position(|lead| lead.name.eq_ignore_ascii_case(&extension));
        let lead = match extras.tier(&extension, "signal") {
            Some(stated) => stated.parse().ok().filter(|&index| index < leads.len()),
            None => named,
        };
        let file = TierFile {
            path: recording.path().with_extension(&extension),
            frame_rate_hz: recording.base_rate_hz(),
            lead_count: leads.len(),
            lead,
        };
        recording.parts.push(file.path.clone());
        let source = file.clone();
        let mut tier = Tier::streamed(move || -> Marks {
            match file.marks() {
                Ok(marks) => Box::new(marks.into_iter().map(Ok)),
                Err(error) => Box::new(std::iter::once(Err(error))),
            }
        });
        tier.author = extras.tier(&extension, "author");
        tier.name = Some(extras.tier(&extension, "name").unwrap_or(extension));
        tier.source = Some(source);
        recording.tiers.push(tier);
    }
}

/// Whether a file with this extension can be taken for annotations.
pub(super) fn is_possible(extension: &str) -> bool {
    !OTHERS
        .split(' ')
        .any(|other| other.eq_ignore_ascii_case(extension))
}

/// The extensions of the annotation files beside a header, other than `own_files`.
pub(super) fn beside(header: &Path, own_files: &[PathBuf]) -> std::io::Result<Vec<String>> {
    let mut extensions = extensions(header)?;
    extensions.retain(|extension| {
        let path = header.with_extension(extension);
        is_possible(extension)
            && path != header
            && !own_files.contains(&path)
            && path.is_file()
            && (USUAL.contains(&&*extension.to_lowercase()) || holds_annotations(&path))
    });
    extensions.sort_by_key(|extension| (extension != "atr", extension.clone()));
    Ok(extensions)
}

fn holds_annotations(path: &Path) -> bool {
    let ends_as_one = || {
        let (mut file, size) = files::open(path).ok()?;
        let mut end = [1; 2];
        file.seek(SeekFrom::End(-2)).ok()?;
        file.read_exact(&mut end).ok()?;
        Some(size % 2 == 0 && end == [0, 0])
    };
    ends_as_one() == Some(true)
        && files::read_start(path, JUDGED_BY_BYTES)
            .is_ok_and(|(start, is_whole)| annotation::resembles(&start, is_whole))
}

/// The extensions in a folder by the rest of their files' names.
struct Listing {
    folder: PathBuf,
    changed_at: SystemTime,
    extensions: HashMap<OsString, Vec<String>>,
}

/// The extensions of the files that share a header's name. The last folder's listing is kept while
/// the folder is unchanged, or opening each of a database's records would take quadratic time.
fn extensions(header: &Path) -> std::io::Result<Vec<String>> {
    static LAST: Mutex<Option<Listing>> = Mutex::new(None);
    /// A second change within one tick of a file system's clock would not show.
    const SETTLED_AFTER: Duration = Duration::from_secs(3);
    let folder = std::path::absolute(header)?.with_file_name("");
    let changed_at = fs::metadata(&folder)?.modified()?;
    let name = header.file_stem().unwrap_or_default();
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(listing) = &*last
        && (&listing.folder, listing.changed_at) == (&folder, changed_at)
    {
        return Ok(listing.extensions.get(name).cloned().unwrap_or_default());
    }
    let is_settled = changed_at.elapsed().is_ok_and(|age| age > SETTLED_AFTER);
    let mut extensions = HashMap::<_, Vec<_>>::new();
    for entry in fs::read_dir(&folder)? {
        let file = PathBuf::from(entry?.file_name());
        let extension = file.extension().and_then(|extension| extension.to_str());
        if let (Some(stem), Some(extension)) = (file.file_stem(), extension)
            && (is_settled || stem == name)
            && is_possible(extension)
        {
            extensions
                .entry(stem.to_owned())
                .or_default()
                .push(extension.to_owned());
        }
    }
    let found = extensions.get(name).cloned().unwrap_or_default();
    if is_settled {
        *last = Some(Listing {
            folder,
            changed_at,
            extensions,
        });
    }
    Ok(found)
}
