//! What is done to a signal before it is analysed: noise is added, and then a strap measures it.

use std::{path::Path, sync::Arc};

use sinode_ecg::{Beat, Strip};
use sinode_formats::Recording;

use crate::{Error, score::median};

/// A QRS complex's amplitude is taken within this much of its label.
const QRS_REACH_S: f64 = 0.05;
/// This share of the quietest seconds of noise, and of the loudest, is left out of its level.
const TRIMMED: f64 = 0.05;

/// How a record is heard. By default, as it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Condition {
    /// Through a chest strap's front end: 0.7 to 40 Hz, sampled at 130 Hz.
    pub strap: bool,
    /// With this noise throughout.
    pub noise: Option<Arc<Noise>>,
}

impl Condition {
    /// `beats` are the reference's, and `path` names the record in errors.
    pub(crate) fn apply(
        &self,
        mut signal: Strip,
        beats: &[Beat],
        path: &Path,
    ) -> Result<Strip, Error> {
        if let Some(noise) = &self.noise {
            let message = "has no annotated beats to set the noise's level by; leave out --noise";
            let amplitude = qrs_microvolts(&signal, beats);
            noise.add_to(
                &mut signal,
                amplitude.ok_or_else(|| Error::unusable(path, message))?,
            );
        }
        if self.strap {
            signal = sinode_sensors::measure_as_h10(signal)
                .map_err(|error| Error::unusable(path, format_args!("{error}; resample it")))?;
        }
        Ok(signal)
    }
}

/// A loop of recorded noise, and how loud it is to be.
#[derive(Debug)]
pub struct Noise {
    rate_hz: f64,
    /// With a level of 1, and the last sample equal to the first.
    samples: Vec<f64>,
    snr_db: f64,
}

impl Noise {
    /// The first signal of a record, without the share of it (0 to 1) that is `skipped` at its start.
    pub fn read(path: &Path, skipped: f64, snr_db: f64) -> Result<Self, Error> {
        let mut reader = Recording::open(path)?.read_lead(Some("0"))?;
        let samples = reader.read_to_end()?;
        let first = ((samples.len() as f64 * skipped) as usize).min(samples.len());
        Self::new(&samples[first..], reader.lead().rate_hz, snr_db).ok_or_else(|| {
            let message = "is flat, has gaps or is under a second long; choose other noise";
            Error::unusable(path, message)
        })
    }

    fn new(microvolts: &[f32], rate_hz: f64, snr_db: f64) -> Option<Self> {
        // Without the line between its ends, the loop has no step at its seam.
        let (first, last) = (
            f64::from(*microvolts.first()?),
            f64::from(*microvolts.last()?),
        );
        let slope = (last - first) / (microvolts.len() - 1) as f64;
        let mut samples: Vec<f64> = (microvolts.iter().enumerate())
            .map(|(index, &value)| f64::from(value) - slope * index as f64)
            .collect();
        let (centre, level) = (mean(&samples), level(&samples, rate_hz));
        samples
            .iter_mut()
            .for_each(|value| *value = (*value - centre) / level);
        let usable = samples.iter().all(|value| value.is_finite());
        usable.then_some(Self {
            rate_hz,
            samples,
            snr_db,
        })
    }

    fn add_to(&self, signal: &mut Strip, qrs_microvolts: f64) {
        let signal_power = qrs_microvolts.powi(2) / 8.0;
        let gain = (signal_power / 10f64.powf(self.snr_db / 10.0)).sqrt();
        let (step, length) = (self.rate_hz / signal.rate_hz, self.samples.len() - 1);
        for (index, value) in signal.microvolts.iter_mut().enumerate() {
            let position = index as f64 * step;
            let at = position as usize % length;
            let (before, after) = (self.samples[at], self.samples[at + 1]);
            *value += (gain * (before + (after - before) * position.fract())) as f32;
        }
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// As in WFDB's `nst`: the trimmed mean of each second's RMS about its own mean.
fn level(samples: &[f64], rate_hz: f64) -> f64 {
    let rms = |second: &[f64]| {
        let centre = mean(second);
        (second.iter().map(|v| (v - centre).powi(2)).sum::<f64>() / second.len() as f64).sqrt()
    };
    let mut levels: Vec<_> = samples
        .chunks_exact((rate_hz as usize).max(2))
        .map(rms)
        .collect();
    levels.sort_by(f64::total_cmp);
    let trimmed = (levels.len() as f64 * TRIMMED) as usize;
    mean(&levels[trimmed..levels.len() - trimmed])
}

/// The median peak-to-peak amplitude.
fn qrs_microvolts(signal: &Strip, beats: &[Beat]) -> Option<f64> {
    let index = |time_s: f64| (time_s * signal.rate_hz).round() as usize;
    let amplitude = |beat: &Beat| {
        let around = index(beat.time_s - QRS_REACH_S)..=index(beat.time_s + QRS_REACH_S);
        let values = || Some(signal.microvolts.get(around.clone())?.iter().copied());
        let swing = values()?.reduce(f32::max)? - values()?.reduce(f32::min)?;
        swing.is_finite().then_some(f64::from(swing))
    };
    median(beats.iter().filter_map(amplitude).collect())
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use sinode_ecg::BeatType;

    use super::*;

    #[test]
    fn a_sine_as_tall_as_the_qrs_is_0_db_and_loops_to_the_end() {
        let sine: Vec<_> = (0..=720)
            .map(|i| 7.0 * (TAU * i as f32 / 72.0).sin())
            .collect();
        let beats: Vec<_> = (1..9)
            .map(|s| Beat::new(s.into(), BeatType::Normal))
            .collect();
        for (snr_db, peak) in [(0.0, 500.0), (20.0, 50.0)] {
            let spikes = (0..2500).map(|i| if i % 250 == 0 { 1000.0 } else { 0.0 });
            let signal = Strip {
                start_s: 0.0,
                rate_hz: 250.0,
                microvolts: spikes.collect(),
            };
            let noise = Noise::new(&sine, 360.0, snr_db).map(Arc::new);
            let condition = Condition {
                strap: false,
                noise,
            };
            let heard = condition.apply(signal, &beats, Path::new("")).unwrap();
            let found = heard.microvolts[2300..].iter().copied().fold(0.0, f32::max);
            assert!((found / peak - 1.0).abs() < 0.01, "{found}");
        }
    }

    #[test]
    fn noise_without_a_level_is_refused() {
        for samples in [
            &[][..],
            &[1.0],
            &[1.0, 5.0, 2.0],
            &[3.0; 400],
            &[f32::NAN; 400],
        ] {
            assert!(Noise::new(samples, 360.0, 6.0).is_none());
        }
    }
}
