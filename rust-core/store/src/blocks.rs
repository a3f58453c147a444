//! Signal and beats, kept as compressed rows.
//!
//! Each cycle adds small rows, so that a kill loses nothing older. Every few minutes they are packed
//! into blocks, since small rows would spend much of the file on their own bookkeeping.

use rusqlite::{Connection, Row, params};
use sinode_ecg::{Beat, Span, Strip};

use crate::{Cause, ErrorKind, SessionId, Store, StoreError, codec, overview};

/// A block is some forty pages long, so the unused part of a page hardly counts.
pub(crate) const BLOCK_S: f64 = 300.0;
/// Strips that meet within this, a thousandth of the shortest sample, are one strip.
const SEAM_S: f64 = 1e-6;

impl Store {
    /// The samples from `span.start_s` up to `span.end_s`, exactly as recorded. A gap or a change of
    /// rate begins a new strip.
    pub fn signal(&self, session: SessionId, span: Span) -> Result<Vec<Strip>, StoreError> {
        self.read(|sql| signal_within(sql, session, span))
    }

    /// The beats from `span.start_s` up to `span.end_s`. Their times are rounded to the millisecond,
    /// confidence to the hundredth and the ST level to the microvolt.
    pub fn beats(&self, session: SessionId, span: Span) -> Result<Vec<Beat>, StoreError> {
        self.read(|sql| beats_within(sql, session, span))
    }

    /// How many beats a session has.
    pub fn beat_count(&self, session: SessionId) -> Result<u64, StoreError> {
        self.read(|sql| {
            let query = "SELECT coalesce(sum(count), 0) FROM beats WHERE session_id = ?";
            let count: i64 = sql.query_row(query, [session.0], |row| row.get(0))?;
            Ok(count.unsigned_abs())
        })
    }
}

pub(crate) fn signal_within(
    sql: &Connection,
    session: SessionId,
    span: Span,
) -> Result<Vec<Strip>, Cause> {
    let strips = rows_within(sql, "signal", session, span, read_strip)?;
    Ok(join(strips.into_iter().map(|strip| clip(strip, span))))
}

pub(crate) fn beats_within(
    sql: &Connection,
    session: SessionId,
    span: Span,
) -> Result<Vec<Beat>, Cause> {
    let mut beats = rows_within(sql, "beats", session, span, read_beats)?.concat();
    beats.retain(|beat| (span.start_s..span.end_s).contains(&beat.time_s));
    Ok(beats)
}

pub(crate) fn append(
    sql: &Connection,
    session: SessionId,
    signal: &[Strip],
    beats: &[Beat],
) -> Result<(), Cause> {
    insert(sql, session, &join(signal.iter().cloned()), beats, false)
}

/// Whether a block ends between the two times.
pub(crate) fn is_due(before_s: f64, now_s: f64) -> bool {
    (now_s / BLOCK_S).floor() > (before_s / BLOCK_S).floor()
}

/// Replaces a session's small rows with blocks.
pub(crate) fn pack(sql: &Connection, session: SessionId) -> Result<(), Cause> {
    let signal = join(take_loose(sql, "signal", session, read_strip)?);
    let beats = take_loose(sql, "beats", session, read_beats)?.concat();
    overview::insert(sql, session, &signal)?;
    insert(sql, session, &signal, &beats, true)
}

pub(crate) fn insert(
    sql: &Connection,
    session: SessionId,
    signal: &[Strip],
    beats: &[Beat],
    packed: bool,
) -> Result<(), Cause> {
    for strip in signal {
        sql.prepare_cached(
            "INSERT INTO signal (session_id, start_s, end_s, rate_hz, packed, data)
             VALUES (?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            session.0,
            strip.start_s,
            strip.end_s(),
            strip.rate_hz,
            packed,
            codec::signal::encode(&strip.microvolts),
        ])?;
    }
    if let (Some(first), Some(last)) = (beats.first(), beats.last()) {
        sql.prepare_cached(
            "INSERT INTO beats (session_id, start_s, end_s, count, packed, data)
             VALUES (?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            session.0,
            codec::beats::rounded_s(first.time_s),
            codec::beats::rounded_s(last.time_s),
            beats.len() as i64,
            packed,
            codec::beats::encode(beats),
        ])?;
    }
    Ok(())
}

type ReadRow<T> = fn(&Row<'_>) -> Result<T, Cause>;

pub(crate) fn rows_within<T>(
    sql: &Connection,
    table: &str,
    session: SessionId,
    span: Span,
    mut read: impl FnMut(&Row<'_>) -> Result<T, Cause>,
) -> Result<Vec<T>, Cause> {
    let mut query = sql.prepare_cached(&format!(
        "SELECT * FROM {table} WHERE session_id = ? AND end_s >= ? ORDER BY end_s"
    ))?;
    let mut rows = query.query(params![session.0, span.start_s])?;
    let mut found = Vec::new();
    while let Some(row) = rows.next()? {
        if row.get::<_, f64>("start_s")? >= span.end_s {
            break;
        }
        found.push(read(row)?);
    }
    Ok(found)
}

/// The signal that is not packed yet.
pub(crate) fn loose_signal(sql: &Connection, session: SessionId) -> Result<Vec<Strip>, Cause> {
    Ok(join(loose(sql, "signal", session, read_strip)?.1))
}

/// The ids of the small rows, which are a session's latest, and their contents in order.
fn loose<T>(
    sql: &Connection,
    table: &str,
    session: SessionId,
    read: ReadRow<T>,
) -> Result<(Vec<i64>, Vec<T>), Cause> {
    let mut query = sql.prepare_cached(&format!(
        "SELECT * FROM {table} WHERE session_id = ? ORDER BY end_s DESC"
    ))?;
    let mut rows = query.query([session.0])?;
    let (mut ids, mut found) = (Vec::<i64>::new(), Vec::new());
    while let Some(row) = rows.next()? {
        if row.get("packed")? {
            break;
        }
        // A damaged row stays as it is, and does not stop the recording.
        if let Ok(contents) = read(row) {
            ids.push(row.get("id")?);
            found.push(contents);
        }
    }
    found.reverse();
    Ok((ids, found))
}

/// Removes the small rows, and returns their contents in order.
fn take_loose<T>(
    sql: &Connection,
    table: &str,
    session: SessionId,
    read: ReadRow<T>,
) -> Result<Vec<T>, Cause> {
    let (ids, found) = loose(sql, table, session, read)?;
    let mut delete = sql.prepare_cached(&format!("DELETE FROM {table} WHERE id = ?"))?;
    for id in ids {
        delete.execute([id])?;
    }
    Ok(found)
}

pub(crate) fn read_strip(row: &Row<'_>) -> Result<Strip, Cause> {
    let microvolts = codec::signal::decode(&row.get::<_, Vec<u8>>("data")?);
    Ok(Strip {
        start_s: row.get("start_s")?,
        rate_hz: row.get("rate_hz")?,
        microvolts: microvolts.ok_or_else(|| damaged("signal"))?,
    })
}

fn read_beats(row: &Row<'_>) -> Result<Vec<Beat>, Cause> {
    codec::beats::decode(&row.get::<_, Vec<u8>>("data")?).ok_or_else(|| damaged("beats"))
}

pub(crate) fn damaged(what: &str) -> Cause {
    let detail = format!("a block of {what} cannot be read");
    Cause::new(ErrorKind::Damaged, detail)
}

fn join(strips: impl IntoIterator<Item = Strip>) -> Vec<Strip> {
    let mut joined: Vec<Strip> = Vec::new();
    for strip in strips {
        match joined.last_mut() {
            _ if strip.microvolts.is_empty() => {}
            Some(last)
                if last.rate_hz == strip.rate_hz
                    && (last.end_s() - strip.start_s).abs() < SEAM_S =>
            {
                last.microvolts.extend(strip.microvolts);
            }
            _ => joined.push(strip),
        }
    }
    joined
}

/// How many of a strip's samples come before this time.
pub(crate) fn index_at(strip: &Strip, time_s: f64) -> usize {
    let index = ((time_s - SEAM_S - strip.start_s) * strip.rate_hz).ceil() as usize;
    index.min(strip.microvolts.len())
}

pub(crate) fn clip(mut strip: Strip, span: Span) -> Strip {
    strip.microvolts.truncate(index_at(&strip, span.end_s));
    let first = index_at(&strip, span.start_s);
    strip.microvolts.drain(..first);
    strip.start_s += first as f64 / strip.rate_hz;
    strip
}
