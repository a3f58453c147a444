//! The signal of one row: what the pen draws without lifting, and the gaps between.

use crate::{
    Paper,
    paper::is_timed,
    stretches::{self, Stretch},
};

/// Faster signal is thinned to its extremes, which no eye can tell from the whole.
const FASTEST_DRAWN_HZ: f64 = 1000.0;
/// Strips that are less than this many samples apart have lost none between them.
const SEAM: f64 = 0.999;

/// Seconds from the paper's start, and microvolts.
pub(super) type Sample = (f64, f64);

pub(super) struct Trace {
    /// The pen lifts at a gap: a line across it would look like a heart that has stopped.
    pub strokes: Vec<Vec<Sample>>,
    pub gaps: Vec<Stretch>,
}

impl Trace {
    pub fn new(paper: &Paper, time: &Stretch) -> Self {
        let mut strokes: Vec<Vec<Sample>> = Vec::new();
        let mut covered: Vec<Stretch> = Vec::new();
        let mut seam_s: f64 = 0.0;
        for strip in paper.strips.iter().filter(|strip| is_timed(strip)) {
            let (origin_s, count) = (strip.start_s - paper.start_s, strip.microvolts.len());
            let time_of = |index: usize| origin_s + index as f64 / strip.rate_hz;
            let index = |time_s: f64| ((time_s - origin_s) * strip.rate_hz + 1e-6).floor();
            // With a sample on either side, so that no stroke is lost between two rows.
            let end = ((index(time.end) + 2.0) as usize).min(count);
            let mut next = (index(time.start) as usize).min(end);
            let size = 2 * (strip.rate_hz / FASTEST_DRAWN_HZ).min(1e6).ceil() as usize;
            for run in strip.microvolts[next..end].chunk_by(|a, b| a.is_finite() == b.is_finite()) {
                let first = next;
                next += run.len();
                let stretch = time_of(first)..time_of(next);
                if !run[0].is_finite() || stretch.start >= time.end {
                    continue;
                }
                seam_s = SEAM / strip.rate_hz;
                let samples = extremes(run, size).map(|index| {
                    let time_s = time_of(first + index).max(time.start).min(time.end);
                    (time_s, f64::from(run[index]))
                });
                match (covered.last_mut(), strokes.last_mut()) {
                    (Some(last), Some(stroke)) if (stretch.start - last.end).abs() < seam_s => {
                        last.end = stretch.end;
                        stroke.extend(samples);
                    }
                    _ => {
                        covered.push(stretch);
                        strokes.push(samples.collect());
                    }
                }
            }
        }
        let mut gaps = stretches::without(time, &stretches::merged(covered, 0.0));
        gaps.retain(|gap| gap.end - gap.start >= seam_s);
        Self { strokes, gaps }
    }

    /// The level of the first sample at or after a time, unless that is in a gap.
    pub fn level_at(&self, time_s: f64) -> Option<f64> {
        self.strokes.iter().find_map(|stroke| {
            let sample = stroke.get(stroke.partition_point(|sample| sample.0 < time_s))?;
            (stroke[0].0 <= time_s).then_some(sample.1)
        })
    }
}

/// Where the lowest and highest of every `size` samples are, in order.
fn extremes(run: &[f32], size: usize) -> impl Iterator<Item = usize> {
    run.chunks(size)
        .enumerate()
        .flat_map(move |(number, chunk)| {
            let by_level = |a: &usize, b: &usize| chunk[*a].total_cmp(&chunk[*b]);
            let low = (0..chunk.len()).min_by(by_level).unwrap_or(0);
            let high = (0..chunk.len()).max_by(by_level).unwrap_or(0);
            [low.min(high), low.max(high)].map(|index| number * size + index)
        })
}
