//! Gathers the analyser's cycles into what is said of a whole recording.

use std::{collections::BTreeMap, mem, ops::Range, path::Path};

use serde::{Serialize, Serializer};
use sinode_analysis::{Cycle, Profile};
use sinode_ecg::{AamiClass, Alarm, Beat, BeatType, Episode, SignalQuality, Span};
use sinode_formats::{Details, LeadReader, Start};

use crate::words::{self, AlarmJson};

/// The JSON object of one recording. Its field names are a promise to other programs.
#[derive(Serialize)]
pub struct Summary {
    pub file: String,
    pub lead: String,
    pub rate_hz: f64,
    pub profile: Profile,
    pub patient_id: Option<String>,
    pub start: Option<String>,
    pub duration_s: f64,
    pub mean_heart_rate_bpm: Option<f64>,
    pub beat_counts: BeatCounts,
    pub episodes: Vec<Episode>,
    #[serde(serialize_with = "alarms")]
    pub alarms: Vec<Alarm>,
    pub unreadable: Vec<Span>,
    pub warnings: Vec<String>,
}

fn alarms<S: Serializer>(alarms: &[Alarm], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(alarms.iter().map(AlarmJson::from))
}

/// As much of ISO 8601's date, time and offset as is known.
fn start(start: Start) -> Option<String> {
    if let Some((instant, offset)) = start.instant().zip(start.utc_offset) {
        return Some(instant.display_with_offset(offset).to_string());
    }
    (start.local().map(|local| local.to_string()))
        .or(start.date.map(|date| date.to_string()))
        .or(start.time.map(|time| time.to_string()))
}

impl Summary {
    #[expect(clippy::expect_used, reason = "it holds no map that JSON could refuse")]
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a summary is plain data")
    }
}

/// Beats by AAMI class.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct BeatCounts {
    #[serde(rename = "total")]
    pub total: u64,
    pub n: u64,
    pub s: u64,
    pub v: u64,
    pub f: u64,
    pub q: u64,
}

/// The findings so far. Nothing here grows with each beat.
#[derive(Default)]
pub struct Tally {
    /// The cycles that were noisy.
    pub noisy: Vec<Span>,
    counts: BeatCounts,
    intervals: u64,
    intervals_s: f64,
    ongoing: BTreeMap<u64, Episode>,
    /// Each has its evidence in `words`. Thousands of small strings that live among the analyser's
    /// buffers would split the heap, at some 7 kB each.
    ended: Vec<(Episode, Range<usize>)>,
    words: String,
    alarms: Vec<Alarm>,
    unreadable: Vec<Span>,
    end_s: f64,
}

impl Tally {
    pub fn add(&mut self, alarms: Vec<Alarm>, cycle: Cycle) {
        cycle.update_unreadable(&mut self.unreadable);
        self.alarms.extend(alarms);
        cycle.beats.iter().for_each(|beat| self.count(beat));
        for mut episode in cycle.episodes {
            if episode.ongoing {
                self.ongoing.insert(episode.id, episode);
            } else {
                self.ongoing.remove(&episode.id);
                let start = self.words.len();
                self.words += &mem::take(&mut episode.evidence);
                self.ended.push((episode, start..self.words.len()));
            }
        }
        let (start_s, end_s) = (self.end_s, cycle.end_s);
        if cycle.quality == SignalQuality::Noisy {
            match self.noisy.last_mut() {
                Some(last) if last.end_s == start_s => last.end_s = end_s,
                _ => self.noisy.push(Span { start_s, end_s }),
            }
        }
        self.end_s = end_s;
    }

    fn count(&mut self, beat: &Beat) {
        // A flutter wave pumps no blood, and counts as no beat in EC57 either.
        let class = beat.kind.aami_class();
        let Some(class) = class.filter(|_| beat.kind != BeatType::FlutterWave) else {
            return;
        };
        self.counts.total += 1;
        *match class {
            AamiClass::N => &mut self.counts.n,
            AamiClass::S => &mut self.counts.s,
            AamiClass::V => &mut self.counts.v,
            AamiClass::F => &mut self.counts.f,
            AamiClass::Q => &mut self.counts.q,
        } += 1;
        if let Some(rr_s) = beat.rr_s {
            self.intervals += 1;
            self.intervals_s += rr_s;
        }
    }

    pub fn summary(
        &self,
        file: &Path,
        details: &Details,
        reader: &LeadReader,
        profile: Profile,
    ) -> Summary {
        let ended = self.ended.iter().map(|(episode, words)| Episode {
            evidence: self.words[words.clone()].to_owned(),
            ..episode.clone()
        });
        let states = ended.chain(self.ongoing.values().cloned());
        let latest: BTreeMap<_, _> = states.map(|episode| (episode.id, episode)).collect();
        let mut episodes: Vec<_> = latest.into_values().collect();
        episodes.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        let mean_bpm = 60.0 * self.intervals as f64 / self.intervals_s;
        Summary {
            file: file.display().to_string(),
            lead: reader.lead().name.clone(),
            rate_hz: reader.lead().rate_hz,
            profile,
            patient_id: details.patient.id.clone(),
            start: start(details.start),
            duration_s: reader.duration_s(),
            mean_heart_rate_bpm: (self.intervals > 0).then(|| (mean_bpm * 10.0).round() / 10.0),
            beat_counts: self.counts,
            episodes,
            alarms: self.alarms.clone(),
            unreadable: self.unreadable.clone(),
            warnings: words::distinct(reader.warnings()),
        }
    }
}
