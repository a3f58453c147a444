//! What one impulse looks like in a chest lead: a sum of lopsided bell curves.

use std::f64::consts::TAU;

use super::{
    conduction::{BREATHS_PER_S, Impulse, Origin},
    random::Random,
};

/// No wave of an impulse begins earlier than this before its QRS complex.
pub(super) const REACH_S: f64 = 0.6;

#[derive(Clone, Copy)]
pub(super) struct Bump {
    peak_s: f64,
    microvolts: f64,
    /// The standard deviations of its two sides.
    rise_s: f64,
    fall_s: f64,
}

fn bump(peak_s: f64, microvolts: f64, rise_s: f64, fall_s: f64) -> Bump {
    Bump {
        peak_s,
        microvolts,
        rise_s,
        fall_s,
    }
}

impl Bump {
    pub fn at(&self, time_s: f64) -> f64 {
        let offset_s = time_s - self.peak_s;
        let x = offset_s
            / if offset_s < 0.0 {
                self.rise_s
            } else {
                self.fall_s
            };
        if x.abs() > 4.0 {
            return 0.0;
        }
        self.microvolts * (-0.5 * x * x).exp()
    }

    pub fn end_s(&self) -> f64 {
        self.peak_s + 4.0 * self.fall_s
    }
}

/// One patient's waves, drawn once from the ranges of healthy adults.
#[derive(Clone)]
pub(super) struct Anatomy {
    random: Random,
    p_microvolts: f64,
    q_microvolts: f64,
    r_microvolts: f64,
    s_microvolts: f64,
    t_microvolts: f64,
    /// From the peak of P to the peak of R, at 60 bpm.
    p_to_r_s: f64,
    qtc_s: f64,
    /// The main wave of the ventricular focus, which may point either way.
    ventricular_microvolts: f64,
    /// A pacing spike is shorter than a sample, so it is drawn as wide as one.
    spike_s: f64,
}

impl Anatomy {
    pub fn new(random: &mut Random, rate_hz: f64) -> Self {
        let direction = random.between(-1.0, 1.0).signum();
        Self {
            p_microvolts: random.between(110.0, 160.0),
            q_microvolts: random.between(-130.0, -40.0),
            r_microvolts: random.between(1100.0, 1500.0),
            s_microvolts: random.between(-450.0, -180.0),
            t_microvolts: random.between(230.0, 380.0),
            p_to_r_s: random.between(0.15, 0.175),
            qtc_s: random.between(0.39, 0.42),
            ventricular_microvolts: direction * random.between(1400.0, 1900.0),
            spike_s: 0.5 / rate_hz,
            random: random.fork(),
        }
    }

    /// The waves of an impulse, in stream time.
    pub fn draw(&mut self, impulse: Impulse) -> Vec<Bump> {
        let cycle_s = impulse.cycle_s.clamp(0.17, 1.5);
        let p_s = -self.p_to_r_s * cycle_s.min(1.0).powf(0.25);
        let p = self.p_microvolts;
        let mut bumps = match impulse.origin {
            Origin::Sinus => [p_wave(p_s, p), self.narrow(cycle_s)].concat(),
            Origin::Blocked => p_wave(p_s, p),
            Origin::Atrial => [p_wave(0.85 * p_s, -0.7 * p), self.narrow(cycle_s)].concat(),
            Origin::Conducted | Origin::Nodal => self.narrow(cycle_s),
            Origin::PreExcited => [p_wave(p_s + 0.02, p), self.pre_excited(cycle_s)].concat(),
            Origin::Ventricular => wide(self.ventricular_microvolts, cycle_s),
            Origin::Escape => wide(0.8 * self.ventricular_microvolts, cycle_s),
            Origin::Paced => {
                let spike = bump(-0.075, 1500.0, self.spike_s, self.spike_s);
                [vec![spike], wide(-1400.0, cycle_s)].concat()
            }
            Origin::Flutter => {
                let (size, width_s) = (0.6 * self.ventricular_microvolts, 0.2 * cycle_s);
                vec![
                    bump(0.0, size, width_s, 0.9 * width_s),
                    bump(0.48 * cycle_s, -size, width_s, 1.15 * width_s),
                ]
            }
        };
        // Breathing turns the heart's axis, and no two beats are quite alike.
        let breath = (TAU * BREATHS_PER_S * impulse.time_s).sin();
        let size = 1.0 - 0.06 * breath + 0.015 * self.random.bell();
        for bump in &mut bumps {
            bump.peak_s += impulse.time_s;
            bump.microvolts *= size * (1.0 + 0.025 * self.random.bell());
        }
        bumps
    }

    /// A normal QRS complex of about 90 ms, and what follows it.
    fn narrow(&self, cycle_s: f64) -> Vec<Bump> {
        let qrs = vec![
            bump(-0.027, self.q_microvolts, 0.007, 0.007),
            bump(0.0, self.r_microvolts, 0.0115, 0.0095),
            bump(0.025, self.s_microvolts, 0.008, 0.011),
        ];
        [qrs, self.t_wave(cycle_s, self.t_microvolts)].concat()
    }

    fn pre_excited(&self, cycle_s: f64) -> Vec<Bump> {
        let qrs = vec![
            bump(-0.032, 0.33 * self.r_microvolts, 0.022, 0.018),
            bump(0.0, self.r_microvolts, 0.013, 0.012),
            bump(0.032, 0.4 * self.s_microvolts, 0.008, 0.012),
        ];
        [qrs, self.t_wave(cycle_s, -0.6 * self.t_microvolts)].concat()
    }

    /// The ST segment, T and U, with QT following the rate by Fridericia's formula.
    fn t_wave(&self, cycle_s: f64, microvolts: f64) -> Vec<Bump> {
        let scale = cycle_s.cbrt();
        let end_s = self.qtc_s * scale - 0.04;
        let peak_s = end_s - 0.08 * scale;
        vec![
            bump(0.55 * peak_s, 0.1 * microvolts, 0.05 * scale, 0.06 * scale),
            bump(peak_s, microvolts, 0.052 * scale, 0.036 * scale),
            bump(end_s + 0.08, 0.05 * microvolts * cycle_s, 0.035, 0.045),
        ]
    }
}

/// The two atria one after the other, and the slight dip of their recovery.
fn p_wave(peak_s: f64, microvolts: f64) -> Vec<Bump> {
    vec![
        bump(peak_s - 0.012, 0.7 * microvolts, 0.017, 0.018),
        bump(peak_s + 0.014, 0.6 * microvolts, 0.016, 0.014),
        bump(peak_s + 0.12, -0.15 * microvolts, 0.04, 0.06),
    ]
}

/// A slurred QRS complex of about 160 ms that runs straight into a T wave of the other sign.
fn wide(microvolts: f64, cycle_s: f64) -> Vec<Bump> {
    let scale = cycle_s.min(1.2).sqrt();
    vec![
        bump(-0.042, 0.22 * microvolts, 0.018, 0.014),
        bump(0.0, microvolts, 0.023, 0.021),
        bump(0.04, 0.25 * microvolts, 0.013, 0.017),
        bump(0.11, -0.14 * microvolts, 0.025, 0.07 * scale),
        bump(
            0.3 * scale,
            -0.38 * microvolts,
            0.075 * scale,
            0.058 * scale,
        ),
    ]
}
