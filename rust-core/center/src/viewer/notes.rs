//! Clinicians' annotations and diagnoses, as they are read back and as a download carries them.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::Serialize;
use sinode_formats::{Mark, MarkKind, Recording, Report, Tier};

use crate::{
    Error,
    store::{Db, args},
};

#[derive(Serialize)]
pub(super) struct Annotation {
    pub author: String,
    pub made_at: Timestamp,
    pub start_s: f64,
    pub end_s: Option<f64>,
    pub text: String,
}

pub(super) struct Diagnosis {
    pub id: i64,
    pub user: i64,
    pub author: String,
    pub signed_at: Timestamp,
    pub withdrawn_at: Option<Timestamp>,
    pub text: String,
}

/// By their place in the recording.
pub(super) fn annotations(db: &Db, recording: i64) -> Result<Vec<Annotation>, Error> {
    let sql = "SELECT u.name, a.made_at, a.start_s, a.end_s, a.text
        FROM annotations a JOIN users u ON u.id = a.user_id
        WHERE a.recording_id = ?1 ORDER BY a.start_s, a.id";
    db.rows(sql, args![recording], |row| {
        Ok(Annotation {
            author: row.get(0)?,
            made_at: row.get(1)?,
            start_s: row.get(2)?,
            end_s: row.get(3)?,
            text: row.get(4)?,
        })
    })
}

/// In the order of their signing.
pub(super) fn diagnoses(db: &Db, recording: i64) -> Result<Vec<Diagnosis>, Error> {
    let sql = "SELECT d.id, u.id, u.name, d.signed_at, d.withdrawn_at, d.text
        FROM diagnoses d JOIN users u ON u.id = d.user_id
        WHERE d.recording_id = ?1 ORDER BY d.signed_at, d.id";
    db.rows(sql, args![recording], |row| {
        Ok(Diagnosis {
            id: row.get(0)?,
            user: row.get(1)?,
            author: row.get(2)?,
            signed_at: row.get(3)?,
            withdrawn_at: row.get(4)?,
            text: row.get(5)?,
        })
    })
}

/// Adds the clinicians' annotations and signed diagnoses to a recording that is downloaded.
pub(crate) fn annotate(db: &Db, recording: i64, download: &mut Recording) -> Result<(), Error> {
    let mut by_author = BTreeMap::<String, Vec<Mark>>::new();
    for annotation in annotations(db, recording)? {
        let mut mark = Mark::new(MarkKind::Note(annotation.text), annotation.start_s);
        mark.end_s = annotation.end_s;
        by_author.entry(annotation.author).or_default().push(mark);
    }
    for (index, (author, marks)) in by_author.into_iter().enumerate() {
        let mut tier = Tier::new(marks);
        // WFDB makes a file's extension of this, for which a user's name would not do.
        tier.name = Some(format!("note{}", index + 1));
        tier.author = Some(author);
        download.tiers.push(tier);
    }
    for diagnosis in diagnoses(db, recording)? {
        // No format can mark a report as withdrawn, so another program would take it as standing.
        if let Some(withdrawn_at) = diagnosis.withdrawn_at {
            download.details.comments.push(format!(
                "The diagnosis that {} signed at {:.0} was withdrawn at {withdrawn_at:.0}.",
                diagnosis.author, diagnosis.signed_at
            ));
            continue;
        }
        let mut report = Report::default();
        report.author = Some(diagnosis.author);
        report.signed_at = Some(diagnosis.signed_at);
        report.diagnoses.push(diagnosis.text);
        download.details.reports.push(report);
    }
    Ok(())
}
