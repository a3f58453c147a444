//! A streaming windowed-sinc resampler to the analyser's rate, which is also its low-pass filter.

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView1};

use super::RATE_HZ;

/// With [`HALF_WIDTH_S`], this passes 39 Hz and stops mains hum at both 50 and 60 Hz.
const CUTOFF_HZ: f64 = 43.0;
/// How far the kernel reaches each way, and so the delay.
const HALF_WIDTH_S: f64 = 0.14;
/// How finely an output's time is rounded.
const PHASES_PER_S: f64 = 32_768.0;

pub(super) struct Resampler {
    /// One kernel for each position of an output between two inputs.
    kernels: Array2<f32>,
    /// The inputs that outputs still to come will need.
    values: Vec<f32>,
    missing: Vec<bool>,
    /// Where the next output's kernel begins in `values`.
    position: f64,
    /// Inputs for each output.
    step: f64,
}

impl Resampler {
    pub(super) fn new(rate_hz: f64) -> Self {
        let half = (HALF_WIDTH_S * rate_hz).ceil() as usize;
        let phases = (PHASES_PER_S / rate_hz).ceil() as usize;
        let mut kernels = Array2::from_shape_fn((phases + 1, 2 * half), |(phase, tap)| {
            let distance = tap as f64 - (half - 1) as f64 - phase as f64 / phases as f64;
            let angle = 2.0 * PI * CUTOFF_HZ * distance / rate_hz;
            let sinc = if angle == 0.0 {
                1.0
            } else {
                angle.sin() / angle
            };
            let hamming = 0.54 + 0.46 * (PI * distance / half as f64).cos();
            (sinc * hamming) as f32
        });
        for mut kernel in kernels.rows_mut() {
            kernel /= kernel.sum();
        }
        Self {
            kernels,
            values: vec![0.0; half - 1],
            missing: vec![false; half - 1],
            position: 0.0,
            step: rate_hz / RATE_HZ,
        }
    }

    pub(super) fn set_rate(&mut self, rate_hz: f64) {
        self.step = rate_hz / RATE_HZ;
    }

    pub(super) fn push(&mut self, value: f32, missing: bool) {
        self.values.push(value);
        self.missing.push(missing);
    }

    /// Hands over every output that the inputs so far decide, and whether it lies on a missing one.
    pub(super) fn drain(&mut self, mut output: impl FnMut(f32, bool)) {
        let (phases, taps) = (self.kernels.nrows() - 1, self.kernels.ncols());
        loop {
            let first = self.position as usize;
            let Some(window) = self.values.get(first..first + taps) else {
                break;
            };
            let phase = ((self.position - first as f64) * phases as f64 + 0.5) as usize;
            output(
                self.kernels.row(phase).dot(&ArrayView1::from(window)),
                self.missing[first + taps / 2 - 1],
            );
            self.position += self.step;
        }
        let used = (self.position as usize).min(self.values.len());
        self.values.drain(..used);
        self.missing.drain(..used);
        self.position -= used as f64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest difference between a resampled sine and `gain` times the true one.
    fn error(rate_hz: f64, tone_hz: f64, gain: f64) -> f64 {
        let sine = |time_s: f64| (2.0 * PI * tone_hz * time_s).sin();
        let mut resampler = Resampler::new(rate_hz);
        (0..(4.0 * rate_hz) as usize)
            .for_each(|n| resampler.push(sine(n as f64 / rate_hz) as f32, false));
        let mut outputs = Vec::new();
        resampler.drain(|value, _| outputs.push(f64::from(value)));
        (64..480)
            .map(|n| (outputs[n] - gain * sine(n as f64 / RATE_HZ)).abs())
            .fold(0.0, f64::max)
    }

    #[test]
    fn the_ecg_band_passes_unshifted_at_every_rate() {
        for rate_hz in [100.0, 128.0, 130.045, 360.0, 513.6, 1000.0] {
            for tone_hz in [1.0, 10.0, 35.0] {
                assert!(
                    error(rate_hz, tone_hz, 1.0) < 0.015,
                    "{tone_hz} Hz at {rate_hz} Hz"
                );
            }
        }
    }

    #[test]
    fn mains_hum_is_stopped() {
        for rate_hz in [125.0, 130.0, 360.0, 1000.0] {
            for tone_hz in [50.0, 60.0] {
                assert!(
                    error(rate_hz, tone_hz, 0.0) < 0.005,
                    "{tone_hz} Hz at {rate_hz} Hz"
                );
            }
        }
    }
}
