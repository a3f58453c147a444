//! Walks through what the networks saw, in order of time, and hands it to the rules.

use std::sync::Arc;

use sinode_ecg::{Beat, BeatType, Rhythm, Span};

use crate::{
    Cycle, Settings, Thresholds,
    beats::{BeatFinder, Observed},
    model::Models,
    perception::{Perception, STEP_S},
    quality::{Quality, Verdict},
    rhythm::{Arrest, BeatRules, Episodes, Fibrillation, flutter_wave},
    statistics::Recent,
};

/// Rhythms outlast this much signal that cannot be read, such as a few lost packets.
const LONGEST_BREAK_S: f64 = 3.0;
/// The heart rate is the mean of this many intervals.
const RATE_INTERVALS: usize = 8;

pub(crate) struct Interpreter {
    limits: Thresholds,
    pub finder: BeatFinder,
    quality: Quality,
    fibrillation: Fibrillation,
    arrest: Arrest,
    rules: BeatRules,
    episodes: Episodes,
    /// The next step to search for beats and fibrillation.
    searched: i64,
    /// The next step to judge; it waits until the beats in it are known.
    settled: i64,
    /// The last beat, unless another could have gone unseen since.
    last_beat_s: Option<f64>,
    /// For how long no beat could have been read.
    break_s: f64,
    intervals_s: Recent<RATE_INTERVALS>,
    beats: Vec<Beat>,
}

impl Interpreter {
    pub(crate) fn new(settings: &Settings, models: Arc<Models>) -> Self {
        Self {
            limits: settings.thresholds_in_force(),
            finder: BeatFinder::new(models),
            quality: Quality::default(),
            fibrillation: Fibrillation::default(),
            arrest: Arrest::default(),
            rules: BeatRules::new(),
            episodes: Episodes::new(settings.risk_groups.clone()),
            searched: 0,
            settled: 0,
            last_beat_s: None,
            break_s: 0.0,
            intervals_s: Recent::default(),
            beats: Vec::new(),
        }
    }

    /// Interprets all that has been perceived of the first `received_s` seconds.
    pub(crate) fn advance(&mut self, perception: &Perception, received_s: f64) {
        self.episodes.now_s = received_s;
        while self.searched < perception.states.end() {
            if (self.searched + 1) as f64 * STEP_S <= received_s {
                self.fibrillation
                    .step(perception, self.searched, &self.limits, &mut self.episodes);
            }
            self.finder.step(perception, self.searched, received_s);
            self.searched += 1;
            self.settle(perception, self.finder.settled_s().min(received_s));
        }
    }

    /// Judges what still waits for signal that will not come, and closes every episode.
    pub(crate) fn finish(&mut self, perception: &Perception, received_s: f64) {
        self.advance(perception, received_s);
        self.finder.judge_before(perception, f64::INFINITY);
        self.settle(perception, received_s);
        self.take_beats(perception, f64::INFINITY);
        self.episodes.close_all_but(&[]);
    }

    pub(crate) fn take_cycle(&mut self, end_s: f64) -> Cycle {
        let heart_rate_bpm = self
            .intervals_s
            .mean(RATE_INTERVALS)
            .map(|rr_s| 60.0 / f64::from(rr_s));
        let beating = !self.fibrillation.is_open() && !self.episodes.is_open(Rhythm::Asystole);
        Cycle {
            end_s,
            beats: std::mem::take(&mut self.beats),
            episodes: self.episodes.take_changed(),
            unreadable: self.quality.take_changed(),
            heart_rate_bpm: heart_rate_bpm.filter(|_| beating),
            quality: self.quality.now(),
        }
    }

    fn settle(&mut self, perception: &Perception, until_s: f64) {
        while (self.settled + 1) as f64 * STEP_S <= until_s {
            let span = Span {
                start_s: self.settled as f64 * STEP_S,
                end_s: (self.settled + 1) as f64 * STEP_S,
            };
            self.settled += 1;
            self.take_beats(perception, span.end_s);
            let fibrillating = self.fibrillation.at(span.end_s).is_some();
            if self.fibrillation.at(span.start_s) == Some(Rhythm::VentricularFlutter)
                && fibrillating
            {
                self.beats.extend(
                    flutter_wave(perception, span)
                        .map(|time_s| Beat::new(time_s, BeatType::FlutterWave)),
                );
            }
            if fibrillating {
                self.quality.on_fibrillation(perception, span.end_s);
                self.arrest
                    .on_activity(span.end_s, &self.limits, &mut self.episodes);
            }
            let verdict = self.quality.step(perception, span, fibrillating);
            if verdict == Verdict::Readable && !fibrillating {
                self.arrest
                    .on_readable(span, &self.limits, &mut self.episodes);
                self.break_s = (self.break_s - STEP_S).max(0.0);
                continue;
            }
            // Capped, or each lost packet long after a long break would count as one itself.
            self.break_s = (self.break_s + STEP_S).min(LONGEST_BREAK_S + STEP_S);
            let lasted = self.break_s > LONGEST_BREAK_S;
            self.arrest
                .on_unreadable(span.end_s, lasted, &mut self.episodes);
            if verdict == Verdict::Gap || fibrillating || self.break_s > 1.5 {
                self.last_beat_s = None;
            }
            if lasted || fibrillating {
                self.intervals_s = Recent::default();
                self.rules.interrupt(&mut self.episodes);
            }
        }
    }

    fn take_beats(&mut self, perception: &Perception, before_s: f64) {
        while self
            .finder
            .judged
            .front()
            .is_some_and(|observed| observed.beat.time_s < before_s)
        {
            if let Some(observed) = self.finder.judged.pop_front() {
                self.on_candidate(perception, observed);
            }
        }
    }

    fn on_candidate(&mut self, perception: &Perception, mut observed: Observed) {
        let time_s = observed.beat.time_s;
        if self.fibrillation.at(time_s).is_some() {
            return;
        }
        if observed.beat.kind == BeatType::Artefact {
            return self.beats.push(observed.beat);
        }
        self.quality.on_beat(perception, &observed);
        self.arrest
            .on_activity(time_s, &self.limits, &mut self.episodes);
        observed.beat.rr_s = self
            .last_beat_s
            .replace(time_s)
            .map(|last_s| time_s - last_s);
        if let Some(rr_s) = observed.beat.rr_s {
            self.intervals_s.push(rr_s as f32);
        }
        self.break_s = 0.0;
        self.rules
            .on_beat(&observed, &self.limits, &mut self.episodes);
        self.beats.push(observed.beat);
    }
}
