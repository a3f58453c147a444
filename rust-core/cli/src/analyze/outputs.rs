//! The files that `--out` asks for: `NAME.json`, `NAME.beats` and `NAME.waves`.

use std::path::{Path, PathBuf};

use sinode_formats::{
    FileError, LeadReader, Recording,
    wfdb::{self, Annotations, Findings},
    write_whole,
};

use super::summary::{Summary, Tally};

pub fn write(
    folder: &Path,
    recording: &Recording,
    reader: &LeadReader,
    summary: &Summary,
    tally: &Tally,
) -> Result<(), FileError> {
    let findings = Findings {
        rate_hz: summary.rate_hz,
        sample_count: reader.sample_count(),
        beats: tally.beats.as_deref().unwrap_or_default(),
        episodes: &summary.episodes,
        noisy: &tally.noisy,
        unreadable: &summary.unreadable,
    };
    // WFDB's tools assume the record's rate unless the file names another.
    let rate_hz = Some(summary.rate_hz).filter(|&rate_hz| rate_hz != recording.base_rate_hz());
    let encode = |list| Annotations { rate_hz, list }.to_bytes();
    let path = |extension: &str| {
        let mut path = folder.join(recording.name()).into_os_string();
        path.push(extension);
        PathBuf::from(path)
    };
    write_whole(&[
        (&path(".beats"), &encode(wfdb::beat_annotations(&findings))),
        (&path(".waves"), &encode(wfdb::wave_annotations(&findings))),
        (&path(".json"), (summary.to_json() + "\n").as_bytes()),
    ])
}
