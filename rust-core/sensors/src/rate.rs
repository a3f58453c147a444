//! Tracks a sensor's true sampling rate, and chooses the rate that its samples are given.
//!
//! A change of rate ends a block in storage, so the given rate stays until stream time has strayed.
//! The new one is the measured rate, bent just enough to bring stream time back.

/// How long the measurement remembers. An H10's rate wanders over minutes.
const MEMORY_S: f64 = 120.0;
/// How far stream time may stray before the rate is changed.
const STRAY_S: f64 = 0.05;
/// The time over which a stray is made good.
const CORRECTION_S: f64 = 300.0;
/// The most that the rate is bent: 0.2 bpm at 100 bpm.
const MOST_BEND: f64 = 0.002;
/// An H10 is within 5 % of its nominal rate over its whole range of temperature.
const MOST_ERROR: f64 = 0.08;

#[derive(Default)]
pub(crate) struct RateTracker {
    nominal_hz: f64,
    given_hz: f64,
    /// Recent samples that followed no gap, and how long they took on the sensor's clock.
    samples: f64,
    duration_s: f64,
    /// The closest that stream time has been since the rate last changed.
    least_stray_s: f64,
}

impl RateTracker {
    /// Starts afresh if the sensor's nominal rate is a new one.
    pub fn expect(&mut self, nominal_hz: f64) {
        if nominal_hz != self.nominal_hz {
            *self = Self {
                nominal_hz,
                given_hz: nominal_hz,
                ..Self::default()
            };
        }
    }

    pub fn given_hz(&self) -> f64 {
        self.given_hz
    }

    pub fn measured_hz(&self) -> f64 {
        if self.samples == 0.0 {
            return self.nominal_hz;
        }
        let ratio = self.samples / self.duration_s / self.nominal_hz;
        self.nominal_hz * ratio.clamp(1.0 - MOST_ERROR, 1.0 + MOST_ERROR)
    }

    pub fn measure(&mut self, samples: f64, duration_s: f64) {
        let kept = (-duration_s / MEMORY_S).exp();
        self.samples = self.samples * kept + samples;
        self.duration_s = self.duration_s * kept + duration_s;
    }

    /// Takes how far stream time is ahead of where it should be.
    pub fn steer(&mut self, ahead_s: f64) {
        self.least_stray_s = self.least_stray_s.min(ahead_s.abs());
        if ahead_s.abs() > self.least_stray_s + STRAY_S {
            let bend = (ahead_s / CORRECTION_S).clamp(-MOST_BEND, MOST_BEND);
            self.given_hz = (self.measured_hz() * (1.0 + bend) * 1e3).round() / 1e3;
            self.least_stray_s = ahead_s.abs();
        }
    }
}
