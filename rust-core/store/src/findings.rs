//! Episodes, unreadable stretches and the heart rate of each minute.

use rusqlite::{Connection, params};
use sinode_ecg::{Episode, Span};

use crate::{Cause, CycleRecord, SessionId, Store, StoreError, columns::get};

/// The heart rate over the cycles that ended in one minute.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MinuteRate {
    /// Where the minute begins.
    pub start_s: f64,
    /// The lowest rate.
    pub min_bpm: f64,
    /// The mean rate.
    pub mean_bpm: f64,
    /// The highest rate.
    pub max_bpm: f64,
}

impl Store {
    /// A session's episodes, in order of onset.
    pub fn episodes(&self, session: SessionId) -> Result<Vec<Episode>, StoreError> {
        self.read(|sql| {
            let mut query = sql.prepare_cached(
                "SELECT * FROM episodes WHERE session_id = ? ORDER BY start_s, id",
            )?;
            let episodes = query.query_map([session.0], |row| {
                Ok(Episode {
                    id: row.get::<_, i64>("id")?.cast_unsigned(),
                    rhythm: get(row, "rhythm")?,
                    risk_group: get(row, "risk_group")?,
                    start_s: row.get("start_s")?,
                    end_s: row.get("end_s")?,
                    detected_s: row.get("detected_s")?,
                    ongoing: row.get("ongoing")?,
                    evidence: row.get("evidence")?,
                })
            })?;
            Ok(episodes.collect::<Result<_, _>>()?)
        })
    }

    /// A session's unreadable stretches, in order.
    pub fn unreadable(&self, session: SessionId) -> Result<Vec<Span>, StoreError> {
        self.read(|sql| {
            let mut query = sql.prepare_cached(
                "SELECT start_s, end_s FROM unreadable WHERE session_id = ? ORDER BY start_s",
            )?;
            let spans = query.query_map([session.0], |row| {
                let (start_s, end_s) = row.try_into()?;
                Ok(Span { start_s, end_s })
            })?;
            Ok(spans.collect::<Result<_, _>>()?)
        })
    }

    /// A session's heart rate, in order. A minute without beats is left out.
    pub fn heart_rate(&self, session: SessionId) -> Result<Vec<MinuteRate>, StoreError> {
        self.read(|sql| {
            let mut query = sql.prepare_cached(
                "SELECT minute * 60.0, min_bpm, sum_bpm / cycles, max_bpm FROM heart_rate
                 WHERE session_id = ? ORDER BY minute",
            )?;
            let minutes = query.query_map([session.0], |row| {
                let (start_s, min_bpm, mean_bpm, max_bpm) = row.try_into()?;
                Ok(MinuteRate {
                    start_s,
                    min_bpm,
                    mean_bpm,
                    max_bpm,
                })
            })?;
            Ok(minutes.collect::<Result<_, _>>()?)
        })
    }
}

pub(crate) fn write(
    sql: &Connection,
    session: SessionId,
    cycle: &CycleRecord,
) -> Result<(), Cause> {
    for episode in &cycle.episodes {
        sql.prepare_cached(
            "INSERT INTO episodes
                 (session_id, id, rhythm, risk_group, start_s, end_s, detected_s, ongoing, evidence)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
             ON CONFLICT DO UPDATE SET
                 rhythm = ?3, risk_group = ?4, start_s = ?5, end_s = ?6, detected_s = ?7,
                 ongoing = ?8, evidence = ?9",
        )?
        .execute(params![
            session.0,
            episode.id.cast_signed(),
            episode.rhythm.code(),
            episode.risk_group.number(),
            episode.start_s,
            episode.end_s,
            episode.detected_s,
            episode.ongoing,
            episode.evidence,
        ])?;
    }
    for span in &cycle.unreadable {
        sql.prepare_cached(
            "INSERT INTO unreadable (session_id, start_s, end_s) VALUES (?1, ?2, ?3)
             ON CONFLICT DO UPDATE SET end_s = ?3",
        )?
        .execute(params![session.0, span.start_s, span.end_s])?;
    }
    if let Some(bpm) = cycle.heart_rate_bpm.filter(|bpm| bpm.is_finite()) {
        let minute = ((cycle.end_s / 60.0).ceil() as i64 - 1).max(0);
        sql.prepare_cached(
            "INSERT INTO heart_rate (session_id, minute, cycles, sum_bpm, min_bpm, max_bpm)
             VALUES (?1, ?2, 1, ?3, ?3, ?3)
             ON CONFLICT DO UPDATE SET
                 cycles = cycles + 1, sum_bpm = sum_bpm + ?3,
                 min_bpm = min(min_bpm, ?3), max_bpm = max(max_bpm, ?3)",
        )?
        .execute(params![session.0, minute, bpm])?;
    }
    Ok(())
}
