//! Finds the rate and the gaps in a column of time stamps, in memory that does not grow with it.
//!
//! A stamp's *lag* is how far it lies behind an even pace. Rounding and late packets move the lag
//! for a moment; only lost samples raise it for good. So a gap is a jump after which both the
//! least and the greatest lag of the rows around it stay higher. The rate is a least-squares line
//! through all stretches between such jumps.

mod anchors;
mod pace;

use std::{collections::VecDeque, path::Path};

use anchors::{Anchor, Anchors};
use pace::{Fit, Pace};

use super::assemble::STAMPS;
use crate::{FileError, limits, spool::Spool};

/// The rows on each side of a jump that show whether it lasts: several of the longest packets.
const AROUND_ROWS: u64 = 512;
const MOST_GAPS: usize = 1_000_000;

/// Times are in the stamps' own unit.
pub(super) struct Timeline {
    /// The first stamp.
    pub first: f64,
    /// The first row of each stretch without a gap, and the sample that it is.
    pub stretches: Vec<(u64, u64)>,
    period: f64,
    /// The share by which the period may be off.
    tolerance: f64,
    /// How often the stamps ran backward, and the first row at which they did.
    backward: Option<(u64, u64)>,
    /// How many periods a stamp lay from its sample at most, if that is more than jitter.
    wander: Option<f64>,
}

/// What one pass over the stamps finds.
#[derive(Default)]
struct Scan {
    fit: Fit,
    /// The row after each gap, and its length.
    gaps: Vec<(u64, f64)>,
    backward: Option<(u64, u64)>,
    wander: f64,
}

impl Timeline {
    /// `None` if the stamps do not advance.
    pub fn of(path: &Path, spool: &Spool, are_counts: bool) -> Result<Option<Self>, FileError> {
        let rows = spool.len(STAMPS);
        let mut anchors = Anchors::new(spool, 0..rows);
        let (Some(first), Some(second)) = (anchors.next()?, anchors.next()?) else {
            return Ok(None);
        };
        let Some(mut pace) = Pace::estimate(spool, are_counts)? else {
            return Ok(None);
        };
        let mut scan = Scan::run(path, spool, pace)?;
        let mut period = scan.fit.slope().unwrap_or(pace.period);
        if (period / pace.period - 1.0).abs() * AROUND_ROWS as f64 > 0.1 {
            pace = Pace::at(spool, period)?;
            scan = Scan::run(path, spool, pace)?;
            period = scan.fit.slope().unwrap_or(period);
        }
        let jitter = Pace::at(spool, period)?.jitter;
        let mut tolerance = (jitter / period / scan.fit.longest_rows()).min(0.01) + 1e-9;
        // Sinode writes the second row's time in full, so that the rate comes back exactly.
        let is_exact = (second.time - period).abs() * scan.fit.longest_rows()
            <= (2.0 * jitter).min(1e-5) + 3e-3 * period.min(1e-3);
        if (first.time, second.row) == (0.0, 1) && is_exact {
            (period, tolerance) = (second.time, 0.0);
        }
        let (mut stretches, mut lost, mut missing) = (vec![(0, 0)], 0.0, 0_u64);
        for &(row, length) in &scan.gaps {
            lost += length / period;
            missing = (lost.round() as u64).max(missing.saturating_add(1));
            stretches.push((row, row.saturating_add(missing)));
        }
        let wander = scan.wander / period;
        let is_uneven = wander > 0.02 * rows as f64 + 2.0 + 4.0 * jitter / period;
        Ok(Some(Self {
            first: first.time - first.row as f64 * period,
            stretches,
            period,
            tolerance,
            backward: scan.backward,
            wander: is_uneven.then_some(wander),
        }))
    }

    /// The rate with the fewest digits that fits stamps which count in `tick_s`.
    pub fn rate_hz(&self, tick_s: f64) -> f64 {
        let rate_hz = 1.0 / (self.period * tick_s);
        let rounded = (0..17).filter_map(|digits| format!("{rate_hz:.digits$e}").parse().ok());
        let mut fitting = rounded.filter(|rounded: &f64| {
            let tolerance = self.tolerance.max(if tick_s == 1.0 { 0.0 } else { 1e-15 });
            (rounded / rate_hz - 1.0).abs() < tolerance || 1.0 / rounded == self.period * tick_s
        });
        fitting.next().unwrap_or(rate_hz)
    }

    pub fn warnings(&self, rate_hz: f64) -> impl Iterator<Item = String> + use<> {
        let backward = self.backward.map(|(count, row)| {
            format!(
                "time stamps overlap or run backward (places: {count}, the first at sample {row}); \
                the samples are kept in the file's order"
            )
        });
        let wander = self.wander.map(|periods| {
            format!(
                "the time stamps keep no even rate, so times may be off by {:.1} s",
                periods / rate_hz
            )
        });
        backward.into_iter().chain(wander)
    }
}

impl Scan {
    fn run(path: &Path, spool: &Spool, pace: Pace) -> Result<Self, FileError> {
        let Pace { period, jitter } = pace;
        // Where rows come in bursts the jitter is a packet long, and a lost packet must still show.
        let least =
            |jitters: f64| (0.5 * period).max((jitters * jitter).min(0.5 * jitter + 3.0 * period));
        let (least_jump, least_shift) = (least(2.0), least(1.25));
        let mut anchors = Anchors::new(spool, 0..spool.len(STAMPS));
        let (mut before, mut after) = (VecDeque::<Anchor>::new(), VecDeque::<Anchor>::new());
        let is_full = |window: &VecDeque<Anchor>| {
            window.len() > 4 && window[window.len() - 1].row - window[0].row > AROUND_ROWS
        };
        let mut scan = Self::default();
        let mut origin = None;
        loop {
            while !is_full(&after)
                && let Some(anchor) = anchors.next()?
            {
                after.push_back(anchor);
            }
            let Some(&anchor) = after.front() else { break };
            let last = before.back().copied().unwrap_or(anchor);
            let jump = anchor.lag(last, period);
            let mut runs_backward = anchor.time < last.time;
            if jump.abs() > least_jump {
                let (was, is) = (lags(&before, last, period), lags(&after, last, period));
                let (low, high) = (is.0 - was.0, is.1 - was.1);
                // A few rows show too little of the jitter to tell a small step from it.
                let is_sure = before.len().min(after.len()) > 16 || jump.abs() > 2.0 * jitter;
                let is_sure =
                    is_sure && (is_full(&before) && is_full(&after) || low.abs() > jitter);
                let is_gap = is_sure && jump.min(low).min(high) > least_shift;
                let is_overlap = is_sure && jump.max(low).max(high) < -least_shift;
                if is_gap {
                    let length = if jitter < period / 2.0 { jump } else { low };
                    scan.gaps.push((anchor.row, length));
                    if scan.gaps.len() > MOST_GAPS {
                        return Err(limits::exceeded(path, MOST_GAPS, "gaps"));
                    }
                }
                if is_gap || is_overlap {
                    runs_backward |= is_overlap;
                    before.clear();
                    scan.fit.end_stretch();
                    origin = None;
                }
            }
            if runs_backward {
                scan.backward.get_or_insert((0, anchor.row)).0 += 1;
            }
            let origin = *origin.get_or_insert(anchor);
            scan.fit
                .add((anchor.row - origin.row) as f64, anchor.time - origin.time);
            scan.wander = scan.wander.max(anchor.lag(origin, period).abs());
            if is_full(&before) {
                before.pop_front();
            }
            before.extend(after.pop_front());
        }
        scan.fit.end_stretch();
        if let Some((count, row)) = anchors.strays {
            let backward = scan.backward.get_or_insert((0, row));
            *backward = (backward.0 + count, backward.1.min(row));
        }
        Ok(scan)
    }
}

/// The least and the greatest lag.
fn lags(window: &VecDeque<Anchor>, origin: Anchor, period: f64) -> (f64, f64) {
    let lags = window.iter().map(|anchor| anchor.lag(origin, period));
    lags.fold((f64::MAX, f64::MIN), |(low, high), lag| {
        (low.min(lag), high.max(lag))
    })
}
