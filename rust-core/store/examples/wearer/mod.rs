//! Records 14 days of the synthetic patient, without the analyser.
//!
//! Beats and episodes are the script's truth. Wave limits and ST levels are invented, and are there
//! to take as much room as real ones.

mod notes;
mod script;

use jiff::Timestamp;
use script::{Random, Truth};
use sinode_ecg::{AamiClass, Beat, Device, Episode, Rhythm, Span, Strip, Wave};
use sinode_sensors::SyntheticPatient;
use sinode_store::{CycleRecord, NewSession, SessionId, Store};

use crate::Outcome;

pub const DURATION_S: f64 = 14.0 * 86_400.0;
/// 09:00 on 18 October 2026 in Madrid, a week before the clocks go back.
const STARTED_AT: Timestamp = Timestamp::constant(1_792_306_800, 0);
const RATE_HZ: f64 = 130.0;
const CYCLE_S: f64 = 300.0;
/// The heart rate is recorded this often.
const RATE_EVERY_S: f64 = 15.0;

/// A stretch, and what is true of all of it.
type Part = (Span, Truth);

pub fn record(store: &mut Store) -> Outcome<SessionId> {
    let mut new = NewSession::new(STARTED_AT);
    new.time_zone = "Europe/Madrid".into();
    new.patient.name = Some("Synthetic patient".into());
    let session = store.begin_session(&new)?;

    let (segments, truths) = script::script();
    let mut patient = SyntheticPatient::new(&segments, RATE_HZ, 1)?;
    let parts = merge(patient.spans().iter().copied().zip(truths));
    let mut beats = measured(patient.beats(), &parts).peekable();
    for number in 0..(DURATION_S / CYCLE_S) as u32 {
        let start_s = f64::from(number) * CYCLE_S;
        let end_s = start_s + CYCLE_S;
        let samples = patient.by_ref().take((CYCLE_S * RATE_HZ) as usize);
        let samples: Vec<f32> = samples.map(f32::round).collect();
        let mut cycle = cycle(Span { start_s, end_s }, &samples, &parts);
        cycle.beats.extend(std::iter::from_fn(|| {
            beats.next_if(|beat| beat.time_s < end_s)
        }));
        cycle.device = (number == 0).then(|| Device {
            model: Some("Simulated strap".into()),
            ..Device::default()
        });
        // A record holds one rate, so each goes in a small one of its own.
        let steps = (CYCLE_S / RATE_EVERY_S) as u32;
        for step in 1..steps {
            let mut small = CycleRecord::default();
            small.end_s = start_s + f64::from(step) * RATE_EVERY_S;
            small.heart_rate_bpm = rate_before(small.end_s, &cycle.beats);
            store.record(session, &small)?;
        }
        cycle.heart_rate_bpm = rate_before(end_s, &cycle.beats);
        store.record(session, &cycle)?;
    }
    store.finish_session(session)?;
    notes::add(store, session)?;
    Ok(session)
}

/// Joins neighbours of one truth, up to the session's end.
fn merge(segments: impl Iterator<Item = Part>) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for (mut span, truth) in segments.take_while(|(span, _)| span.start_s < DURATION_S) {
        span.end_s = span.end_s.min(DURATION_S);
        match parts.last_mut() {
            Some(last) if last.1 == truth => last.0.end_s = span.end_s,
            _ => parts.push((span, truth)),
        }
    }
    parts
}

/// The signal of `span` but for its gaps, and the findings that end in it.
fn cycle(span: Span, samples: &[f32], parts: &[Part]) -> CycleRecord {
    let mut cycle = CycleRecord::default();
    cycle.end_s = span.end_s;
    let index = |time_s: f64| (((time_s - span.start_s) * RATE_HZ) as usize).min(samples.len());
    let first = parts.partition_point(|part| part.0.end_s <= span.start_s);
    let touched = parts[first..]
        .iter()
        .take_while(|part| part.0.start_s < span.end_s);
    for (&(part, truth), id) in touched.zip(first as u64..) {
        if truth != Truth::Gap {
            let (first, end) = (index(part.start_s), index(part.end_s));
            cycle.signal.push(Strip {
                start_s: span.start_s + first as f64 / RATE_HZ,
                rate_hz: RATE_HZ,
                microvolts: samples[first..end].into(),
            });
        }
        match truth {
            _ if part.end_s > span.end_s => {}
            Truth::Gap | Truth::Unreadable => cycle.unreadable.push(part),
            Truth::Rhythm(rhythm) => cycle.episodes.push(Episode {
                id,
                rhythm,
                risk_group: rhythm.default_risk_group(),
                start_s: part.start_s,
                end_s: part.end_s,
                detected_s: part.start_s + 4.0,
                ongoing: false,
                evidence: format!("{} for {:.1} s", rhythm.name(), part.duration_s()),
            }),
        }
    }
    cycle
}

/// The beats that can be seen, with their measurements.
fn measured(beats: impl Iterator<Item = Beat>, parts: &[Part]) -> impl Iterator<Item = Beat> {
    let (mut last_s, mut random) = (None, Random(11));
    beats.filter_map(move |mut beat| {
        let part = parts.get(parts.partition_point(|part| part.0.end_s <= beat.time_s));
        let Some(&(_, Truth::Rhythm(rhythm))) = part else {
            last_s = None;
            return None;
        };
        let time_s = beat.time_s;
        beat.rr_s = last_s.replace(time_s).map(|last_s| time_s - last_s);
        beat.st_microvolts = Some(random.between(-10.0, 40.0) as f32);
        let mut wave = |marks_s: [f64; 3]| {
            let [onset_s, peak_s, end_s] =
                marks_s.map(|s| time_s + s + random.between(-0.006, 0.006));
            Some(Wave {
                onset_s,
                peak_s,
                end_s,
            })
        };
        let is_wide = beat.kind.aami_class() == Some(AamiClass::V);
        let half_s = if is_wide { 0.075 } else { 0.045 };
        let t_end_s = 0.41 * beat.rr_s.unwrap_or(1.0).min(1.3).cbrt() - 0.045;
        beat.waves.qrs = wave([-half_s, 0.0, half_s]);
        beat.waves.t = wave([t_end_s - 0.17, t_end_s - 0.08, t_end_s]);
        if !is_wide && rhythm != Rhythm::AtrialFibrillation {
            beat.waves.p = wave([-0.205, -0.155, -0.105]);
        }
        Some(beat)
    })
}

fn rate_before(end_s: f64, beats: &[Beat]) -> Option<f64> {
    let recent = beats
        .iter()
        .filter(|beat| (end_s - RATE_EVERY_S..end_s).contains(&beat.time_s));
    let intervals_s: Vec<f64> = recent.filter_map(|beat| beat.rr_s).collect();
    let total_s: f64 = intervals_s.iter().sum();
    (total_s > 0.0).then(|| 60.0 * intervals_s.len() as f64 / total_s)
}
