//! Fourteen days of a heart that does something else every two minutes or so.

use std::f64::consts::TAU;

use sinode_ecg::Rhythm;
use sinode_sensors::{Heart, Segment, StrapOff};

use super::DURATION_S;

/// What a monitor should make of a segment.
#[derive(Clone, Copy, PartialEq)]
pub enum Truth {
    Rhythm(Rhythm),
    Unreadable,
    Gap,
}

/// Knuth's linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005))
            .wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// It begins at nine in the morning, and lasts a little longer than the session.
pub fn script() -> (Vec<Segment>, Vec<Truth>) {
    let (mut script, mut random) = (Vec::new(), Random(7));
    let normal = Truth::Rhythm(Rhythm::Normal);
    let (mut time_s, mut shower_s) = (0.0, 22.5 * 3600.0);
    while time_s < DURATION_S * 1.02 {
        let hour = 9.0 + time_s / 3600.0;
        let usual_bpm = 71.0 + 13.0 * (TAU * (hour - 15.0) / 24.0).cos();
        let is_walking = (17.0..17.6).contains(&(hour % 24.0));
        let bpm = usual_bpm + random.between(-5.0, 5.0) + if is_walking { 35.0 } else { 0.0 };
        let sinus = Heart::Sinus { bpm };
        for early in [Segment::pvc(), Segment::pac()] {
            let length_s = random.between(15.0, 50.0);
            script.push((Segment::seconds(sinus, length_s), normal));
            time_s += length_s;
            if random.between(0.0, 1.0) < 0.4 {
                script.push((early, normal));
                time_s += 0.6 * 60.0 / bpm;
            }
        }
        script.push((Segment::seconds(sinus, 30.0), normal));
        let (segment, truth, length_s) = if time_s > shower_s {
            shower_s += 86_400.0;
            (Segment::seconds(sinus, 1200.0), Truth::Gap, 1200.0)
        } else {
            event(&mut random, bpm)
        };
        script.push((segment, truth));
        time_s += 30.0 + length_s;
    }
    script.into_iter().unzip()
}

/// A break in sinus rhythm at `bpm`, and about how long it lasts.
fn event(random: &mut Random, bpm: f64) -> (Segment, Truth, f64) {
    let (draw, size) = (random.between(0.0, 1000.0) as u32, random.between(1.0, 2.0));
    let fast = random.between(130.0, 175.0);
    let sinus_s = 20.0 * size;
    let sinus = Segment::seconds(Heart::Sinus { bpm }, sinus_s);
    let (rhythm, heart, length_s) = match draw {
        0..2 => (
            Rhythm::VentricularTachycardia,
            Heart::VentricularTachycardia { bpm: fast },
            2.5,
        ),
        2..4 if bpm < 68.0 => {
            let rr_s = 2.3 + 0.8 * size;
            return (Segment::pause(rr_s), Truth::Rhythm(Rhythm::Pause), rr_s);
        }
        4..6 => (
            Rhythm::AtrialFibrillation,
            Heart::AtrialFibrillation { bpm: fast - 40.0 },
            2400.0,
        ),
        6..14 => (Rhythm::Trigeminy, Heart::VentricularTrigeminy { bpm }, 10.0),
        14..24 => return (sinus, Truth::Gap, sinus_s),
        24..44 => {
            return (
                sinus.with_strap_off(StrapOff::Noisy),
                Truth::Unreadable,
                sinus_s,
            );
        }
        44..84 => (
            Rhythm::SupraventricularTachycardia,
            Heart::SupraventricularTachycardia { bpm: fast },
            5.0,
        ),
        84..300 if bpm < 60.0 => (
            Rhythm::SinusBradycardia,
            Heart::Sinus { bpm: bpm - 12.0 },
            35.0,
        ),
        300..700 => (Rhythm::Bigeminy, Heart::VentricularBigeminy { bpm }, 8.0),
        _ => (Rhythm::AtrialBigeminy, Heart::AtrialBigeminy { bpm }, 8.0),
    };
    let length_s = length_s * size;
    (
        Segment::seconds(heart, length_s),
        Truth::Rhythm(rhythm),
        length_s,
    )
}
