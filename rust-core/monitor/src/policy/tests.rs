use proptest::{prelude::*, test_runner::RngSeed};
use sinode_analysis::{Analyser, Settings};
use sinode_ecg::{Beat, BeatType};

use super::*;

/// An episode's code, onset, end and rate.
type Script = (&'static str, f64, f64, f64);

/// Reports each scripted episode in every 2-second cycle that it touches, as the analyser does.
fn run(script: &[Script], until_s: u32) -> Vec<Alarm> {
    let mut cycle = Analyser::new(130.0, &Settings::default()).unwrap().finish();
    let mut policy = AlarmPolicy::new();
    let mut alarms = Vec::new();
    for now_s in (2..=until_s).step_by(2).map(f64::from) {
        (cycle.end_s, cycle.episodes, cycle.beats) = (now_s, vec![], vec![]);
        for (id, &(code, start_s, end_s, bpm)) in (0..).zip(script) {
            if start_s >= now_s || end_s < now_s - 2.0 {
                continue;
            }
            let rhythm: Rhythm = code.parse().unwrap();
            cycle.episodes.push(Episode {
                id,
                rhythm,
                risk_group: rhythm.default_risk_group(),
                start_s,
                end_s: end_s.min(now_s),
                detected_s: now_s,
                ongoing: end_s >= now_s,
                evidence: format!("episode {id}"),
            });
            let times_s = (0..).map(|n| start_s + f64::from(n) * 60.0 / bpm);
            let times_s = times_s.take_while(|&time_s| time_s <= end_s && time_s < now_s);
            let times_s = times_s.filter(|&time_s| time_s >= now_s - 2.0);
            cycle
                .beats
                .extend(times_s.map(|time_s| Beat::new(time_s, BeatType::VentricularPremature)));
        }
        if now_s + 2.0 > f64::from(until_s) {
            break;
        }
        alarms.extend(policy.push(&cycle));
    }
    alarms.extend(policy.finish(&cycle));
    alarms
}

fn told(script: &[Script], until_s: u32) -> Vec<String> {
    let line = |alarm: Alarm| {
        format!(
            "{} {} {}",
            alarm.raised_s,
            alarm.cause.code(),
            alarm.evidence
        )
    };
    run(script, until_s).into_iter().map(line).collect()
}

#[test]
fn groups_one_to_three_alarm_once_in_their_first_cycle_the_most_urgent_first() {
    let script = ["B", "T", "XBRADY", "VF"].map(|code| (code, 11.0, 200.0, 60.0));
    assert_eq!(
        told(&script, 2000),
        ["12 VF episode 3", "12 XBRADY episode 2", "12 T episode 1"]
    );
}

#[test]
fn repeats_are_counted_in_a_follow_up_when_the_hold_off_ends() {
    let script = [
        ("VT", 10.0, 11.0, 150.0),
        ("VT", 50.0, 52.5, 150.0),
        ("VT", 90.0, 91.0, 150.0),
        ("VT", 700.0, 701.0, 150.0),
    ];
    assert_eq!(
        told(&script, 2000),
        [
            "12 VT episode 0",
            "312 VT 2 more episodes since the last alarm, the longest: episode 1",
            "702 VT episode 3"
        ]
    );
}

#[test]
fn the_end_of_the_signal_brings_the_follow_up_that_is_owed() {
    let script = [("T", 10.0, 20.0, 70.0), ("T", 50.0, 60.0, 70.0)];
    assert_eq!(
        told(&script, 100)[1],
        "100 T 1 more episode since the last alarm: episode 1"
    );
}

#[test]
fn a_much_longer_repeat_breaks_through_and_counts_those_before_it() {
    let script = [
        ("VT", 10.0, 11.0, 150.0),
        ("VT", 30.0, 31.0, 150.0),
        ("VT", 50.0, 70.0, 150.0),
    ];
    assert_eq!(
        told(&script, 2000)[1..],
        ["54 VT episode 2; 1 more episode since the last alarm"]
    );
}

#[test]
fn a_much_faster_tachycardia_or_much_slower_bradycardia_breaks_through() {
    let faster = [("VT", 10.0, 11.5, 130.0), ("VT", 50.0, 51.5, 200.0)];
    assert_eq!(told(&faster, 2000)[1..], ["52 VT episode 1"]);
    let slower = [("XBRADY", 10.0, 25.0, 29.0), ("XBRADY", 50.0, 65.0, 18.0)];
    assert_eq!(told(&slower, 2000)[1..], ["54 XBRADY episode 1"]);
}

#[test]
fn ventricular_tachycardia_alarms_again_when_it_becomes_sustained() {
    assert_eq!(
        told(&[("VT", 10.0, 900.0, 150.0)], 2000),
        ["12 VT episode 0", "40 VT episode 0"]
    );
}

#[test]
fn fibrillation_after_a_recovery_is_heard_at_once_but_a_dropout_within_it_is_merged() {
    let recovery = [("VF", 10.0, 15.0, 300.0), ("VF", 26.0, 29.0, 300.0)];
    assert_eq!(told(&recovery, 200)[1..], ["28 VF episode 1"]);
    let dropout = [("VF", 10.0, 21.0, 300.0), ("VF", 24.0, 100.0, 300.0)];
    assert_eq!(
        told(&dropout, 200)[1..],
        ["42 VF 1 more episode since the last alarm: episode 1"]
    );
}

#[test]
fn one_rhythm_never_holds_off_another() {
    let script = [("VT", 10.0, 15.0, 180.0), ("VF", 15.0, 40.0, 300.0)];
    assert_eq!(told(&script, 200), ["12 VT episode 0", "16 VF episode 1"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn every_episode_alarms_or_is_counted_exactly_once(
        code in prop::sample::select(vec!["VF", "VT", "T"]),
        steps in prop::collection::vec((0.1..200.0, 0.5..25.0, 110.0..220.0), 1..25),
    ) {
        let mut end_s: f64 = 0.0;
        let script: Vec<Script> = steps.into_iter().map(|(rest_s, length_s, bpm): (f64, f64, f64)| {
            end_s += rest_s + length_s;
            (code, end_s - length_s, end_s, bpm)
        }).collect();
        let accounted = run(&script, end_s as u32 + 4).into_iter().map(|alarm| {
            let counted = alarm.evidence.split_once(" more").map_or(0, |(before, _)| {
                before.rsplit(' ').next().unwrap().parse().unwrap()
            });
            counted + usize::from(alarm.evidence.starts_with("episode"))
        });
        prop_assert_eq!(accounted.sum::<usize>(), script.len());
    }
}
