//! Tells a file's format by its content, and hands it to that format's reader.

use std::path::Path;

use crate::{
    FileError, FileErrorKind, Hints, Recording, aecg, cardioml, decode, ecgaware, ecgml, edf, fhir,
    files, text, wfdb, xml,
};

const START_BYTES: u64 = 1 << 16;

const READABLE: &str = "WFDB, EDF, BDF, ecgAware, ecgML, CardioML, HL7 aECG, FHIR or CSV";

/// Files that people bring and Sinode does not read: a mark, where it stands, and what to say.
const OTHERS: &[(&[u8], usize, &str)] = &[
    (b"\x1f\x8b", 0, "is compressed with gzip; unpack it first"),
    (
        b"PK\x03\x04",
        0,
        "is a ZIP archive or a spreadsheet; unpack it, or save the sheet as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        0,
        "is a spreadsheet or another Office file; save the sheet as CSV",
    ),
    (
        b"%PDF",
        0,
        "is a PDF, which holds a picture of the ECG; export its samples as CSV",
    ),
    (
        b"DICM",
        128,
        "is DICOM, which Sinode does not read; export it as HL7 aECG",
    ),
    (
        b"SCPECG",
        16,
        "is SCP-ECG, which Sinode does not read; export it as HL7 aECG",
    ),
    (
        b"ALIVE\0",
        0,
        "is Kardia's ATC, which Sinode does not read; convert it to EDF",
    ),
    (
        b"SQLite format 3",
        0,
        "is a database; take a session out of it with `sinode export`",
    ),
];

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let unsupported = |message: &str| FileError::new(FileErrorKind::Unsupported, path, message);
    // A WFDB record's bare name is no file, and its signal files have no mark.
    let start = match path.is_file() {
        true => files::read_start(path, START_BYTES)?.0,
        false => Vec::new(),
    };
    if edf::resembles(&start) {
        return edf::open(path);
    }
    if let Some(record) = wfdb::Record::recognise(path, hints)? {
        return record.into_recording();
    }
    for &(mark, at, message) in OTHERS {
        if start.get(at..).is_some_and(|rest| rest.starts_with(mark)) {
            return Err(unsupported(message));
        }
    }
    let start = decode::text(&start);
    if start.trim().is_empty() {
        return Err(FileError::new(
            FileErrorKind::Truncated,
            path,
            "is empty; export it again",
        ));
    }
    match xml::root_name(&start)
        .map(|name| name.to_lowercase())
        .as_deref()
    {
        Some("ecgstudy") => ecgaware::open(path, hints),
        Some("ecgrecord") => ecgml::open(path, hints),
        Some("cardioml") => cardioml::open(path, hints),
        Some("annotatedecg") => aecg::open(path, hints),
        Some(root) => Err(unsupported(&format!(
            "is XML with the root {}, which is no recording that Sinode reads; give {READABLE}",
            files::quote(root)
        ))),
        None if fhir::resembles(&start) => fhir::open(path, hints),
        None if text::resembles(&start) => text::open(path, hints),
        None => Err(unsupported(&format!(
            "not a recording that Sinode reads; give {READABLE}"
        ))),
    }
}
