//! Episodes, unreadable stretches and the heart rate of each minute.

use rusqlite::{Connection, OptionalExtension, Row, params};
use sinode_ecg::{Episode, Rhythm, RiskGroup, Span};

use crate::{ALWAYS, Cause, CycleRecord, ErrorKind, SessionId, Store, StoreError, columns::Column};

/// Read by position, since looking up names would take most of the time of a long list.
const EPISODES: &str =
    "SELECT id, rhythm, risk_group, start_s, end_s, detected_s, ongoing, evidence
                        FROM episodes WHERE session_id = ?1";

impl Store {
    /// A session's episodes as the analyser found them, in order of onset.
    pub fn episodes(&self, session: SessionId) -> Result<Vec<Episode>, StoreError> {
        self.read(|sql| episodes_within(sql, session, ALWAYS))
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
}

/// The episodes that lie at least partly in `span`, in order of onset.
pub(crate) fn episodes_within(
    sql: &Connection,
    session: SessionId,
    span: Span,
) -> Result<Vec<Episode>, Cause> {
    let mut query = sql.prepare_cached(&format!(
        "{EPISODES} AND start_s < ?3 AND (end_s > ?2 OR start_s >= ?2) ORDER BY id"
    ))?;
    let episodes = query.query_map(params![session.0, span.start_s, span.end_s], read)?;
    let mut episodes: Vec<Episode> = episodes.collect::<Result<_, _>>()?;
    episodes.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    Ok(episodes)
}

pub(crate) fn episode(sql: &Connection, session: SessionId, id: u64) -> Result<Episode, Cause> {
    let mut query = sql.prepare_cached(&format!("{EPISODES} AND id = ?2"))?;
    let found = query.query_row([session.0, id.cast_signed()], read);
    let absent = || Cause::new(ErrorKind::NoEpisode, format!("{id} in session {session}"));
    found.optional()?.ok_or_else(absent)
}

fn read(row: &Row<'_>) -> rusqlite::Result<Episode> {
    Ok(Episode {
        id: row.get::<_, i64>(0)?.cast_unsigned(),
        rhythm: row.get::<_, Column<Rhythm>>(1)?.0,
        risk_group: row.get::<_, Column<RiskGroup>>(2)?.0,
        start_s: row.get(3)?,
        end_s: row.get(4)?,
        detected_s: row.get(5)?,
        ongoing: row.get(6)?,
        evidence: row.get(7)?,
    })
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
