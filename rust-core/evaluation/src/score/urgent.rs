//! The urgent rhythms: which were found, how soon, and how often the alarm was false.

use serde::Serialize;
use sinode_ecg::{
    Alarm, Cause, Episode,
    Rhythm::{
        self, Asystole, Idioventricular, VentricularFibrillation, VentricularFlutter,
        VentricularTachycardia,
    },
    Span,
};

use super::{Delays, Merge, Overlap, Ratio, Tally, beats::class, counts};
use crate::{
    Findings, Labels,
    labels::FIBRILLATION,
    spans::{any_overlap, overlap, span, widen},
};

const URGENT: &[Rhythm] = &[
    VentricularFibrillation,
    VentricularFlutter,
    Idioventricular,
    VentricularTachycardia,
    Asystole,
];
const FAST_VENTRICULAR: &[Rhythm] = &[
    VentricularTachycardia,
    VentricularFibrillation,
    VentricularFlutter,
];

const RUN_BEATS: usize = 3;
const VT_BPM: f64 = 100.0;
const PAUSE_S: f64 = 3.0;
/// An alarm is true if the reference has a cause for one within this much of it.
const CAUSE_REACH_S: f64 = 3.0;
const SUSTAINED_S: f64 = 10.0;
const IN_TIME_S: f64 = 10.0;

counts! {
    /// How well the urgent rhythms are found, and at what cost.
    pub struct UrgentScore {
        /// Ventricular tachycardia, found as VT, VF or VFL.
        pub vt: Detection,
        /// Fibrillation or flutter of 10 s or more, found as VF or VFL.
        pub sustained_vf: Detection,
        /// Fibrillation or flutter of any length.
        pub vf: Overlap,
        /// Episodes of VF, VFL, IVR, VT or ASYS with no cause in the reference.
        pub false_episodes: Tally,
        /// The alarms for such episodes; `None` for an annotation file.
        pub false_alarms: Option<Tally>,
    }
}

counts! {
    /// Whether and when reference episodes were found. An annotation file gives only `found`.
    pub struct Detection {
        /// Those that an episode overlaps.
        pub found: Ratio,
        /// Those found within 10 s of their onset, of all.
        pub within_10_s: Ratio,
        /// From the onset until it was found.
        pub delay: Delays,
        /// From the onset until the alarm, for those that alarmed as they were found.
        pub alarm_delay: Delays,
    }
}

pub(super) fn score(reference: &Labels, found: &Findings, period: Span) -> UrgentScore {
    let mut sustained = reference.fibrillation.clone();
    sustained.retain(|span| span.duration_s() >= SUSTAINED_S);
    let causes = causes(reference);
    let is_false = |rhythm: Rhythm, span: Span| {
        URGENT.contains(&rhythm)
            && span.start_s >= period.start_s
            && !any_overlap(&causes, widen(span, CAUSE_REACH_S))
    };
    let tally = |count: usize| Tally {
        count: count as u64,
        duration_s: period.duration_s(),
    };
    let episodes = found.episodes.iter();
    UrgentScore {
        vt: detection(&tachycardias(reference), found, FAST_VENTRICULAR, period),
        sustained_vf: detection(&sustained, found, FIBRILLATION, period),
        vf: Overlap::new(
            &reference.fibrillation,
            &found.spans_of(FIBRILLATION),
            &[],
            period,
        ),
        false_episodes: tally(episodes.filter(|e| is_false(e.rhythm, e.span())).count()),
        false_alarms: found.alarms.as_ref().map(|alarms| {
            tally(
                alarms
                    .iter()
                    .filter(|a| {
                        a.cause
                            .rhythm()
                            .is_some_and(|rhythm| is_false(rhythm, subject(a, found)))
                    })
                    .count(),
            )
        }),
    }
}

fn is_about(alarm: &Alarm, episode: &Episode) -> bool {
    matches!(alarm.cause, Cause::Episode { episode_id, .. } if episode_id == episode.id)
}

/// The part of its episode that an alarm knew of. A follow-up comes long after its episode's end.
fn subject(alarm: &Alarm, found: &Findings) -> Span {
    let episode = found.episodes.iter().find(|e| is_about(alarm, e));
    span(
        alarm.onset_s,
        episode.map_or(alarm.raised_s, |e| e.end_s.min(alarm.raised_s)),
    )
}

/// Each run of three or more beats of these AAMI classes, and its rate.
fn runs(reference: &Labels, classes: &str) -> Vec<(Span, f64)> {
    let runs = reference.beats.chunk_by(|a, b| {
        [a, b]
            .iter()
            .all(|beat| classes.contains(class(Some(beat.kind))))
            && !any_overlap(&reference.fibrillation, span(a.time_s, b.time_s))
    });
    runs.filter(|run| run.len() >= RUN_BEATS)
        .map(|run| {
            let whole = span(run[0].time_s, run[run.len() - 1].time_s);
            (whole, 60.0 * (run.len() - 1) as f64 / whole.duration_s())
        })
        .collect()
}

fn tachycardias(reference: &Labels) -> Vec<Span> {
    if reference.beats.is_empty() {
        return reference.spans_of(&[VentricularTachycardia]);
    }
    let runs = runs(reference, "V").into_iter();
    runs.filter_map(|(span, bpm)| (bpm > VT_BPM).then_some(span))
        .collect()
}

/// All that makes an urgent alarm true.
fn causes(reference: &Labels) -> Vec<Span> {
    let mut causes = reference.fibrillation.clone();
    if reference.beats.is_empty() {
        causes.extend(reference.spans_of(URGENT));
    }
    causes.extend(runs(reference, "VF").into_iter().map(|(span, _)| span));
    let gaps = reference
        .beats
        .windows(2)
        .map(|pair| span(pair[0].time_s, pair[1].time_s));
    causes.extend(gaps.filter(|gap| gap.duration_s() >= PAUSE_S));
    causes
}

fn detection(truths: &[Span], found: &Findings, rhythms: &[Rhythm], period: Span) -> Detection {
    let mut detection = Detection::default();
    for &truth in truths.iter().filter(|&&truth| overlap(truth, period)) {
        let matches: Vec<&Episode> = (found.episodes.iter())
            .filter(|e| rhythms.contains(&e.rhythm) && overlap(e.span(), truth))
            .collect();
        detection.found.add(!matches.is_empty());
        let Some(alarms) = &found.alarms else {
            continue;
        };
        let first = matches
            .into_iter()
            .min_by(|a, b| a.detected_s.total_cmp(&b.detected_s));
        let delay_s = first.map(|e| (e.detected_s - truth.start_s).max(0.0));
        detection
            .within_10_s
            .add(delay_s.is_some_and(|delay_s| delay_s <= IN_TIME_S));
        detection.delay.0.extend(delay_s);
        // A repeat within a hold-off raises no alarm, and one from before the onset is not its own.
        let alarm = first.and_then(|e| {
            let at_once = truth.start_s..=e.detected_s;
            alarms
                .iter()
                .find(|a| is_about(a, e) && at_once.contains(&a.raised_s))
        });
        detection
            .alarm_delay
            .0
            .extend(alarm.map(|a| a.raised_s - truth.start_s));
    }
    detection
}

#[cfg(test)]
mod tests {
    use sinode_ecg::{Beat, BeatType};

    use super::*;

    /// VT episodes as onset, end, when detected, and when they alarmed.
    fn found(episodes: &[(f64, f64, f64, Option<f64>)]) -> Findings {
        let (rhythm, mut found) = (VentricularTachycardia, Findings::default());
        let risk_group = rhythm.default_risk_group();
        for (&(start_s, end_s, detected_s, raised_s), id) in episodes.iter().zip(0..) {
            let evidence = String::new;
            found.episodes.push(Episode {
                id,
                rhythm,
                risk_group,
                start_s,
                end_s,
                detected_s,
                ongoing: false,
                evidence: evidence(),
            });
            let alarm = |raised_s| Alarm {
                cause: Cause::Episode {
                    episode_id: id,
                    rhythm,
                },
                risk_group,
                onset_s: start_s,
                raised_s,
                evidence: evidence(),
            };
            found
                .alarms
                .get_or_insert_default()
                .extend(raised_s.map(alarm));
        }
        found
    }

    /// Two runs at 120 bpm, from 100 s and 200 s, in a normal rhythm.
    fn reference() -> Labels {
        let beat = |i: i32| {
            let in_run = (200..203).contains(&i) || (400..403).contains(&i);
            let kind = if in_run {
                BeatType::VentricularPremature
            } else {
                BeatType::Normal
            };
            Beat::new(f64::from(i) / 2.0, kind)
        };
        Labels {
            beats: (0..1728).map(beat).collect(),
            ..Labels::default()
        }
    }

    #[test]
    fn a_repeat_that_is_held_off_has_a_delay_but_no_alarm_delay() {
        let found = found(&[
            (100.0, 101.0, 104.0, Some(104.0)),
            (200.0, 201.0, 212.0, Some(400.0)),
        ]);
        let vt = score(&reference(), &found, span(0.0, 864.0)).vt;
        assert_eq!(
            (vt.found.count, vt.within_10_s.percent()),
            (2.0, Some(50.0))
        );
        assert_eq!((vt.delay.0, vt.alarm_delay.0), (vec![4.0, 12.0], vec![4.0]));
    }

    #[test]
    fn an_alarm_is_judged_by_its_episode_not_by_when_it_was_raised() {
        let found = found(&[
            (50.0, 51.0, 54.0, Some(100.0)),
            (103.5, 105.0, 108.0, Some(108.0)),
            (204.5, 206.0, 208.0, None),
        ]);
        let score = score(&reference(), &found, span(0.0, 864.0));
        assert_eq!(score.false_episodes.count, 2);
        assert_eq!(score.false_alarms.unwrap().per_day(), Some(100.0));
    }
}
