//! Estimates the time from row to row: roughly from samples of a file, and then by least squares.

use super::anchors::{Anchor, Anchors};
use crate::{FileError, spool::Spool, text::assemble::STAMPS};

const WINDOWS: u64 = 64;
const WINDOW_ROWS: u64 = 2048;

#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub period: f64,
    /// How far the lag usually falls. Gaps only raise it, so they do not count.
    pub jitter: f64,
}

impl Pace {
    pub fn estimate(spool: &Spool, are_counts: bool) -> Result<Option<Self>, FileError> {
        let windows = windows(spool)?;
        let slope = |a: &Anchor, b: &Anchor| (b.time - a.time) / (b.row - a.row) as f64;
        let pairs = || windows.iter().flat_map(|window| window.windows(2));
        let steps: Vec<_> = pairs().map(|pair| slope(&pair[0], &pair[1])).collect();
        let Some(usual) = median(steps.clone()).filter(|&step| step > 0.0) else {
            return Ok(None);
        };
        // Stamps rounded to about the period step by one unit or two; a lost sample is rarer.
        let tick =
            median(pairs().map(|pair| pair[1].time - pair[0].time).collect()).unwrap_or(usual);
        let is_unit =
            (tick.log10() - tick.log10().round()).abs() < 1e-3 && tick < 3.0 * usual && !are_counts;
        let doubles = steps
            .iter()
            .filter(|&step| (step / usual - 2.0).abs() < 0.01);
        let is_coarse = is_unit && doubles.count() * 50 > steps.len().max(200);
        let even = 0.45 * usual..if is_coarse { 2.05 } else { 1.55 } * usual;
        let (mut time, mut rows, mut uneven, mut short) = (0.0, 0, 0, 0);
        for (pair, step) in pairs().zip(&steps) {
            if even.contains(step) {
                time += pair[1].time - pair[0].time;
                rows += pair[1].row - pair[0].row;
            } else {
                uneven += 1;
                short += usize::from(*step < usual);
            }
        }
        let stepwise = time / rows as f64;
        // Rows that are stamped as they arrive come in bursts, and only long spans tell the pace.
        let spans = windows.iter().flat_map(|window| {
            let ends = window.iter().zip(&window[window.len() / 4..]);
            ends.filter(|(a, b)| a.row < b.row)
                .map(|(a, b)| slope(a, b))
        });
        let spanwise = median(spans.collect()).unwrap_or(stepwise);
        let is_bursty = uneven >= 8 && (spanwise > 3.0 * stepwise || short * 10 > steps.len());
        let is_bursty = is_bursty && uneven * 300 > steps.len() && spanwise > 0.0 && !are_counts;
        let period = if is_bursty { spanwise } else { stepwise };
        Ok(period.is_normal().then(|| Self::within(&windows, period)))
    }

    pub fn at(spool: &Spool, period: f64) -> Result<Self, FileError> {
        Ok(Self::within(&windows(spool)?, period))
    }

    fn within(windows: &[Vec<Anchor>], period: f64) -> Self {
        let pieces = windows.iter().flat_map(|w| w.chunks((w.len() / 8).max(16)));
        let falls = pieces.filter(|piece| piece.len() > 1).map(|piece| {
            let lags = piece.iter().map(|anchor| anchor.lag(piece[0], period));
            let highest_and_fall =
                |(high, fall): (f64, f64), lag: f64| (high.max(lag), fall.max(high - lag));
            lags.fold((0.0, 0.0), highest_and_fall).1
        });
        let jitter = median(falls.collect()).unwrap_or(0.0);
        Self { period, jitter }
    }
}

/// The anchors of stretches that are spread over the file.
fn windows(spool: &Spool) -> Result<Vec<Vec<Anchor>>, FileError> {
    let rows = spool.len(STAMPS);
    let count = (rows / WINDOW_ROWS).clamp(1, WINDOWS);
    let window = |index| {
        let mut anchors = Anchors::new(spool, rows * index / count..rows * (index + 1) / count);
        let mut window: Vec<Anchor> = Vec::new();
        while let Some(anchor) = anchors.next()? {
            window.push(anchor);
            if window.len() > 32 && anchor.row - window[0].row > 2 * WINDOW_ROWS {
                break;
            }
        }
        // A window may begin within a packet, whose stamp then belongs to an earlier row.
        window.drain(..window.len().min(usize::from(index > 0)));
        Ok(window)
    };
    (0..count).map(window).collect()
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// One slope through several stretches, each with an intercept of its own.
#[derive(Default)]
pub(super) struct Fit {
    count: f64,
    mean_row: f64,
    mean_time: f64,
    /// Each as the stretches before and the present one.
    row_squares: [f64; 2],
    products: [f64; 2],
    longest_rows: f64,
}

impl Fit {
    /// Adds a point, counted from the start of its stretch.
    pub fn add(&mut self, row: f64, time: f64) {
        self.count += 1.0;
        let from_mean = row - self.mean_row;
        self.mean_row += from_mean / self.count;
        self.mean_time += (time - self.mean_time) / self.count;
        self.row_squares[1] += from_mean * (row - self.mean_row);
        self.products[1] += from_mean * (time - self.mean_time);
        self.longest_rows = self.longest_rows.max(row);
    }

    pub fn end_stretch(&mut self) {
        (self.count, self.mean_row, self.mean_time) = (0.0, 0.0, 0.0);
        self.row_squares = [self.row_squares.iter().sum(), 0.0];
        self.products = [self.products.iter().sum(), 0.0];
    }

    /// The slope through the stretches that have ended.
    pub fn slope(&self) -> Option<f64> {
        let slope = self.products[0] / self.row_squares[0];
        (slope.is_normal() && slope > 0.0).then_some(slope)
    }

    pub fn longest_rows(&self) -> f64 {
        self.longest_rows.max(1.0)
    }
}
