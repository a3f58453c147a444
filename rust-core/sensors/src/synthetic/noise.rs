//! Everything in the synthetic signal that is not the heart.

use std::f64::consts::{SQRT_2, TAU};

use super::{
    conduction::BREATHS_PER_S,
    random::{Drift, Random},
    script::{Noise, StrapOff},
};

// What a strap on a person at rest picks up.
const FLOOR_MICROVOLTS: f64 = 7.0;
const RESTING_WANDER_MICROVOLTS: f64 = 25.0;

const RAIL_MICROVOLTS: f64 = 20_000.0;
const JOLT_MICROVOLTS: f64 = 14_000.0;
const JOLT_DECAY_S: f64 = 0.35;

#[derive(Clone)]
pub(super) struct Interference {
    random: Random,
    wander: Drift,
    tremor: Drift,
    effort: Drift,
    movement: Drift,
    sway: Drift,
    slip: Drift,
    rub: Drift,
}

impl Interference {
    pub fn new(random: &mut Random) -> Self {
        Self {
            wander: Drift::new(random, 0.5),
            tremor: Drift::new(random, 45.0),
            effort: Drift::new(random, 1.2),
            movement: Drift::new(random, 0.8),
            sway: Drift::new(random, 2.5),
            slip: Drift::new(random, 8.0),
            rub: Drift::new(random, 22.0),
            random: random.fork(),
        }
    }

    /// What is added to the heart's signal while the strap is on.
    pub fn on_body(&mut self, time_s: f64, noise: &Noise) -> f64 {
        let white = self.random.bell();
        let breath = (TAU * BREATHS_PER_S * time_s).sin();
        let wander = 0.85 * self.wander.at(time_s) + 0.75 * breath;
        let mut microvolts = FLOOR_MICROVOLTS * (0.7 * white + 0.7 * self.tremor.at(time_s))
            + (RESTING_WANDER_MICROVOLTS + noise.wander_microvolts) * wander;
        if noise.muscle_microvolts > 0.0 {
            microvolts += noise.muscle_microvolts * bursts(self.effort.at(time_s)) * white;
        }
        if noise.motion_microvolts > 0.0 {
            let motion = bursts(self.movement.at(time_s)) * self.motion(time_s);
            microvolts += noise.motion_microvolts * motion;
        }
        microvolts + noise.mains_microvolts * SQRT_2 * (TAU * noise.mains_hz * time_s).sin()
    }

    /// The whole signal while the strap is off, but for the jolt.
    pub fn off_body(&mut self, time_s: f64, state: StrapOff) -> f64 {
        match state {
            StrapOff::Railed => 20.0 * RAIL_MICROVOLTS * self.sway.at(time_s),
            StrapOff::Flat => 0.5 * self.random.bell(),
            StrapOff::Noisy => 3000.0 * self.motion(time_s) + 2000.0 * self.random.bell(),
        }
    }

    /// The swing of electrodes that left or met the skin `since_s` ago.
    pub fn jolt(&mut self, time_s: f64, since_s: f64) -> f64 {
        if since_s > 12.0 * JOLT_DECAY_S {
            return 0.0;
        }
        JOLT_MICROVOLTS * (-since_s / JOLT_DECAY_S).exp() * (1.0 + 0.25 * self.rub.at(time_s))
    }

    fn motion(&mut self, time_s: f64) -> f64 {
        0.75 * self.sway.at(time_s) + 0.58 * self.slip.at(time_s) + 0.3 * self.rub.at(time_s)
    }
}

pub(super) fn clip(microvolts: f64) -> f64 {
    microvolts.clamp(-RAIL_MICROVOLTS, RAIL_MICROVOLTS)
}

/// Turns a [`Drift`] into a loudness with an RMS near one.
fn bursts(drift: f64) -> f64 {
    (0.5 * drift - 0.25).exp()
}
