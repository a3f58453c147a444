//! How a recording's leads are stored: the rate of frames, the format, and each one's calibration.

use super::record::{lead_rate_hz, rounded};
use crate::{
    Format, Recording,
    files::quote,
    output::{Failure, Output},
    track::Track,
};

/// The highest rate of frames of which each lead's rate is a multiple, and those multiples.
pub(super) fn frame_rate(recording: &Recording, tracks: &[Track]) -> Option<(f64, Vec<u16>)> {
    let rates = || tracks.iter().map(|track| track.lead.rate_hz);
    let slowest = rates().fold(f64::INFINITY, f64::min);
    let multiples = |frame_rate_hz: f64| -> Option<Vec<u16>> {
        let multiple = |rate_hz: f64| {
            let count = u16::try_from((rate_hz / frame_rate_hz).round() as u64).ok()?;
            let error = (frame_rate_hz * f64::from(count) / rate_hz - 1.0).abs();
            (error < 1e-12).then_some(count)
        };
        rates().map(multiple).collect()
    };
    let divided = (1..=u16::MAX).map(|count| slowest / f64::from(count));
    let mut candidates = recording.base_rate_hz.into_iter().chain(divided);
    let (rate_hz, counts) = candidates.find_map(|rate_hz| Some((rate_hz, multiples(rate_hz)?)))?;
    let reads_back = rates()
        .zip(&counts)
        .all(|(own, &n)| lead_rate_hz(rounded(rate_hz), n) == own);
    Some((
        if reads_back {
            rounded(rate_hz)
        } else {
            rate_hz
        },
        counts,
    ))
}

/// How one lead's values become stored ones.
#[derive(Clone, Copy)]
pub(super) struct Calibration {
    /// In the track's unit.
    pub step: f64,
    /// The stored value of zero.
    pub baseline: i64,
}

impl Calibration {
    /// `None` if the track does not fit in `bits` at this step.
    fn fit(track: &Track, step: f64, bits: u32) -> Option<Self> {
        // The lowest value stands for a missing sample.
        let most = f64::from(i32::MAX >> (32 - bits));
        let (low, high) = ((track.least / step).round(), (track.most / step).round());
        let baseline = match -most <= low && high <= most {
            true => 0.0,
            false => -low.midpoint(high).round(),
        };
        let fits = -most <= low + baseline && high + baseline <= most;
        (fits && baseline.abs() <= f64::from(i32::MAX)).then_some(Self {
            step,
            baseline: baseline as i64,
        })
    }

    pub fn stored(self, sample: f32) -> i32 {
        ((f64::from(sample) / self.step).round() as i64 + self.baseline) as i32
    }
}

/// The fewest bits that keep every track's step, and each track's calibration.
pub(super) fn calibrate(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(u32, Vec<Calibration>), Failure> {
    // A step too fine to matter is still kept where it costs nothing, or came from WFDB.
    let finest = |track: &Track| {
        let is_whole = |step: f64| (track.least / step - (track.least / step).round()).abs() < 0.01;
        let finer = track
            .source_step
            .filter(|&step| step < track.step && is_whole(step));
        finer.unwrap_or(track.step)
    };
    let is_from_wfdb = Format::of_path(recording.path()) == Some(Format::Wfdb);
    for bits in [16, 24, 32] {
        let fit = |track: &Track| {
            Calibration::fit(track, finest(track), bits).or_else(|| {
                Calibration::fit(track, track.step, bits).filter(|_| !is_from_wfdb || bits == 32)
            })
        };
        let Some(calibrations) = tracks.iter().map(fit).collect::<Option<Vec<_>>>() else {
            continue;
        };
        for (track, calibration) in tracks.iter().zip(&calibrations) {
            let peak = track.least.abs().max(track.most.abs());
            if peak / calibration.step > f64::from(1 << f32::MANTISSA_DIGITS) {
                output.leave_out("the last digits of samples with more than 24 bits");
            }
        }
        return Ok((bits, calibrations));
    }
    let mut unfit = tracks
        .iter()
        .filter(|t| Calibration::fit(t, t.step, 32).is_none());
    Err(output.refuse(format!(
        "the values of lead {} need more than WFDB's 32 bits; check its unit, or write CSV",
        quote(unfit.next().map_or("", |track| &track.lead.name))
    )))
}
