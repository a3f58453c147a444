//! The figures of a report that follow from signal and marks: the heart rate, and the electrical
//! axis of the QRS complex in the frontal plane.

use std::ops::Range;

use sinode_ecg::{AamiClass, BeatType, SignalQuality};

use crate::{
    FileError, MarkKind, Recording, WaveKind, mdc::LeadCode, output::Output, track::Track,
};

/// Each limb lead's direction in the hexaxial system, in degrees, and its length: an augmented
/// lead shows √3/2 of what a bipolar lead in its direction would.
const LIMB_LEADS: [(&str, f64, f64); 6] = [
    ("I", 0.0, 1.0),
    ("II", 60.0, 1.0),
    ("III", 120.0, 1.0),
    ("aVR", -150.0, AUGMENTED),
    ("aVL", -30.0, AUGMENTED),
    ("aVF", 90.0, AUGMENTED),
];
const AUGMENTED: f64 = 0.866_025_403_784_438_6;
/// The axis is that of the first so many complexes.
const COMPLEXES: usize = 1000;
/// Half a QRS complex, where only the beat is marked.
const HALF_QRS_S: f64 = 0.06;
const LONGEST_QRS_S: f64 = 0.3;
/// The end of the PR segment, which gives the baseline.
const BASELINE_S: f64 = 0.02;
/// A smaller net area, 10 µV over a whole complex, has no direction.
const LEAST_AREA_UV_S: f64 = 1.0;
/// Limb leads follow from each other, so one vector leaves next to none of their areas unexplained.
const MOST_MISFIT: f64 = 0.1;

/// The mean rate of the first tier that has beats, over the intervals of readable signal.
pub(crate) fn heart_rate_bpm(
    recording: &Recording,
    tracks: &[Track],
) -> Result<Option<f64>, FileError> {
    for tier in &recording.tiers {
        let (mut count, mut total_s, mut unreadable_until_s) = (0.0, 0.0, f64::MIN);
        let (mut lead, mut last_s) = (None, None);
        for mark in tier.marks() {
            let mark = mark?;
            match mark.kind {
                MarkKind::Quality(SignalQuality::Unreadable) => {
                    (unreadable_until_s, last_s) = (mark.end_s.unwrap_or(f64::MAX), None);
                }
                MarkKind::Quality(_) if unreadable_until_s == f64::MAX => {
                    unreadable_until_s = mark.start_s;
                }
                MarkKind::Beat(BeatType::FlutterWave) | MarkKind::Symbol('[') => last_s = None,
                MarkKind::Beat(BeatType::Artefact) => {}
                // A tier may mark the same beat in each lead.
                MarkKind::Beat(_) | MarkKind::Symbol('B' | 'n' | 'r' | '?')
                    if mark.start_s >= unreadable_until_s =>
                {
                    let is_other_lead = lead.replace(mark.lead).is_some_and(|l| l != mark.lead);
                    let Some(from_s) = last_s.replace(mark.start_s) else {
                        continue;
                    };
                    let track = mark.lead.and_then(|lead| tracks.get(lead));
                    if is_other_lead && mark.start_s - from_s < 2.0 * HALF_QRS_S {
                        last_s = Some(from_s);
                    } else if is_unbroken(track.unwrap_or(&tracks[0]), from_s..mark.start_s) {
                        count += 1.0;
                        total_s += mark.start_s - from_s;
                    }
                }
                _ => {}
            }
        }
        if total_s > 0.0 {
            return Ok(Some((60.0 * count / total_s).round()));
        }
    }
    Ok(None)
}

fn is_unbroken(track: &Track, times_s: Range<f64>) -> bool {
    let number = |time_s: f64| (time_s * track.lead.rate_hz).round() as u64;
    let index = (track.runs).partition_point(|run| run.end <= number(times_s.start));
    let run = track.runs.get(index);
    run.is_some_and(|run| run.start <= number(times_s.start) && number(times_s.end) <= run.end)
}

/// The direction of the median heart vector, which is fitted to the net QRS area in each limb
/// lead. `None` without two different limb leads and a marked complex.
pub(crate) fn degrees(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<Option<f64>, FileError> {
    let limbs = LIMB_LEADS.iter().filter_map(|&(name, degrees, length)| {
        let is_it = |track: &&Track| LeadCode::of_name(&track.lead.name) == LeadCode::of_name(name);
        let track = tracks.iter().filter(|t| t.is_voltage()).find(is_it)?;
        let (sin, cos) = degrees.to_radians().sin_cos();
        Some((track, length * cos, length * sin))
    });
    let limbs: Vec<_> = limbs.collect();
    if limbs.len() < 2 {
        return Ok(None);
    }
    let complexes = complexes(recording)?;
    // Least squares: the sums of the normal equations.
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    let mut sums = vec![(0.0, 0.0, 0.0); complexes.len()];
    for (track, x, y) in limbs {
        let areas = areas(track, &complexes)?;
        // A lead that is off or flat says nothing, and must not pull the others to its zero.
        if track.least == track.most || areas.iter().all(|area| area.is_nan()) {
            continue;
        }
        (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        for (sum, area) in sums.iter_mut().zip(areas) {
            *sum = (sum.0 + x * area, sum.1 + y * area, sum.2 + area * area);
        }
    }
    let determinant = xx * yy - xy * xy;
    let fits = sums.iter().map(|&(along_x, along_y, squares)| {
        let x = (yy * along_x - xy * along_y) / determinant;
        let y = (xx * along_y - xy * along_x) / determinant;
        (x, y, 1.0 - (x * along_x + y * along_y) / squares)
    });
    let fits: Vec<_> = fits.filter(|(x, y, _)| (x + y).is_finite()).collect();
    let vector = median(fits.iter().map(|fit| fit.0)).zip(median(fits.iter().map(|fit| fit.1)));
    let vector = vector.filter(|(x, y)| determinant > 0.01 && x.hypot(*y) >= LEAST_AREA_UV_S);
    let misfit = vector.and(median(fits.iter().map(|fit| fit.2)));
    if misfit.is_some_and(|misfit| misfit > MOST_MISFIT.powi(2)) {
        output.warn(
            "the limb leads contradict each other, so the electrical axis may be wrong; \
            check their gains and names",
        );
    }
    // Adding zero turns -0 into 0.
    Ok(vector.map(|(x, y)| y.atan2(x).to_degrees().round() + 0.0))
}

/// The QRS complexes of the first tier that marks any, or else the time around each beat. Those
/// that a ventricle or a pacemaker began have an axis of their own, and are left out.
fn complexes(recording: &Recording) -> Result<Vec<Range<f64>>, FileError> {
    let (mut measured, mut around_beats, mut ectopic_s) = (Vec::new(), Vec::new(), Vec::new());
    for tier in &recording.tiers {
        let (mut waves, mut beats) = (Vec::new(), Vec::new());
        for mark in tier.marks() {
            let mark = mark?;
            match (mark.kind, mark.end_s) {
                _ if waves.len().max(beats.len()) > COMPLEXES => break,
                (MarkKind::Wave(WaveKind::Qrs), Some(end_s)) => waves.push(mark.start_s..end_s),
                (MarkKind::Beat(kind), _) => match kind.aami_class() {
                    Some(AamiClass::N | AamiClass::S) => {
                        beats.push(mark.start_s - HALF_QRS_S..mark.start_s + HALF_QRS_S);
                    }
                    _ => ectopic_s.push(mark.start_s),
                },
                _ => {}
            }
        }
        for (first, own) in [(&mut measured, waves), (&mut around_beats, beats)] {
            if first.is_empty() {
                *first = own;
            }
        }
    }
    let mut complexes = if measured.is_empty() {
        around_beats
    } else {
        measured
    };
    ectopic_s.sort_by(f64::total_cmp);
    complexes.retain(|qrs| {
        let next = ectopic_s.partition_point(|&time_s| time_s < qrs.start - HALF_QRS_S);
        let is_ectopic = ectopic_s.get(next).is_some_and(|&time_s| time_s <= qrs.end);
        let is_plausible = (0.0..=LONGEST_QRS_S).contains(&(qrs.end - qrs.start));
        !is_ectopic && is_plausible && qrs.start >= BASELINE_S
    });
    complexes.sort_by(|a, b| a.start.total_cmp(&b.start));
    Ok(complexes)
}

/// The area between each complex and the level before it, in µV·s; NaN where samples are missing.
fn areas(track: &Track, complexes: &[Range<f64>]) -> Result<Vec<f64>, FileError> {
    let (rate_hz, mut reader) = (track.lead.rate_hz, track.reader()?);
    let number = |time_s: f64| (time_s * rate_hz).round() as u64;
    let sum = |samples: &[f32]| samples.iter().map(|&s| f64::from(s)).sum::<f64>();
    let areas = complexes.iter().map(|qrs| {
        let (from, onset, end) = (
            number(qrs.start - BASELINE_S),
            number(qrs.start),
            number(qrs.end),
        );
        if end >= track.lead.sample_count {
            return Ok(f64::NAN);
        }
        let (before, within) = reader
            .read(from..end + 1)?
            .split_at((onset - from) as usize + 1);
        let baseline = sum(before) / before.len() as f64;
        Ok((sum(within) - baseline * within.len() as f64) / rate_hz)
    });
    areas.collect()
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
