//! When the synthetic heart beats, and from where. The sampling rate plays no part here.

use std::{f64::consts::TAU, sync::Arc};

use sinode_ecg::BeatType;

use super::{
    random::{Drift, Random},
    script::{Action, Heart, Segment},
};

pub(super) const BREATHS_PER_S: f64 = 0.24;
/// The first beat after a stretch without any leaves this much room for its P wave.
const LEAD_IN_S: f64 = 0.3;
/// A segment that is counted in beats ends this long after its last.
const LEAD_OUT_S: f64 = 0.12;

/// Where an impulse starts and how it is conducted, which decides its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Sinus,
    /// A P wave alone.
    Blocked,
    PreExcited,
    Atrial,
    /// Conducted from fibrillating or fluttering atria.
    Conducted,
    Nodal,
    Ventricular,
    Escape,
    Flutter,
    Paced,
}

impl Origin {
    /// The label that the MIT-BIH Arrhythmia Database would give it.
    pub fn beat_type(self) -> Option<BeatType> {
        Some(match self {
            Self::Blocked => return None,
            Self::Sinus | Self::PreExcited | Self::Conducted => BeatType::Normal,
            Self::Atrial => BeatType::AtrialPremature,
            Self::Nodal => BeatType::NodalEscape,
            Self::Ventricular => BeatType::VentricularPremature,
            Self::Escape => BeatType::VentricularEscape,
            Self::Flutter => BeatType::FlutterWave,
            Self::Paced => BeatType::Paced,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Impulse {
    /// The peak of the QRS complex, or where it would have been.
    pub time_s: f64,
    pub origin: Origin,
    /// The cycle length that its intervals are adapted to.
    pub cycle_s: f64,
}

pub(super) enum Event {
    Impulse(Impulse),
    SegmentEnd { time_s: f64 },
}

/// Plays a script as [`Event`]s, in order of time.
#[derive(Clone)]
pub(super) struct Conduction {
    script: Arc<[Segment]>,
    random: Random,
    /// Slow changes of the sinus rate.
    tone: Drift,
    segment: usize,
    segment_start_s: f64,
    /// The impulses and the beats of this segment so far.
    impulses: u32,
    beats: u32,
    /// The latest impulse and the time before it; `None` once the heart has stopped beating.
    last: Option<(Impulse, f64)>,
    /// The impulse that was due next when the segment before ended.
    overdue: Option<Impulse>,
    sinus_cycle_s: Option<f64>,
}

impl Conduction {
    pub fn new(script: Arc<[Segment]>, random: &mut Random) -> Self {
        Self {
            script,
            tone: Drift::new(random, 0.15),
            random: random.fork(),
            segment: 0,
            segment_start_s: 0.0,
            impulses: 0,
            beats: 0,
            last: None,
            overdue: None,
            sinus_cycle_s: None,
        }
    }

    fn last_s(&self) -> f64 {
        (self.last).map_or(self.segment_start_s, |(last, _)| last.time_s)
    }

    fn after(&self, interval_s: f64, origin: Origin, cycle_s: f64) -> Impulse {
        let wait_s = self.last.map_or(LEAD_IN_S, |_| interval_s);
        Impulse {
            time_s: self.last_s() + wait_s,
            origin,
            cycle_s,
        }
    }

    fn steady(&mut self, bpm: f64, jitter: f64, origin: Origin) -> Impulse {
        let interval_s = 60.0 / bpm * (1.0 + jitter * self.random.bell());
        self.after(interval_s, origin, 60.0 / bpm)
    }

    fn sinus(&mut self, bpm: f64, origin: Origin) -> Impulse {
        // The node slows within a beat or two, but speeds up gradually.
        let wanted_s = 60.0 / bpm;
        let cycle_s = (self.sinus_cycle_s).map_or(wanted_s, |cycle_s| {
            (cycle_s + 0.7 * (wanted_s - cycle_s)).max(0.92 * cycle_s)
        });
        self.sinus_cycle_s = Some(cycle_s);
        let now_s = self.last_s();
        let variation = 0.025 * (TAU * BREATHS_PER_S * now_s).sin()
            + 0.015 * self.tone.at(now_s)
            + 0.005 * self.random.bell();
        let rr_s = cycle_s * (1.0 + variation * cycle_s.min(1.0));
        let interval_s = match self.last.map(|(last, rr_s)| (last.origin, rr_s)) {
            // A ventricular beat leaves the node's timing alone, so the pause makes up for it.
            Some((Origin::Ventricular | Origin::Flutter, early_s)) => {
                (2.0 * rr_s - early_s).clamp(rr_s, 1.5 * rr_s)
            }
            // An atrial beat resets the node.
            Some((Origin::Atrial, _)) => 1.1 * rr_s,
            _ => rr_s,
        };
        self.after(interval_s, origin, cycle_s)
    }

    fn premature(&mut self, origin: Origin) -> Impulse {
        let cycle_s = self.last.map_or(0.8, |(last, _)| last.cycle_s);
        let coupling_s = (0.68 * cycle_s).min(0.56 * cycle_s.sqrt());
        let interval_s = coupling_s * (1.0 + 0.015 * self.random.bell());
        self.after(interval_s, origin, cycle_s.min(0.8))
    }

    fn impulse_of(&mut self, heart: Heart) -> Option<Impulse> {
        let is_every = |nth| self.impulses % nth == nth - 1;
        Some(match heart {
            Heart::VentricularBigeminy { .. } if is_every(2) => self.premature(Origin::Ventricular),
            Heart::VentricularTrigeminy { .. } if is_every(3) => {
                self.premature(Origin::Ventricular)
            }
            Heart::AtrialBigeminy { .. } if is_every(2) => self.premature(Origin::Atrial),
            Heart::Sinus { bpm }
            | Heart::VentricularBigeminy { bpm }
            | Heart::VentricularTrigeminy { bpm }
            | Heart::AtrialBigeminy { bpm } => self.sinus(bpm, Origin::Sinus),
            Heart::PreExcitation { bpm } => self.sinus(bpm, Origin::PreExcited),
            Heart::SecondDegreeBlock { bpm } if is_every(3) => {
                self.sinus(1.5 * bpm, Origin::Blocked)
            }
            Heart::SecondDegreeBlock { bpm } => self.sinus(1.5 * bpm, Origin::Sinus),
            Heart::VentricularTachycardia { bpm } if self.impulses == 0 => Impulse {
                cycle_s: 60.0 / bpm,
                ..self.premature(Origin::Ventricular)
            },
            Heart::VentricularTachycardia { bpm } => self.steady(bpm, 0.015, Origin::Ventricular),
            Heart::VentricularFlutter { bpm } => self.steady(bpm, 0.025, Origin::Flutter),
            Heart::Idioventricular { bpm } => self.steady(bpm, 0.015, Origin::Escape),
            Heart::Nodal { bpm } => self.steady(bpm, 0.008, Origin::Nodal),
            Heart::SupraventricularTachycardia { bpm } => self.steady(bpm, 0.008, Origin::Atrial),
            Heart::Paced { bpm } => self.steady(bpm, 0.0, Origin::Paced),
            Heart::AtrialFibrillation { bpm } => {
                // The AV node's refractory time, and then a log-normal wait with a mean of one.
                let wait = (0.42 * self.random.bell() - 0.088).exp();
                let cycle_s = 60.0 / bpm;
                self.after(cycle_s * (0.45 + 0.55 * wait), Origin::Conducted, cycle_s)
            }
            Heart::AtrialFlutter { bpm } => {
                // In step with the flutter waves, which count from the start of the segment.
                let cycle_s = 60.0 / bpm;
                let cycles = ((self.last_s() - self.segment_start_s) / cycle_s + 0.6).ceil();
                Impulse {
                    time_s: self.segment_start_s + cycles * cycle_s + 0.003 * self.random.bell(),
                    origin: Origin::Conducted,
                    cycle_s,
                }
            }
            Heart::VentricularFibrillation | Heart::Asystole => return None,
        })
    }

    fn end_segment(&mut self, time_s: f64, overdue: Option<Impulse>) -> Event {
        self.segment += 1;
        self.segment_start_s = time_s;
        (self.impulses, self.beats) = (0, 0);
        self.overdue = overdue;
        Event::SegmentEnd { time_s }
    }

    fn fire(&mut self, impulse: Impulse) -> Event {
        self.last = Some((impulse, impulse.time_s - self.last_s()));
        Event::Impulse(impulse)
    }
}

impl Iterator for Conduction {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let action = self.script.get(self.segment)?.action;
        let (end_s, beats) = match action {
            Action::Timed { duration_s, .. } => (self.segment_start_s + duration_s, u32::MAX),
            Action::Counted { beats, .. } => (f64::INFINITY, beats),
            Action::Pvc | Action::Pac | Action::Pause { .. } => (f64::INFINITY, 1),
        };
        if self.beats == beats {
            let end_s = self.segment_start_s.max(self.last_s() + LEAD_OUT_S);
            return Some(self.end_segment(end_s, None));
        }
        let impulse = match action {
            Action::Timed { heart, .. } | Action::Counted { heart, .. } => self.impulse_of(heart),
            Action::Pvc => Some(self.premature(Origin::Ventricular)),
            Action::Pac => Some(self.premature(Origin::Atrial)),
            Action::Pause { rr_s } => Some(Impulse {
                time_s: self.last_s() + rr_s,
                origin: Origin::Sinus,
                cycle_s: self.sinus_cycle_s.unwrap_or(1.0),
            }),
        };
        let Some(mut impulse) = impulse else {
            self.last = None;
            return Some(self.end_segment(end_s, None));
        };
        // Too late to be early: the rhythm before has one more beat, and this one follows that.
        if let Some(overdue) = self.overdue.take()
            && impulse.time_s < self.segment_start_s
            && overdue.time_s < end_s
            && matches!(impulse.origin, Origin::Ventricular | Origin::Atrial)
        {
            return Some(self.fire(overdue));
        }
        impulse.time_s = impulse.time_s.max(self.segment_start_s);
        if impulse.time_s >= end_s {
            return Some(self.end_segment(end_s, Some(impulse)));
        }
        self.impulses += 1;
        self.beats += u32::from(impulse.origin != Origin::Blocked);
        Some(self.fire(impulse))
    }
}
