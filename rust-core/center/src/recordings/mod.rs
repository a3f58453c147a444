//! A patient's recordings: what a phone has sent of each session, and the uploads, which a queue
//! analyses. Both kinds open as a history and an archive.

mod analysis;
mod chunks;
mod download;
mod files;
mod findings;
mod index;
mod list;
mod queue;
mod session;
mod tar;
mod upload;

use std::io;

use serde::{Serialize, de::DeserializeOwned};
use sinode_ecg::{Archive, Patient, Span, Strip};
use sinode_report::History;

pub(crate) use index::{add as index, of_study};
pub(crate) use list::{downloads, section};

use crate::{
    Error,
    app::App,
    store::args,
    web::{Access, Route},
    workers::Step,
};

/// Fewer missing samples than this hide no beat, and are left out of the gaps.
const SHORTEST_GAP_S: f64 = 0.05;

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::post(
            "/patients/{patient}/recordings",
            Access::Staff,
            "Upload a recording's files into the queue",
            upload::receive,
        ),
        Route::get(
            "/patients/{patient}/recordings/{recording}/report.pdf",
            Access::Staff,
            "A recording's Holter report as PDF",
            download::pdf,
        ),
        Route::get(
            "/patients/{patient}/recordings/{recording}/report.html",
            Access::Staff,
            "A recording's Holter report as one HTML file",
            download::html,
        ),
        Route::get(
            "/patients/{patient}/recordings/{recording}/download",
            Access::Staff,
            "A recording in the format that the parameter `format` names",
            download::signal,
        ),
    ]
}

pub(crate) fn workers() -> Vec<(&'static str, Step)> {
    vec![("recordings", Box::new(queue::step))]
}

/// An analysed upload, or what a phone has sent of one session.
pub(crate) struct Opened {
    pub history: History,
    pub archive: Box<dyn Archive + Send + Sync>,
}

/// `None` unless the recording is this patient's and can be shown. The archive reads in
/// transactions of its own.
pub(crate) fn open(app: &App, patient: i64, recording: i64) -> Result<Option<Opened>, Error> {
    app.store.read(|db| {
        let sql = "SELECT device_id IS NOT NULL, p.name, details
            FROM recordings r JOIN patients p ON p.id = patient_id
            WHERE r.id = ?1 AND patient_id = ?2 AND state = 'ready' AND duration_s > 0";
        let found: Option<(bool, String, String)> =
            db.row(sql, args![recording, patient], |row| {
                Ok((row.get(0)?, row.get(1)?, row.get(2)?))
            })?;
        let Some((is_session, name, details)) = found else {
            return Ok(None);
        };
        let mut opened = match is_session {
            true => session::open(&app.store, db, recording)?,
            false => Opened {
                history: findings::history(db, recording)?,
                archive: Box::new(chunks::Chunks::new(&app.store, recording)),
            },
        };
        let (known, history): (Patient, _) = (from_json(details.as_bytes())?, &mut opened.history);
        let stated = std::mem::take(&mut history.patient);
        history.patient = match is_session {
            true => Patient {
                id: known.id.or(stated.id),
                name: known.name.or(stated.name).or(Some(name)),
                sex: known.sex.or(stated.sex),
                birth_date: known.birth_date.or(stated.birth_date),
                address: known.address.or(stated.address),
                phone: known.phone.or(stated.phone),
            },
            // A file may have been uploaded for the wrong patient, so the two are never mixed.
            false => {
                let name = known.name.clone().unwrap_or(name);
                let other = stated.name.filter(|stated| *stated != name);
                let caveat = |other| format!("The file itself names its patient as {other}.");
                history.caveats.extend(other.map(caveat));
                let name = Some(name);
                Patient { name, ..known }
            }
        };
        Ok(Some(opened))
    })
}

/// The samples of `strip` that lie within `span`, if there are any.
fn clip(strip: &Strip, span: Span) -> Option<Strip> {
    // The allowance keeps a sample that is on the edge from falling before it by rounding.
    let index = |time_s: f64| ((time_s - strip.start_s) * strip.rate_hz - 1e-4).ceil() as usize;
    let first = index(span.start_s);
    let end = index(span.end_s).min(strip.microvolts.len());
    (first < end).then(|| Strip {
        start_s: strip.start_s + first as f64 / strip.rate_hz,
        rate_hz: strip.rate_hz,
        microvolts: strip.microvolts[first..end].to_vec(),
    })
}

fn to_json(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(|cause| Error::System(cause.into()))
}

fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, Error> {
    // The parser's own words could quote a patient's data.
    let damaged = |_| io::Error::other("a recording's row is damaged; restore a backup");
    serde_json::from_slice(json).map_err(|cause| Error::System(damaged(cause)))
}
