//! Chooses the numbers that stand for a signal's values. Readers know only the two ends of the
//! range, as eight characters each, so samples are scaled by those and not by the ideal step.

use std::iter;

use crate::track::Track;

/// How many steps an end may move outward to reach a value that eight characters say exactly.
const WIDENING: i64 = 200;

pub(super) struct Scale {
    pub physical: [String; 2],
    pub digital: [i32; 2],
    /// Whether the lowest number is kept for missing samples.
    pub has_missing: bool,
    pub step: f64,
    least: f64,
    /// The most that a sample has been changed by so far.
    pub worst_error: f64,
}

impl Scale {
    /// The first step that fits: the track's, 1 µV, that of its source, or the finest there is.
    pub fn choose(track: &Track, bits: u32, has_missing: bool) -> Option<Self> {
        let finest = (track.most - track.least) / f64::from((1 << bits) - 4);
        let digit = 10_f64.powf(finest.max(track.step).log10().floor() - 1.0);
        let coarse = (finest.max(track.step) / digit).ceil() * digit;
        let coarse = iter::successors(Some(coarse), |step| Some(step * 2.0)).take(64);
        let microvolt = (track.is_voltage() && track.step < 1.0).then_some(1.0);
        let steps = iter::once(track.step).chain(microvolt);
        let mut grids = (steps.map(|step| (0.0, step)))
            .chain(track.source_step.map(|step| (track.least, step)))
            .chain(coarse.map(|step| (0.0, step)));
        grids.find_map(|(origin, step)| Self::on_grid(track, origin, step, bits, has_missing))
    }

    fn on_grid(track: &Track, origin: f64, step: f64, bits: u32, missing: bool) -> Option<Self> {
        let place = |value: f64| {
            let steps = ((value - origin) / step).round();
            (steps.abs() < 1e15).then_some(steps as i64)
        };
        let low = place(track.least)? - i64::from(missing);
        let high = place(track.most)?.max(low + 1);
        let half = 1_i64 << (bits - 1);
        let spare = 2 * half - 1 - (high - low);
        if spare < 0 {
            return None;
        }
        let end = |from: i64, outward: i64| {
            let mut best = None;
            let mut least_error = step / 4.0;
            for place in (0..=(spare / 2).min(WIDENING)).map(|by| from + outward * by) {
                let ideal = origin + place as f64 * step;
                let (text, value) = in_8_characters(ideal)?;
                if (value - ideal).abs() < least_error {
                    least_error = (value - ideal).abs();
                    best = Some((place, text, value));
                }
                if least_error < step * 1e-9 {
                    break;
                }
            }
            best
        };
        let ((low, least_text, least), (high, most_text, most)) = (end(low, -1)?, end(high, 1)?);
        // Where it can, the number 0 stands for the value 0.
        let lowest = low.clamp(-half, half - 1 - (high - low));
        Some(Self {
            physical: [least_text, most_text],
            digital: [lowest as i32, (lowest + high - low) as i32],
            has_missing: missing,
            step: (most - least) / (high - low) as f64,
            least,
            worst_error: 0.0,
        })
    }

    pub fn number(&mut self, sample: f32) -> i32 {
        let [lowest, highest] = self.digital;
        if sample.is_nan() {
            return lowest;
        }
        let above = f64::from(sample) - self.least;
        let steps = (above / self.step + 0.5) as i32;
        let steps = steps.clamp(self.has_missing.into(), highest - lowest);
        let error = (f64::from(steps) * self.step - above).abs();
        self.worst_error = self.worst_error.max(error);
        lowest + steps
    }
}

/// The nearest number that eight characters can say. It has an exponent only where it must.
fn in_8_characters(value: f64) -> Option<(String, f64)> {
    let fixed = (0..=6).rev().map(|decimals| format!("{value:.decimals$}"));
    let fixed = fixed.filter(|_| value.abs() < 1e-300 || value.abs() >= 1e-3);
    let scientific = (0..=4).rev().map(|decimals| format!("{value:.decimals$E}"));
    let text = fixed.chain(scientific).find(|text| text.len() <= 8)?;
    let value: f64 = text.parse().ok()?;
    let shortest = (value + 0.0).to_string();
    Some((if shortest.len() <= 8 { shortest } else { text }, value))
}
