//! The figures of a report, on beat series with known answers and on reference annotations.

#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod beats;
mod calendar;
mod mitdb;
mod review;

use sinode_ecg::{
    Archive, ArchiveError, Beat, BeatType, Episode, Finding, Review, Rhythm, Span, Strip, Verdict,
};
use sinode_report::{Figures, History};

#[derive(Clone, Default)]
struct Case {
    history: History,
    beats: Vec<Beat>,
    now_s: f64,
}

impl Archive for Case {
    fn signal(&self, _: Span) -> Result<Vec<Strip>, ArchiveError> {
        Err("figures need no signal".into())
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        assert!(span.duration_s() <= 3600.0, "too much is read at once");
        let index = |time_s| self.beats.partition_point(|beat| beat.time_s < time_s);
        Ok(self.beats[index(span.start_s)..index(span.end_s)].to_vec())
    }
}

impl Case {
    /// Adds beats by their symbols, each `rr_s` after the one before.
    fn then(mut self, symbols: &str, rr_s: f64) -> Self {
        for symbol in symbols.chars() {
            self.push(self.now_s + rr_s, symbol);
        }
        self.history.duration_s = self.now_s + 1.0;
        self
    }

    /// Adds normal beats, one a second.
    fn sinus(self, beats: usize) -> Self {
        self.then(&"N".repeat(beats), 1.0)
    }

    fn push(&mut self, time_s: f64, symbol: char) {
        let mut beat = Beat::new(time_s, BeatType::from_symbol(symbol).unwrap());
        let is_beat = |beat: &&Beat| beat.kind != BeatType::Artefact;
        let last = self.beats.iter().rev().find(is_beat);
        beat.rr_s = last.filter(|_| symbol != '|').map(|b| time_s - b.time_s);
        self.beats.push(beat);
        self.now_s = time_s;
    }

    fn found(mut self, code: &str, start_s: f64, end_s: f64) -> Self {
        let rhythm: Rhythm = code.parse().unwrap();
        self.history.findings.push(Finding::from(Episode {
            id: self.history.findings.len() as u64,
            rhythm,
            risk_group: rhythm.default_risk_group(),
            start_s,
            end_s,
            detected_s: end_s,
            ongoing: false,
            evidence: String::new(),
        }));
        self
    }

    /// Gives a verdict on the latest finding.
    fn judged(mut self, verdict: Verdict) -> Self {
        let finding = self.history.findings.last_mut().unwrap();
        finding.reviews.push(Review {
            author: "a clinician".into(),
            at: jiff::Timestamp::UNIX_EPOCH,
            verdict: Some(verdict),
            note: None,
        });
        self
    }

    fn relabelled(self, code: &str) -> Self {
        self.judged(Verdict::Relabelled(code.parse().unwrap()))
    }

    fn figures(&self) -> Figures {
        Figures::of(&self.history, self).unwrap()
    }
}

fn sinus(beats: usize) -> Case {
    Case::default().sinus(beats)
}

fn span(start_s: f64, end_s: f64) -> Span {
    Span { start_s, end_s }
}

/// The lowest and the highest rate.
fn extremes(figures: &Figures) -> [f64; 2] {
    [figures.whole.min_rate, figures.whole.max_rate].map(|rate| rate.unwrap().bpm)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
}
