//! The random processes that rhythms and noise are made of.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// A seeded generator whose sequence is the same on every platform.
#[derive(Clone)]
pub(super) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A generator of its own for one part, so that its use of numbers changes no other part.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.random())
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// Close to normal with a variance of one, but never beyond ±3.5, so that no freak value
    /// turns one rhythm into another.
    pub fn bell(&mut self) -> f64 {
        let bits: u64 = self.0.random();
        let sum = (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);
        (sum as f64 / 65_535.0 - 2.0) * 3f64.sqrt()
    }
}

/// A smooth random curve with an RMS near one, through knots that are unevenly spaced.
#[derive(Clone)]
pub(super) struct Drift {
    random: Random,
    knots_per_s: f64,
    /// The time and value of the knots on either side of now.
    from: (f64, f64),
    to: (f64, f64),
}

impl Drift {
    pub fn new(random: &mut Random, knots_per_s: f64) -> Self {
        let start = (0.0, random.bell());
        Self {
            random: random.fork(),
            knots_per_s,
            from: start,
            to: start,
        }
    }

    /// Its value at a time no earlier than the last one asked for.
    pub fn at(&mut self, time_s: f64) -> f64 {
        while time_s >= self.to.0 {
            self.from = self.to;
            let spacing_s = self.random.between(0.5, 1.5) / self.knots_per_s;
            self.to = (self.to.0 + spacing_s, self.random.bell());
        }
        let share = smooth_step((time_s - self.from.0) / (self.to.0 - self.from.0));
        1.15 * (self.from.1 + share * (self.to.1 - self.from.1))
    }
}

/// A wave that never repeats: its frequency, size and form all wander, as in fibrillation.
#[derive(Clone)]
pub(super) struct Fibrillation {
    mean_hz: f64,
    phase: f64,
    time_s: f64,
    slow_pitch: Drift,
    fast_pitch: Drift,
    slow_size: Drift,
    fast_size: Drift,
    skew: Drift,
}

impl Fibrillation {
    pub fn new(random: &mut Random, mean_hz: f64) -> Self {
        Self {
            mean_hz,
            phase: 0.0,
            time_s: 0.0,
            slow_pitch: Drift::new(random, 0.6),
            fast_pitch: Drift::new(random, 7.0),
            slow_size: Drift::new(random, 0.9),
            fast_size: Drift::new(random, 7.0),
            skew: Drift::new(random, 3.0),
        }
    }

    /// Its value, with peaks near one, at a time no earlier than the last one asked for.
    pub fn at(&mut self, time_s: f64) -> f64 {
        let pitch = 1.0 + 0.07 * self.slow_pitch.at(time_s) + 0.17 * self.fast_pitch.at(time_s);
        self.phase = (self.phase + TAU * self.mean_hz * pitch * (time_s - self.time_s)) % TAU;
        self.time_s = time_s;
        let size = (0.27 * self.slow_size.at(time_s) + 0.22 * self.fast_size.at(time_s)).exp();
        let overtone = 0.2 * (2.0 * self.phase + 1.5 * self.skew.at(time_s)).sin();
        size * (self.phase.sin() + overtone)
    }
}

/// Rises smoothly from 0 at 0 to 1 at 1, and is level outside.
pub(super) fn smooth_step(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
