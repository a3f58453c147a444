//! Times with no beat in a readable signal: pauses and asystole.

use sinode_ecg::{Rhythm, Span};

use super::Episodes;
use crate::Thresholds;

/// A beat could hide in a gap, so a silence that gaps interrupt must add up to this many times the
/// limit. Without this, a poor radio link would hide an arrest for good.
const ACROSS_GAPS: f64 = 2.0;

#[derive(Default)]
pub(crate) struct Arrest {
    /// The last beat or fibrillation.
    active_s: f64,
    /// Since when the signal has been readable without a break, and silent.
    silent_since_s: f64,
    /// All the readable time since `active_s`.
    silence_s: f64,
}

impl Arrest {
    /// The heart did something at `time_s`.
    pub(crate) fn on_activity(
        &mut self,
        time_s: f64,
        limits: &Thresholds,
        episodes: &mut Episodes,
    ) {
        let silence = Span {
            start_s: self.silent_since_s,
            end_s: time_s,
        };
        if episodes.is_open(Rhythm::Asystole) || silence.duration_s() >= limits.asystole_s {
            self.report(Rhythm::Asystole, time_s, episodes);
        } else if silence.duration_s() >= limits.pause_s {
            self.report(Rhythm::Pause, time_s, episodes);
        }
        episodes.close(Rhythm::Asystole);
        episodes.close(Rhythm::Pause);
        *self = Self {
            active_s: time_s,
            silent_since_s: time_s,
            silence_s: 0.0,
        };
    }

    /// A stretch has passed in which a beat would have been seen.
    pub(crate) fn on_readable(&mut self, span: Span, limits: &Thresholds, episodes: &mut Episodes) {
        self.silence_s += span.duration_s().min(span.end_s - self.active_s);
        let unbroken = span.end_s - self.silent_since_s >= limits.asystole_s;
        if unbroken
            || self.silence_s >= ACROSS_GAPS * limits.asystole_s
            || episodes.is_open(Rhythm::Asystole)
        {
            self.report(Rhythm::Asystole, span.end_s, episodes);
        }
    }

    /// Up to `end_s`, a beat could have gone unseen. If that has `lasted`, the silence counts anew.
    pub(crate) fn on_unreadable(&mut self, end_s: f64, lasted: bool, episodes: &mut Episodes) {
        self.silent_since_s = end_s;
        if lasted {
            (self.active_s, self.silence_s) = (end_s, 0.0);
            episodes.close(Rhythm::Asystole);
        }
    }

    fn report(&self, rhythm: Rhythm, end_s: f64, episodes: &mut Episodes) {
        let across_gaps =
            episodes.is_open(rhythm) || self.silence_s > 2.0 * (end_s - self.silent_since_s);
        let start_s = if across_gaps {
            self.active_s
        } else {
            self.silent_since_s
        };
        let evidence = format!("no beat for {:.1} s in a readable signal", end_s - start_s);
        episodes.report(rhythm, Span { start_s, end_s }, evidence);
    }
}
