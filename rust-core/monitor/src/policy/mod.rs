//! Decides what the patient and the center are told, and when. It has no I/O and no clock.
//!
//! This file is about rhythms, and is all that the analysis of a recording uses.
//! The first episode of a rhythm alarms at once and starts a hold-off. Repeats within it are counted,
//! and told in a follow-up when it ends, unless one is bad enough to break through.

pub(crate) mod circumstances;
pub(crate) mod rest;
pub(crate) mod routine;
mod rules;
pub(crate) mod technical;
#[cfg(test)]
mod technical_tests;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, VecDeque};

use sinode_analysis::Cycle;
use sinode_ecg::{Alarm, Cause, Episode, Rhythm};

pub(crate) use rules::LONGEST_HOLD_OFF_S;
use rules::Severity;

/// An episode's rate is that of its beats within this much of the latest signal.
const RATE_WINDOW_S: f64 = 60.0;

/// Turns the analyser's cycles into alarms, for one session or recording.
#[derive(Debug, Default)]
pub struct AlarmPolicy {
    hold_offs: BTreeMap<Rhythm, HoldOff>,
    /// The ongoing episodes that have alarmed, as each was at its last alarm.
    told: BTreeMap<u64, Episode>,
    beat_times_s: VecDeque<f64>,
}

/// An alarm, with what its message needs to know besides.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Decision {
    pub alarm: Alarm,
    /// How far its episode is known to last.
    pub end_s: f64,
    /// How many merged episodes it counts.
    pub repeats: usize,
    /// Whether it only sums them up.
    pub follow_up: bool,
}

#[derive(Debug)]
struct HoldOff {
    until_s: f64,
    /// The worst that has alarmed, against which a repeat is measured.
    worst: Severity,
    /// Where the latest episode ended.
    last_end_s: f64,
    /// The episodes that no alarm has counted yet.
    repeats: BTreeMap<u64, (Episode, Severity)>,
}

impl AlarmPolicy {
    /// A policy that has seen nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next cycle, and returns the alarms that it raises, the most urgent first.
    pub fn push(&mut self, cycle: &Cycle) -> Vec<Alarm> {
        alarms(self.decide(cycle, false))
    }

    /// Takes the analyser's last cycle, and returns its alarms and every follow-up still owed.
    pub fn finish(mut self, last: &Cycle) -> Vec<Alarm> {
        alarms(self.decide(last, true))
    }

    pub(crate) fn decide(&mut self, cycle: &Cycle, is_last: bool) -> Vec<Decision> {
        let now_s = cycle.end_s;
        self.remember_beats(cycle);
        self.hold_offs
            .retain(|_, hold_off| now_s < hold_off.until_s || !hold_off.repeats.is_empty());

        let mut decisions = Vec::new();
        for episode in &cycle.episodes {
            if episode.risk_group.raises_alarm() {
                decisions.extend(self.judge(episode, now_s));
            }
            if !episode.ongoing {
                self.told.remove(&episode.id);
            }
        }
        decisions.extend(self.follow_ups(now_s, is_last));
        decisions.sort_by_key(|decision| decision.alarm.risk_group);
        decisions
    }

    /// The follow-ups of the hold-offs that have ended, or of all that have merged something.
    pub(crate) fn follow_ups(&mut self, now_s: f64, all: bool) -> Vec<Decision> {
        let is_due =
            |hold_off: &HoldOff| now_s >= hold_off.until_s || (all && !hold_off.repeats.is_empty());
        let due = self
            .hold_offs
            .iter()
            .filter(|(_, hold_off)| is_due(hold_off));
        let rhythms: Vec<_> = due.map(|(&rhythm, _)| rhythm).collect();
        let follow_up = |rhythm| self.follow_up(rhythm, now_s);
        rhythms.into_iter().filter_map(follow_up).collect()
    }

    fn judge(&mut self, episode: &Episode, now_s: f64) -> Option<Decision> {
        let severity = Severity::of(episode, self.rate_bpm(episode));
        let told = self.told.get(&episode.id);
        let told = told.filter(|told| told.rhythm == episode.rhythm);
        let alarms = match (told, self.hold_offs.get_mut(&episode.rhythm)) {
            (Some(told), hold_off) => {
                if let Some(hold_off) = hold_off {
                    hold_off.note_alarmed(episode, severity);
                }
                rules::alarms_again(told, episode)
            }
            (None, None) => true,
            (None, Some(hold_off)) => {
                let is_new = !hold_off.repeats.contains_key(&episode.id);
                let breaks_through = (is_new && now_s >= hold_off.until_s)
                    || rules::breaks_through(episode, severity, hold_off.worst)
                    || rules::follows_recovery(episode, hold_off.last_end_s);
                hold_off.last_end_s = hold_off.last_end_s.max(episode.end_s);
                hold_off
                    .repeats
                    .insert(episode.id, (episode.clone(), severity));
                breaks_through
            }
        };
        if !alarms {
            return None;
        }

        let before = self.hold_offs.remove(&episode.rhythm);
        let mut evidence = episode.evidence.clone();
        let (mut worst, mut repeats) = (severity, 0);
        if let Some(mut before) = before {
            before.repeats.remove(&episode.id);
            repeats = before.repeats.len();
            if repeats > 0 {
                evidence = format!("{evidence}; {}", count(repeats));
            }
            if now_s < before.until_s {
                worst = worst.or_worse(before.worst, episode.rhythm);
            }
            self.note_counted(&before);
        }
        Some(Decision {
            alarm: self.raise(episode, worst, evidence, now_s),
            end_s: episode.end_s,
            repeats,
            follow_up: false,
        })
    }

    fn follow_up(&mut self, rhythm: Rhythm, now_s: f64) -> Option<Decision> {
        let ended = self.hold_offs.remove(&rhythm)?;
        let repeats = ended.repeats.values();
        let (longest, severity) =
            repeats.max_by(|a, b| a.1.duration_s.total_cmp(&b.1.duration_s))?;
        let evidence = match ended.repeats.len() {
            1 => format!("{}: {}", count(1), longest.evidence),
            repeats => format!("{}, the longest: {}", count(repeats), longest.evidence),
        };
        self.note_counted(&ended);
        let alarm = self.raise(longest, *severity, evidence, now_s);
        if let Some(next) = self.hold_offs.get_mut(&rhythm) {
            next.last_end_s = ended.last_end_s;
        }
        Some(Decision {
            alarm,
            end_s: longest.end_s,
            repeats: ended.repeats.len(),
            follow_up: true,
        })
    }

    /// Makes the alarm and starts its hold-off.
    fn raise(&mut self, episode: &Episode, worst: Severity, evidence: String, now_s: f64) -> Alarm {
        let hold_off = HoldOff {
            until_s: now_s + rules::hold_off_s(episode.risk_group),
            worst,
            last_end_s: episode.end_s,
            repeats: BTreeMap::new(),
        };
        self.hold_offs.insert(episode.rhythm, hold_off);
        if episode.ongoing {
            self.told.insert(episode.id, episode.clone());
        }
        alarm_of(episode, evidence, now_s)
    }

    /// Keeps a repeat that still lasts from being counted a second time.
    fn note_counted(&mut self, hold_off: &HoldOff) {
        let ongoing = hold_off.repeats.values().filter(|(e, _)| e.ongoing);
        self.told
            .extend(ongoing.map(|(episode, _)| (episode.id, episode.clone())));
    }

    fn remember_beats(&mut self, cycle: &Cycle) {
        let beats = cycle.beats.iter();
        let beats = beats.filter(|beat| beat.kind.aami_class().is_some());
        self.beat_times_s.extend(beats.map(|beat| beat.time_s));
        let from_s = cycle.end_s - RATE_WINDOW_S;
        let old = self.beat_times_s.partition_point(|&time_s| time_s < from_s);
        self.beat_times_s.drain(..old);
    }

    fn rate_bpm(&self, episode: &Episode) -> Option<f64> {
        let times_s = &self.beat_times_s;
        let first = times_s.partition_point(|&time_s| time_s < episode.start_s);
        let last = times_s.partition_point(|&time_s| time_s <= episode.end_s);
        let last = last.checked_sub(1).filter(|&last| last > first)?;
        Some(60.0 * (last - first) as f64 / (times_s[last] - times_s[first]))
    }
}

impl HoldOff {
    fn note_alarmed(&mut self, episode: &Episode, severity: Severity) {
        self.worst = self.worst.or_worse(severity, episode.rhythm);
        self.last_end_s = self.last_end_s.max(episode.end_s);
    }
}

fn alarm_of(episode: &Episode, evidence: String, now_s: f64) -> Alarm {
    Alarm {
        cause: Cause::Episode {
            episode_id: episode.id,
            rhythm: episode.rhythm,
        },
        risk_group: episode.risk_group,
        onset_s: episode.start_s,
        raised_s: now_s,
        evidence,
    }
}

fn count(repeats: usize) -> String {
    let plural = if repeats == 1 { "" } else { "s" };
    format!("{repeats} more episode{plural} since the last alarm")
}

fn alarms(decisions: Vec<Decision>) -> Vec<Alarm> {
    decisions.into_iter().map(|made| made.alarm).collect()
}
