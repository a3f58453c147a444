//! What the analysis of an upload found, as it is kept and as a report takes it.

use jiff::{
    civil::DateTime,
    tz::{Offset, TimeZone},
};
use serde::{Deserialize, Serialize};
use sinode_ecg::{Alarm, Cause, Device, Episode, Patient, Span};
use sinode_report::{Clock, History, LoggedAlarm};

use super::from_json;
use crate::{
    Error,
    store::{Db, args},
};

/// They are kept among the upload's files, none of which can have this name.
pub(super) const NAME: &str = "/findings";

/// Stored as JSON, so a new field needs a default.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Findings {
    pub name: String,
    pub patient: Patient,
    pub device: Device,
    pub lead: String,
    pub profile: String,
    pub start: Option<DateTime>,
    pub utc_offset_s: Option<i32>,
    pub duration_s: f64,
    pub episodes: Vec<Episode>,
    pub gaps: Vec<Span>,
    pub unreadable: Vec<Span>,
    pub caveats: Vec<String>,
}

pub(super) fn history(db: &Db, recording: i64) -> Result<History, Error> {
    let sql =
        "SELECT bytes FROM recording_files WHERE recording_id = ?1 AND name = ?2 ORDER BY part";
    let parts: Vec<Vec<u8>> = db.rows(sql, args![recording, NAME], |row| row.get(0))?;
    let found: Findings = from_json(&parts.concat())?;

    let mut history = History::default();
    let offset = found
        .utc_offset_s
        .and_then(|s| Offset::from_seconds(s).ok());
    if let Some(start) = found.start {
        let zoned = offset.and_then(|offset| start.to_zoned_datetime(TimeZone::fixed(offset)).ok());
        history.clock = zoned.map_or(Clock::Local(start), Clock::Zoned);
    }
    let alarming = found
        .episodes
        .iter()
        .filter(|e| e.risk_group.raises_alarm());
    history.alarms = alarming.map(alarm).collect();
    (history.alarms).sort_by(|a, b| a.alarm.raised_s.total_cmp(&b.alarm.raised_s));
    history.caveats = found.caveats;
    if history.alarms.len() > 1 {
        let caveat = "Every episode of risk group 1 to 3 is listed as an alarm. \
            A monitor would have merged the repeats.";
        history.caveats.push(caveat.into());
    }
    (history.name, history.patient, history.device) = (found.name, found.patient, found.device);
    (history.lead, history.profile) = (Some(found.lead), Some(found.profile));
    (history.gaps, history.unreadable) = (found.gaps, found.unreadable);
    history.duration_s = found.duration_s;
    history.findings = found.episodes.into_iter().map(Into::into).collect();
    Ok(history)
}

fn alarm(episode: &Episode) -> LoggedAlarm {
    LoggedAlarm::from(Alarm {
        cause: Cause::Episode {
            episode_id: episode.id,
            rhythm: episode.rhythm,
        },
        risk_group: episode.risk_group,
        onset_s: episode.start_s,
        raised_s: episode.detected_s,
        evidence: episode.evidence.clone(),
    })
}
