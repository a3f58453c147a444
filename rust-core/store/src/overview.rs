//! The outline of all signal that has arrived: its lowest and highest value every two seconds.
//!
//! It is written as signal is packed, and outlives the quota. So it draws weeks without reading the
//! blocks, and tells a gap from signal that was deleted.

use rusqlite::{Connection, Row, params};
use sinode_ecg::{Span, Strip};

use crate::{Cause, SessionId, Store, StoreError, blocks, codec};

/// A bin holds a beat down to 30 bpm, so that neighbours are alike and compress well.
pub(crate) const BIN_S: f64 = 2.0;
/// Values are rounded outward to this, a fifth of a millimetre on ECG paper.
const STEP_MICROVOLTS: f32 = 20.0;
/// A shorter break is a correction of the sensor's clock, and no lost packet.
const LEAST_GAP_S: f64 = 0.02;

/// A run of bins that all have signal. The last may be short.
pub(crate) struct Outline {
    span: Span,
    bin_s: f64,
    /// Each bin's lowest value and then each one's highest, in steps.
    steps: Vec<f32>,
}

impl Outline {
    /// Each bin's stretch, and its lowest and highest microvolts.
    pub fn bins(&self) -> impl Iterator<Item = (Span, f32, f32)> {
        let (lows, highs) = self.steps.split_at(self.steps.len() / 2);
        (lows.iter().zip(highs).zip(0_u32..)).map(|((low, high), number)| {
            let start_s = self.span.start_s + f64::from(number) * self.bin_s;
            let end_s = (start_s + self.bin_s).min(self.span.end_s);
            let span = Span { start_s, end_s };
            (span, low * STEP_MICROVOLTS, high * STEP_MICROVOLTS)
        })
    }
}

/// The lowest and highest of some samples; NaN if all are missing.
pub(crate) fn extremes(microvolts: &[f32]) -> (f32, f32) {
    let widen = |(low, high): (f32, f32), &sample| (low.min(sample), high.max(sample));
    microvolts.iter().fold((f32::NAN, f32::NAN), widen)
}

fn outlines(strip: &Strip) -> Vec<Outline> {
    let length = ((BIN_S * strip.rate_hz) as usize).max(1);
    let bin_s = length as f64 / strip.rate_hz;
    let bins: Vec<_> = strip.microvolts.chunks(length).map(extremes).collect();
    let (mut found, mut start_s) = (Vec::new(), strip.start_s);
    for run in bins.chunk_by(|a, b| a.0.is_nan() == b.0.is_nan()) {
        let end_s = (start_s + run.len() as f64 * bin_s).min(strip.end_s());
        if !run[0].0.is_nan() {
            let lows = run.iter().map(|bin| (bin.0 / STEP_MICROVOLTS).floor());
            let highs = run.iter().map(|bin| (bin.1 / STEP_MICROVOLTS).ceil());
            found.push(Outline {
                span: Span { start_s, end_s },
                bin_s,
                steps: lows.chain(highs).collect(),
            });
        }
        start_s = end_s;
    }
    found
}

pub(crate) fn insert(sql: &Connection, session: SessionId, signal: &[Strip]) -> Result<(), Cause> {
    for outline in signal.iter().flat_map(outlines) {
        sql.prepare_cached(
            "INSERT INTO overview (session_id, start_s, end_s, bin_s, data) VALUES (?, ?, ?, ?, ?)",
        )?
        .execute(params![
            session.0,
            outline.span.start_s,
            outline.span.end_s,
            outline.bin_s,
            codec::signal::encode(&outline.steps),
        ])?;
    }
    Ok(())
}

/// Visits the outlines that touch `span`, and those of the signal that is not packed yet.
pub(crate) fn visit(
    sql: &Connection,
    session: SessionId,
    span: Span,
    mut visitor: impl FnMut(Outline),
) -> Result<(), Cause> {
    blocks::rows_within(sql, "overview", session, span, |row| {
        read(row).map(&mut visitor)
    })?;
    latest(sql, session)?.into_iter().for_each(visitor);
    Ok(())
}

fn latest(sql: &Connection, session: SessionId) -> Result<Vec<Outline>, Cause> {
    let signal = blocks::loose_signal(sql, session)?;
    Ok(signal.iter().flat_map(outlines).collect())
}

fn read(row: &Row<'_>) -> Result<Outline, Cause> {
    let steps = codec::signal::decode(&row.get::<_, Vec<u8>>("data")?);
    Ok(Outline {
        span: Span {
            start_s: row.get("start_s")?,
            end_s: row.get("end_s")?,
        },
        bin_s: row.get("bin_s")?,
        steps: steps.ok_or_else(|| blocks::damaged("the overview"))?,
    })
}

impl Store {
    /// Where no signal was ever stored, in order. What the quota has deleted is no gap. Missing
    /// samples within a strip count in whole bins of two seconds.
    pub fn gaps(&self, session: SessionId) -> Result<Vec<Span>, StoreError> {
        self.read_session(session, |sql, found| {
            let mut query = sql.prepare_cached(
                "SELECT start_s, end_s FROM overview WHERE session_id = ? ORDER BY end_s",
            )?;
            let packed = query.query_map([session.0], |row| row.try_into())?;
            let mut covered: Vec<(f64, f64)> = packed.collect::<Result<_, _>>()?;
            let latest = latest(sql, session)?.into_iter();
            covered.extend(latest.map(|outline| (outline.span.start_s, outline.span.end_s)));
            covered.push((found.duration_s, found.duration_s));

            let (mut gaps, mut start_s) = (Vec::new(), 0.0);
            for (end_s, covered_to_s) in covered {
                if end_s - start_s >= LEAST_GAP_S {
                    gaps.push(Span { start_s, end_s });
                }
                start_s = covered_to_s.max(start_s);
            }
            Ok(gaps)
        })
    }
}
