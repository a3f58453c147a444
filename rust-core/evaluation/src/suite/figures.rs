//! The figures that each kind of row takes from its records' outcomes.

use sinode_ecg::RiskGroup;

use super::{Better, Figure, trials::Outcome};
use crate::score::{Accuracy, Delays, Ratio, Score, Tally, UrgentScore};

/// It holds three quarters of DS2's supraventricular ectopic beats.
const DOMINANT_RECORD: &str = "mitdb/232";

fn gross<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Score {
    outcomes.into_iter().map(|outcome| &outcome.score).sum()
}

fn urgent(outcomes: &[Outcome]) -> UrgentScore {
    gross(outcomes).urgent.unwrap_or_default()
}

fn share(name: impl Into<String>, ratio: Ratio) -> Figure {
    let basis = format!("{:.0} of {:.0}", ratio.count, ratio.of);
    Figure::new(name, ratio.percent(), "%", Better::Higher, basis)
}

fn accuracy(name: &str, accuracy: &Accuracy) -> [Figure; 2] {
    [
        share(format!("{name} Se"), accuracy.sensitivity),
        share(format!("{name} +P"), accuracy.predictivity),
    ]
}

fn daily(name: &str, tally: Tally) -> Figure {
    let basis = format!("{} in {:.1} h", tally.count, tally.duration_s / 3600.0);
    Figure::new(name, tally.per_day(), "", Better::Lower, basis)
}

fn seconds(
    name: impl Into<String>,
    delays: &Delays,
    average: fn(&Delays) -> Option<f64>,
) -> Figure {
    Figure::new(
        name,
        average(delays),
        "s",
        Better::Lower,
        format!("{} episodes", delays.0.len()),
    )
}

pub(super) fn beats(outcomes: &[Outcome]) -> Vec<Figure> {
    let beats = gross(outcomes).beats.unwrap_or_default();
    let classes = [
        ("QRS", &beats.qrs),
        ("VEB", &beats.veb),
        ("SVEB", &beats.sveb),
    ];
    let mut figures: Vec<_> = classes
        .iter()
        .flat_map(|(name, a)| accuracy(name, a))
        .collect();
    if outcomes
        .iter()
        .any(|outcome| outcome.record == DOMINANT_RECORD)
    {
        let rest = gross(
            outcomes
                .iter()
                .filter(|outcome| outcome.record != DOMINANT_RECORD),
        );
        figures.extend(accuracy(
            "Without record 232, SVEB",
            &rest.beats.unwrap_or_default().sveb,
        ));
    }
    figures.extend(false_alarms(outcomes));
    figures
}

pub(super) fn false_alarms(outcomes: &[Outcome]) -> Vec<Figure> {
    let (unreadable, urgent) = (gross(outcomes).unreadable, urgent(outcomes));
    vec![
        daily(
            "False urgent alarms a day",
            urgent.false_alarms.unwrap_or_default(),
        ),
        daily("False urgent episodes a day", urgent.false_episodes),
        share("VT found", urgent.vt.found),
        Figure {
            better: Better::Lower,
            ..share("Unreadable seconds", unreadable)
        },
    ]
}

pub(super) fn fibrillation(outcomes: &[Outcome]) -> Vec<Figure> {
    let UrgentScore {
        sustained_vf,
        vf,
        vt,
        ..
    } = urgent(outcomes);
    let mut figures = vec![
        share("VF found", sustained_vf.found),
        share("VF found within 10 s", sustained_vf.within_10_s),
        seconds("VF median delay", &sustained_vf.delay, Delays::median_s),
    ];
    figures.extend(accuracy("VF of any length, episodes", &vf.episodes));
    figures.extend(accuracy("VF of any length, seconds", &vf.duration));
    figures.push(share("VT found", vt.found));
    figures
}

pub(super) fn delay(outcomes: &[Outcome]) -> Vec<Figure> {
    let UrgentScore {
        sustained_vf: vf,
        vt,
        ..
    } = urgent(outcomes);
    let mut figures = Vec::new();
    for (until, vt, vf) in [
        ("alarm", vt.alarm_delay, vf.alarm_delay),
        ("detection", vt.delay, vf.delay),
    ] {
        let both = Delays([&vt.0[..], &vf.0[..]].concat());
        for (name, delays) in [("VT and VF", both), ("VT", vt), ("VF", vf)] {
            figures.push(seconds(
                format!("{name} mean delay to {until}"),
                &delays,
                Delays::mean_s,
            ));
        }
    }
    figures
}

/// Of the records that `among` picks by their label and the answer, those answered rightly.
fn right(outcomes: &[Outcome], among: fn(bool, bool) -> bool) -> Ratio {
    let verdicts = outcomes.iter().filter_map(|outcome| outcome.verdict);
    verdicts
        .filter(|&(truth, answer)| among(truth, answer))
        .map(|(truth, answer)| truth == answer)
        .collect()
}

pub(super) fn bedside_alarms(outcomes: &[Outcome]) -> Vec<Figure> {
    vec![
        share("True alarms raised", right(outcomes, |truth, _| truth)),
        share("False alarms avoided", right(outcomes, |truth, _| !truth)),
    ]
}

pub(super) fn af(outcomes: &[Outcome]) -> Vec<Figure> {
    let (found, called) = (
        right(outcomes, |truth, _| truth),
        right(outcomes, |_, answer| answer),
    );
    let f1 = Ratio::new(found.count + called.count, found.of + called.of);
    vec![
        Figure {
            basis: String::new(),
            ..share("AF F1", f1)
        },
        share("AF Se", found),
        share("AF +P", called),
    ]
}

pub(super) fn waves(outcomes: &[Outcome]) -> Vec<Figure> {
    let waves = gross(outcomes).waves.unwrap_or_default();
    let mut figures = vec![share("Limits found", waves.found)];
    for (name, limit) in waves.limits() {
        let basis = format!("mean error {} ms", crate::text::number(limit.mean_ms()));
        figures.push(share(format!("{name} found"), limit.found));
        figures.push(Figure::new(
            format!("{name} SD"),
            limit.sd_ms(),
            "ms",
            Better::Lower,
            basis,
        ));
    }
    figures
}

pub(super) fn risk_groups(outcomes: &[Outcome]) -> Vec<Figure> {
    let groups = gross(outcomes).rhythms.unwrap_or_default().risk_groups;
    (1..=5)
        .filter_map(|number: u8| RiskGroup::try_from(number).ok())
        .map(|group| {
            share(
                format!("Group {group}"),
                groups.get(&group).copied().unwrap_or_default(),
            )
        })
        .collect()
}
