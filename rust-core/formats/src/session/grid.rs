//! Lays strips of a wandering rate on one rate. No sample is interpolated, which would blunt the
//! R waves: they follow one another as they were stored for as long as they stay on time.

use std::sync::Arc;

use sinode_ecg::{Span, Strip};

use super::{Stretch, windows};
use crate::{
    FileError, FileErrorKind,
    samples::{Samples, Signal},
};

/// How far a sample may lie from its time, in samples.
const SLACK: f64 = 1.0;

#[derive(Clone)]
pub(super) struct Grid {
    stretch: Arc<Stretch>,
    pub rate_hz: f64,
    pub count: u64,
}

impl Grid {
    /// Takes the mean rate, which moves the fewest samples.
    pub fn survey(stretch: &Arc<Stretch>) -> Result<Self, FileError> {
        let (mut count, mut held_s) = (0.0, 0.0);
        for window in windows(stretch.span) {
            for strip in stretch.signal(window)? {
                count += strip.microvolts.len() as f64;
                held_s += strip.microvolts.len() as f64 / strip.rate_hz;
            }
        }
        if count == 0.0 {
            let message = "holds no signal; choose another session or stretch";
            return Err(FileError::new(FileErrorKind::Lead, &stretch.name, message));
        }
        let mean_hz = count / held_s;
        let mut rounded = (3..10).map(|digits| 10_f64.powi(digits));
        let rate_hz = rounded
            .find_map(|scale| {
                let rate_hz = (mean_hz * scale).round() / scale;
                ((rate_hz - mean_hz).abs() * held_s < SLACK / 10.0).then_some(rate_hz)
            })
            .unwrap_or(mean_hz);
        Ok(Self {
            stretch: Arc::clone(stretch),
            rate_hz,
            count: (stretch.span.duration_s() * rate_hz).round() as u64,
        })
    }

    fn position(&self, time_s: f64) -> f64 {
        (time_s - self.stretch.span.start_s) * self.rate_hz
    }
}

impl Signal for Grid {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        // The samples nearest to the first and the last place may lie just outside the stretch.
        let span = Span {
            start_s: self.stretch.span.start_s - 0.5 / self.rate_hz,
            end_s: self.stretch.span.end_s + 2.0 * SLACK / self.rate_hz,
        };
        Ok(Box::new(Pass {
            grid: self.clone(),
            scale,
            windows: Box::new(windows(span)),
            next: 0,
            laid_until_s: f64::NEG_INFINITY,
            slips: 0,
        }))
    }
}

struct Pass {
    grid: Grid,
    scale: f64,
    windows: Box<dyn Iterator<Item = Span> + Send>,
    /// The place of the next sample.
    next: u64,
    /// The end of the latest strip.
    laid_until_s: f64,
    /// The samples that were repeated or left out.
    slips: u64,
}

impl Pass {
    fn fill(&mut self, block: &mut Vec<f32>, until: u64, value: f32) {
        let count = until.min(self.grid.count).saturating_sub(self.next);
        block.resize(block.len() + count as usize, value);
        self.next += count;
    }

    fn lay(&mut self, strip: &Strip, block: &mut Vec<f32>) {
        let first = self.grid.position(strip.start_s);
        if (strip.start_s - self.laid_until_s) * strip.rate_hz > 0.5 {
            // Not `round`: a first sample that is half a place late still belongs in the first.
            self.fill(block, (first - 0.5).ceil() as u64, f32::NAN);
        }
        let step = self.grid.rate_hz / strip.rate_hz;
        for (index, &sample) in strip.microvolts.iter().enumerate() {
            if self.next == self.grid.count {
                break;
            }
            let early = first + index as f64 * step - self.next as f64;
            let places = match early {
                _ if early < -SLACK => 0,
                _ if early > SLACK => 1 + (early - SLACK).ceil() as u64,
                _ => 1,
            };
            self.slips += places.abs_diff(1);
            let value = (f64::from(sample) * self.scale) as f32;
            self.fill(block, self.next.saturating_add(places), value);
        }
        self.laid_until_s = strip.end_s();
    }
}

impl Samples for Pass {
    fn read(&mut self, warnings: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        let mut block = Vec::new();
        while block.is_empty() {
            let Some(window) = self.windows.next() else {
                self.fill(&mut block, self.grid.count, f32::NAN);
                if self.slips > 0 {
                    warnings.push(format!(
                        "the sensor's rate wandered around {} Hz, so to keep time {} of {} samples \
                        are repeated or left out",
                        self.grid.rate_hz,
                        std::mem::take(&mut self.slips),
                        self.grid.count
                    ));
                }
                break;
            };
            for strip in self.grid.stretch.signal(window)? {
                self.lay(&strip, &mut block);
            }
            // A long gap comes a window at a time, like the signal.
            let silent_until_s = window.end_s - 1.0;
            if self.laid_until_s < silent_until_s {
                let until = self.grid.position(silent_until_s) as u64;
                self.fill(&mut block, until, f32::NAN);
            }
        }
        Ok(block)
    }
}
