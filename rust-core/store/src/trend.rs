//! The heart rate over any stretch, from the rate of each minute.

use rusqlite::params;
use sinode_ecg::Span;

use crate::{Cause, SessionId, Store, StoreError, check_span};

/// The heart rate over the cycles that ended in some whole minutes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// Where the first minute begins.
    pub start_s: f64,
    /// Where the last one ends.
    pub end_s: f64,
    /// The lowest rate.
    pub min_bpm: f64,
    /// The mean rate.
    pub mean_bpm: f64,
    /// The highest rate.
    pub max_bpm: f64,
}

impl Store {
    /// The heart rate in the minutes that `span` touches, in order, as at most `points` equal
    /// steps, the last perhaps shorter. A step without beats is left out.
    pub fn trend(
        &self,
        session: SessionId,
        span: Span,
        points: usize,
    ) -> Result<Vec<Rate>, StoreError> {
        self.read_session(session, |sql, found| {
            check_span(span)?;
            if points == 0 {
                return Err(Cause::invalid("a trend of no points; ask for at least one"));
            }
            let first = (span.start_s.max(0.0) / 60.0).floor();
            let end = (span.end_s.min(found.duration_s) / 60.0).ceil();
            let step = ((end - first) / points as f64).ceil().max(1.0);
            let mut query = sql.prepare_cached(
                "SELECT (minute - ?2) / ?4 AS step,
                        min(min_bpm), sum(sum_bpm) / sum(cycles), max(max_bpm)
                 FROM heart_rate WHERE session_id = ?1 AND minute >= ?2 AND minute < ?3
                 GROUP BY step ORDER BY step",
            )?;
            let limits = params![session.0, first as i64, end as i64, step as i64];
            let rates = query.query_map(limits, |row| {
                let (number, min_bpm, mean_bpm, max_bpm): (f64, _, _, _) = row.try_into()?;
                let minute = first + number * step;
                Ok(Rate {
                    start_s: minute * 60.0,
                    end_s: (minute + step).min(end) * 60.0,
                    min_bpm,
                    mean_bpm,
                    max_bpm,
                })
            })?;
            Ok(rates.collect::<Result<_, _>>()?)
        })
    }
}
