//! Files each study under its phone's session as it is stored. An alarm waits for this, so it is a
//! few statements that never touch the signal.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sinode_ecg::{Alarm, Answer, Device, Episode, Patient, RiskGroup, Strip};
use sinode_formats::ecgaware::{Channel, Purpose, Record, Study};

use super::to_json;
use crate::{
    Error,
    store::{Db, args},
};

/// A record that claims to lie further into its session is kept, but is in no recording.
const LONGEST_SESSION_S: f64 = 366.0 * 86_400.0;

/// What a session's first study says of it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Particulars {
    pub patient: Patient,
    pub device: Device,
    pub lead: Option<String>,
    pub utc_offset_s: i32,
}

/// What a record tells beside its signal.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct News {
    pub episodes: Vec<Episode>,
    pub alarm: Option<(Alarm, Option<Timestamp>)>,
    /// With the key of the alarm that it answers.
    pub answer: Option<(String, Answer, Timestamp)>,
}

/// The channel that a session shows.
pub(super) fn channel(record: &Record) -> Option<(&Channel, &Strip)> {
    let mut channels = record.channels.iter();
    channels.find_map(|channel| Some((channel, channel.strip.as_ref()?)))
}

/// The caller holds the device's lock.
pub(crate) fn add(db: &Db, device: i64, id: i64, study: &Study) -> Result<(), Error> {
    for (number, record) in (0_i64..).zip(&study.records) {
        let (start_s, end_s) = channel(record).map_or((0.0, 0.0), |(_, s)| (s.start_s, s.end_s()));
        let news = news(study, record, end_s);
        let has_news = news != News::default();
        let started_at = record.session.started_at;
        let is_placed = start_s.is_finite() && (0.0..=LONGEST_SESSION_S).contains(&end_s);
        if !is_placed || !(end_s > start_s || (has_news && started_at.is_some())) {
            continue;
        }
        let about = to_json(&Particulars {
            patient: study.patient.clone(),
            device: record.device.clone(),
            lead: channel(record).and_then(|(channel, _)| channel.lead.clone()),
            utc_offset_s: study.utc_offset.map_or(0, |offset| offset.seconds()),
        })?;
        let recording: i64 = db.value(
            "INSERT INTO recordings (patient_id, device_id, started_at, received_at, duration_s, about)
            SELECT patient_id, id, ?2, ?3, ?4, ?5 FROM devices WHERE id = ?1
            ON CONFLICT (device_id, started_at) DO UPDATE SET duration_s =
                CASE WHEN recordings.duration_s > ?4 THEN recordings.duration_s ELSE ?4 END
            RETURNING id",
            args![device, started_at, Timestamp::now(), end_s, about],
        )?;
        note_worst(db, recording, &news.episodes)?;
        let news = has_news.then(|| to_json(&news)).transpose()?;
        db.execute(
            "INSERT INTO recording_pieces (study_id, record, recording_id, start_s, end_s, news)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            args![id, number, recording, start_s, end_s, news],
        )?;
    }
    Ok(())
}

/// Keeps the most urgent of `episodes` as the recording's worst, unless it has a worse.
pub(super) fn note_worst(db: &Db, recording: i64, episodes: &[Episode]) -> Result<(), Error> {
    let rank = |episode: &Episode| (u32::from(episode.risk_group.number()), episode.rhythm);
    let Some((group, rhythm)) = episodes.iter().map(rank).min() else {
        return Ok(());
    };
    let sql = "SELECT worst_group, worst_rhythm FROM recordings WHERE id = ?1 AND worst_group > 0";
    let known = db.row(sql, args![recording], |row| {
        Ok((row.get::<u32>(0)?, row.get::<String>(1)?.parse().ok()))
    })?;
    if known.is_none_or(|known| (group, Some(rhythm)) < known) {
        let sql = "UPDATE recordings SET worst_group = ?2, worst_rhythm = ?3 WHERE id = ?1";
        db.execute(sql, args![recording, group, rhythm.code()])?;
    }
    Ok(())
}

/// The recording that holds a study's signal, and the stream time at which that begins.
pub(crate) fn of_study(db: &Db, study: i64) -> Result<Option<(i64, f64)>, Error> {
    let sql = "SELECT recording_id, start_s FROM recording_pieces
        WHERE study_id = ?1 AND end_s > start_s AND end_s > 0 ORDER BY record DESC LIMIT 1";
    db.row(sql, args![study], |row| Ok((row.get(0)?, row.get(1)?)))
}

fn news(study: &Study, record: &Record, signal_end_s: f64) -> News {
    let (session, diagnoses) = (&record.session, &record.report.diagnoses);
    let told_at = session.alarm.times.iter().max().copied();
    let told_s = (told_at.zip(session.started_at))
        .map_or(signal_end_s, |(at, start)| {
            at.duration_since(start).as_secs_f64()
        })
        .clamp(0.0, LONGEST_SESSION_S);
    let placed = |time_s: &f64| (0.0..=LONGEST_SESSION_S).contains(time_s);
    let episodes = diagnoses.iter().filter_map(|diagnosis| {
        let (rhythm, start_s) = (diagnosis.rhythm?, diagnosis.onset_s.filter(placed)?);
        // An episode that still lasts is known only as far as the signal that came with it.
        let end_s = diagnosis.end_s.filter(placed).unwrap_or(signal_end_s);
        Some(Episode {
            id: 0,
            rhythm,
            risk_group: diagnosis.risk_group.unwrap_or(rhythm.default_risk_group()),
            start_s,
            end_s: end_s.max(start_s),
            detected_s: told_s.max(start_s),
            ongoing: diagnosis.end_s.is_none(),
            evidence: diagnosis.evidence.clone().unwrap_or_default(),
        })
    });
    let is_alarm = session.alarm.raised && study.purpose.is_none();
    let alarm = diagnoses.first().filter(|_| is_alarm).and_then(|first| {
        let cause = first.cause()?;
        let usual = cause.rhythm().map(|rhythm| rhythm.default_risk_group());
        let alarm = Alarm {
            cause,
            risk_group: first.risk_group.or(usual).unwrap_or(RiskGroup::Critical),
            onset_s: first.onset_s.filter(placed).unwrap_or(told_s),
            raised_s: told_s,
            evidence: first.evidence.clone().unwrap_or_default(),
        };
        Some((alarm, told_at))
    });
    let answer = match (study.purpose, &session.alarm.follow_up_of, told_at) {
        (Some(Purpose::Answer(answer)), Some(key), Some(at)) => Some((key.clone(), answer, at)),
        _ => None,
    };
    News {
        episodes: episodes.collect(),
        alarm,
        answer,
    }
}
