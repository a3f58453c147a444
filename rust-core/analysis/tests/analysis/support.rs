use std::collections::BTreeMap;

use sinode_analysis::{Analyser, Cycle, Settings};
use sinode_ecg::{Beat, BeatType, Episode, Rhythm, Span};
use sinode_sensors::{Heart, Segment, SyntheticPatient};

pub const RATE_HZ: f64 = 130.0;
pub const SEEDS: [u64; 3] = [1, 2, 3];

pub fn sinus(duration_s: f64) -> Segment {
    Segment::seconds(Heart::Sinus { bpm: 72.0 }, duration_s)
}

pub fn patient(script: &[Segment], seed: u64) -> SyntheticPatient {
    SyntheticPatient::new(script, RATE_HZ, seed).unwrap()
}

pub fn signal(script: &[Segment], seed: u64) -> Vec<f32> {
    patient(script, seed).collect()
}

pub fn at(time_s: f64) -> usize {
    (time_s * RATE_HZ) as usize
}

#[derive(Debug, PartialEq)]
pub struct Findings {
    pub cycles: Vec<Cycle>,
    pub beats: Vec<Beat>,
    pub episodes: Vec<Episode>,
    pub unreadable: Vec<Span>,
}

impl Findings {
    pub fn new(cycles: Vec<Cycle>) -> Self {
        let beats = cycles.iter().flat_map(|cycle| cycle.beats.clone());
        let episodes = cycles.iter().flat_map(|cycle| cycle.episodes.clone());
        let unreadable = cycles.iter().flat_map(|cycle| cycle.unreadable.clone());
        let episodes: BTreeMap<_, _> = episodes.map(|episode| (episode.id, episode)).collect();
        let unreadable: BTreeMap<_, _> = unreadable
            .map(|span| (span.start_s.to_bits(), span))
            .collect();
        Self {
            beats: beats
                .filter(|beat| beat.kind != BeatType::Artefact)
                .collect(),
            episodes: episodes.into_values().collect(),
            unreadable: unreadable.into_values().collect(),
            cycles,
        }
    }

    pub fn of(&self, rhythm: Rhythm) -> Vec<&Episode> {
        self.episodes
            .iter()
            .filter(|episode| episode.rhythm == rhythm)
            .collect()
    }

    /// The codes of the episodes that raise an alarm, in order.
    pub fn alarming(&self) -> Vec<&'static str> {
        let alarming = self
            .episodes
            .iter()
            .filter(|episode| episode.risk_group.raises_alarm());
        alarming.map(|episode| episode.rhythm.code()).collect()
    }

    pub fn unreadable_s(&self) -> f64 {
        self.unreadable.iter().map(Span::duration_s).sum()
    }
}

pub fn analyse_with(microvolts: &[f32], rate_hz: f64, settings: &Settings) -> Findings {
    let mut analyser = Analyser::new(rate_hz, settings).unwrap();
    let mut cycles = analyser.push(microvolts);
    cycles.push(analyser.finish());
    Findings::new(cycles)
}

pub fn analyse(microvolts: &[f32]) -> Findings {
    analyse_with(microvolts, RATE_HZ, &Settings::default())
}

/// Asserts that the beats found are the true ones, each within 50 ms.
pub fn assert_same_times(found: &[Beat], truth: &[Beat], context: &str) {
    let (first_s, last_s) = (truth[0].time_s + 0.1, truth[truth.len() - 1].time_s - 0.1);
    let inside = |beats: &[Beat]| -> Vec<f64> {
        beats
            .iter()
            .map(|beat| beat.time_s)
            .filter(|time_s| (first_s..last_s).contains(time_s))
            .collect()
    };
    let (found, truth) = (inside(found), inside(truth));
    assert_eq!(found.len(), truth.len(), "{context}");
    for (found_s, true_s) in found.iter().zip(truth) {
        assert!(
            (found_s - true_s).abs() < 0.05,
            "{context}: {found_s} for {true_s}"
        );
    }
}
