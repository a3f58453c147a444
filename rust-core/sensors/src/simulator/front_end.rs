//! A sensor's amplifier and converter: a signal at any rate becomes its samples.
//!
//! One windowed sinc is the 40 Hz low-pass, the anti-alias filter and the interpolator. It is
//! centred on the output sample, so a beat keeps the time that it had in the source.

use std::{f64::consts::PI, iter::Fuse};

use sinode_ecg::Strip;

use super::{SimulationError, check_rate};
use crate::polar_h10::RATE_HZ;

/// With this window, the response is 3 dB down at 40 Hz and gone by 65 Hz, half an H10's rate.
const SINC_CUTOFF_HZ: f64 = 43.3;
const WINDOW_HALF_WIDTH_S: f64 = 0.08;
/// The kernel is tabulated at this many offsets between two source samples.
const PHASES: usize = 256;
/// Source samples beyond this are far past the rail anyway, and would leave the filter ringing.
const INPUT_LIMIT_MICROVOLTS: f32 = 1e6;

/// What differs between makes.
#[derive(Clone, Copy)]
pub(super) struct Converter {
    pub high_pass_hz: f64,
    pub step_microvolts: f64,
    pub rail_microvolts: f64,
}

impl Converter {
    /// The step and rail are as seen in captures from a real unit.
    pub const H10: Self = Self {
        high_pass_hz: 0.7,
        step_microvolts: 2.28,
        rail_microvolts: 18_697.0,
    };

    pub fn convert(&self, microvolts: f64) -> f64 {
        let steps = (microvolts / self.step_microvolts).round();
        (steps * self.step_microvolts).clamp(-self.rail_microvolts, self.rail_microvolts)
    }
}

/// A signal as an H10 would measure it, with no radio between. What is missing stays missing.
pub fn measure_as_h10(signal: Strip) -> Result<Strip, SimulationError> {
    check_rate(signal.rate_hz)?;
    let samples = FrontEnd::new(
        Box::new(signal.microvolts.into_iter()),
        signal.rate_hz,
        Converter::H10,
    );
    let value = |s: Sample| {
        if s.held {
            f32::NAN
        } else {
            s.microvolts as i32 as f32
        }
    };
    Ok(Strip {
        start_s: signal.start_s,
        rate_hz: RATE_HZ,
        microvolts: samples.map(value).collect(),
    })
}

pub(super) type Source = Box<dyn Iterator<Item = f32> + Send>;

pub(super) struct Sample {
    pub microvolts: f64,
    /// The source had nothing here, and its last value was held.
    pub held: bool,
}

pub(super) struct FrontEnd {
    source: Fuse<Source>,
    source_rate_hz: f64,
    converter: Converter,
    rate_hz: f64,
    /// The place in the source at which the rate last changed.
    anchor: f64,
    /// The kernel reaches this many source samples to either side.
    reach: usize,
    kernels: Vec<Vec<f32>>,
    /// Recent source samples, and whether each was missing. The source is taken to have stood at
    /// its first value for `reach` samples, and to stay at its last.
    values: Vec<f32>,
    held: Vec<bool>,
    /// How many have been dropped from the front of `values`.
    dropped: u64,
    /// How many the source has given.
    taken: u64,
    /// How many samples have been made since the rate last changed.
    produced: u64,
    /// What the high-pass takes away; unknown until the source has given a value.
    baseline: Option<f64>,
}

impl FrontEnd {
    pub fn new(source: Source, source_rate_hz: f64, converter: Converter) -> Self {
        let reach = (WINDOW_HALF_WIDTH_S * source_rate_hz).ceil() as usize;
        let kernel = |phase| kernel(phase as f64 / PHASES as f64, reach, source_rate_hz);
        Self {
            source: source.fuse(),
            source_rate_hz,
            converter,
            rate_hz: RATE_HZ,
            anchor: 0.0,
            reach,
            kernels: (0..=PHASES).map(kernel).collect(),
            values: vec![0.0; reach],
            held: vec![false; reach],
            dropped: 0,
            taken: 0,
            produced: 0,
            baseline: None,
        }
    }

    pub fn set_rate(&mut self, rate_hz: f64) {
        if rate_hz != self.rate_hz {
            (self.anchor, self.produced, self.rate_hz) = (self.place(), 0, rate_hz);
        }
    }

    /// The source's time after `more` further samples.
    pub fn time_after_s(&self, more: usize) -> f64 {
        self.anchor / self.source_rate_hz + (self.produced + more as u64) as f64 / self.rate_hz
    }

    /// When a frame of up to `samples` will be complete: sooner if the source ends before that.
    pub fn frame_due_s(&mut self, samples: usize) -> f64 {
        let (place, step) = (self.place(), self.source_rate_hz / self.rate_hz);
        let needed = (place + samples as f64 * step) as u64 + self.reach as u64;
        while self.dropped + self.values.len() as u64 <= needed {
            self.take_one();
        }
        let left = ((self.taken as f64 - place) / step).ceil() as usize;
        self.time_after_s(samples.min(left))
    }

    fn place(&self) -> f64 {
        self.anchor + self.produced as f64 * self.source_rate_hz / self.rate_hz
    }

    fn take_one(&mut self) {
        let given = self.source.next();
        self.taken += u64::from(given.is_some());
        let value = (given.filter(|value| value.is_finite()))
            .map(|value| value.clamp(-INPUT_LIMIT_MICROVOLTS, INPUT_LIMIT_MICROVOLTS));
        if let (Some(first), None) = (value, self.baseline) {
            // A recording's offset is no step.
            self.values.fill(first);
            self.baseline = Some(first.into());
        }
        let last = self.values.last().copied().unwrap_or_default();
        self.values.push(value.unwrap_or(last));
        self.held.push(value.is_none());
    }

    fn high_pass(&mut self, value: f64) -> f64 {
        let Some(baseline) = &mut self.baseline else {
            return 0.0;
        };
        // The bilinear transform of a first-order RC filter.
        let k = (PI * self.converter.high_pass_hz / self.rate_hz).tan();
        let output = (value - *baseline) / (1.0 + k);
        *baseline += 2.0 * k * output;
        output
    }
}

impl Iterator for FrontEnd {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        let position = self.place();
        let mut first = (position as u64 - self.dropped) as usize;
        if first > 4096 {
            self.values.drain(..first);
            self.held.drain(..first);
            self.dropped += first as u64;
            first = 0;
        }
        while self.values.len() <= first + 2 * self.reach + 1 {
            self.take_one();
        }
        if position >= self.taken as f64 {
            return None;
        }
        self.produced += 1;

        let kernel = &self.kernels[(position.fract() * PHASES as f64).round() as usize];
        let window = kernel.iter().zip(&self.values[first..]);
        let smooth: f32 = window.map(|(weight, value)| weight * value).sum();
        let passed = self.high_pass(smooth.into());
        Some(Sample {
            microvolts: self.converter.convert(passed),
            held: self.held[first + self.reach],
        })
    }
}

/// The weights of the source samples around a moment that lies `offset` samples after the one at
/// `reach`: a sinc under a Blackman window, with a gain of one.
fn kernel(offset: f64, reach: usize, rate_hz: f64) -> Vec<f32> {
    let weight = |tap: usize| {
        let time_s = (tap as f64 - reach as f64 - offset) / rate_hz;
        let edge = PI * (time_s / WINDOW_HALF_WIDTH_S).clamp(-1.0, 1.0);
        let window = 0.42 + 0.5 * edge.cos() + 0.08 * (2.0 * edge).cos();
        let angle = 2.0 * PI * SINC_CUTOFF_HZ * time_s;
        window
            * if angle == 0.0 {
                1.0
            } else {
                angle.sin() / angle
            }
    };
    let weights: Vec<f64> = (0..2 * reach + 2).map(weight).collect();
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| (weight / sum) as f32).collect()
}
