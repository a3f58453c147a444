//! Each scoring rule, on labels small enough to count by eye.

use sinode_ecg::{RiskGroup, Span};
use sinode_evaluation::{
    Labels,
    score::{Accuracy, Score},
};
use sinode_formats::wfdb::{Annotation, Annotations};

/// `SECONDS:SYMBOLS` puts the symbols half a second apart, with `.` for none; `SECONDS:+CODE` is a rhythm.
fn labels(script: &str) -> Labels {
    let mut list = Vec::new();
    for (time, symbols) in script
        .split_whitespace()
        .map(|word| word.split_once(':').unwrap())
    {
        let start = (time.parse::<f64>().unwrap() * 1e3).round() as i64;
        if let Some(code) = symbols.strip_prefix('+') {
            list.extend(Annotation::new(start, '+'));
            list.last_mut().unwrap().text = format!("({code}");
        } else {
            list.extend(
                symbols
                    .chars()
                    .zip(0..)
                    .filter_map(|(s, i)| Annotation::new(start + 500 * i, s)),
            );
        }
    }
    Labels::new(
        &Annotations {
            rate_hz: None,
            list,
        },
        1000.0,
        100.0,
    )
}

/// Scored from 10 s to 100 s.
fn score(reference: &str, found: &str) -> Score {
    Score::new(
        &labels(reference),
        &labels(found).into(),
        Span {
            start_s: 10.0,
            end_s: 100.0,
        },
    )
}

fn counts(accuracy: &Accuracy) -> String {
    let (found, right) = (accuracy.sensitivity, accuracy.predictivity);
    format!("{}/{} {}/{}", found.count, found.of, right.count, right.of)
}

#[test]
fn beats_match_within_150_ms_and_only_once() {
    let beats = score("20:N 21:N 22:N", "20.15:N 21.151:N 21.9:N 22.05:N")
        .beats
        .unwrap();
    assert_eq!(counts(&beats.qrs), "2/3 2/4");
}

#[test]
fn a_pair_across_the_start_counts_if_its_reference_beat_is_inside() {
    let qrs = |reference, found| counts(&score(reference, found).beats.unwrap().qrs);
    assert_eq!(qrs("5:V 10.05:N 11:N", "9.95:N 11:N"), "2/2 2/2");
    assert_eq!(qrs("9.95:N 11:N", "10.05:N 11:N"), "1/1 1/1");
}

#[test]
fn missed_and_extra_beats_count_against_their_class_but_fusion_called_v_does_not() {
    let beats = score("20:VVFQ.NAAj.e", "20:V.VVVVA.NAA").beats.unwrap();
    assert_eq!(
        [counts(&beats.veb), counts(&beats.sveb)],
        ["1/2 1/3", "1/2 1/3"]
    );
}

#[test]
fn reference_fibrillation_is_left_out_but_false_fibrillation_misses_beats() {
    let beats = score("20:N[!!]N.NN.", "20:N.VV.N[NN]").beats.unwrap();
    assert_eq!(counts(&beats.qrs), "2/4 2/2");
}

#[test]
fn a_run_is_matched_by_one_of_its_kind_or_longer() {
    let runs = score("20:VVNNVFVNVVVVVVN", "20:VVVNVVNN[....]N")
        .ventricular_runs
        .unwrap();
    assert_eq!(
        [&runs.couplets, &runs.short, &runs.long].map(counts),
        ["1/1 1/1", "0/1 0/1", "1/1 1/1"]
    );
}

#[test]
fn an_episode_is_right_by_its_group_and_a_normal_one_forgives_only_its_edges() {
    let reference = "10:+N 30:+AFIB 40:+N 60:+VT 62:+N";
    let found = "27.5:+SVTA 42.5:+N 60:+VF 62:+N 80:+T 81:+N";
    let groups = score(reference, found).rhythms.unwrap().risk_groups;
    let right = [RiskGroup::Serious, RiskGroup::Noted, RiskGroup::Normal]
        .map(|g| (groups[&g].count, groups[&g].of));
    assert_eq!(right, [(0.0, 1.0), (1.0, 1.0), (2.0, 3.0)]);
}

#[test]
fn af_found_in_flutter_is_neither_right_nor_wrong() {
    let found = "20:+AFIB 35:+N 52:+AFIB 58:+N 70:+AFIB 75:+N";
    let af = score("0:+AFIB 30:+N 50:+AFL 60:+N", found)
        .rhythms
        .unwrap()
        .af;
    assert_eq!(
        [counts(&af.episodes), counts(&af.duration)],
        ["1/1 1/2", "10/20 10/20"]
    );
}

#[test]
fn adjoining_flutter_and_fibrillation_are_one_sustained_episode() {
    let urgent = score("20:+VFL 24:+VF 28:+VFIB 32:+N 50:+VF 55:+VT 70:+N", "30:[]")
        .urgent
        .unwrap();
    assert_eq!(
        (
            urgent.sustained_vf.found.count,
            urgent.sustained_vf.found.of
        ),
        (1.0, 1.0)
    );
    assert_eq!(
        (counts(&urgent.vf.episodes), urgent.vt.found.of),
        ("1/2 1/1".to_owned(), 1.0)
    );
}

#[test]
fn a_slow_run_or_a_pause_is_no_vt_but_makes_an_urgent_episode_true() {
    let reference = format!("10:V.V.V{0}N......N{0}VVV{0}", "N".repeat(30));
    let found = "11:+VT 12:+N 19:+VT 20:+N 29:+ASYS 30:+N";
    let urgent = score(&reference, found).urgent.unwrap();
    assert_eq!(
        (
            urgent.vt.found.of,
            urgent.false_episodes.count,
            urgent.false_alarms
        ),
        (1.0, 1, None)
    );
}

#[test]
fn the_deviation_of_wave_limits_is_averaged_over_records() {
    let reference = "20:(N)t) 30:(N)t) 40:(N)t)";
    let early = score(reference, "19.97:(N) 29.98:(N) 39.99:(N)");
    let late = score(reference, "20.02:(N) 30.05:(N) 40.08:(N)");
    let gross: Score = [early, late].iter().sum();
    let waves = gross.waves.unwrap();
    let errors = [waves.qrs_onset.mean_ms(), waves.qrs_onset.sd_ms()].map(|ms| ms.unwrap().round());
    assert_eq!(
        (errors, waves.found.count, waves.found.of),
        ([15.0, 20.0], 12.0, 18.0)
    );
    assert!(gross.beats.is_none());
}
