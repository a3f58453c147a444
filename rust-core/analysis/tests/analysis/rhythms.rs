use sinode_ecg::Rhythm;
use sinode_sensors::{Heart, Segment};

use crate::support::*;

/// 30 s of sinus rhythm, 40 s of `heart`, and sinus rhythm again: the rhythm must be detected
/// within `delay_s`, cover most of its time, and raise no alarms but those `allowed`.
fn check(heart: Heart, code: &str, delay_s: f64, allowed: &[&str]) {
    for seed in SEEDS {
        let script = [sinus(30.0), Segment::seconds(heart, 40.0), sinus(25.0)];
        let findings = analyse(&signal(&script, seed));
        let episodes = findings.of(code.parse().unwrap());
        let context = format!("seed {seed}: {:#?}", findings.episodes);
        assert!(!episodes.is_empty(), "{context}");
        assert!(
            episodes[0].start_s > 28.0 && episodes[0].detected_s <= 30.0 + delay_s,
            "{context}"
        );
        assert!(
            episodes
                .iter()
                .map(|episode| episode.span().duration_s())
                .sum::<f64>()
                > 26.0,
            "{context}"
        );
        assert!(
            episodes.iter().all(|episode| episode.end_s < 82.0),
            "{context}"
        );
        assert!(
            findings
                .alarming()
                .iter()
                .all(|other| *other == code || allowed.contains(other)),
            "{context}"
        );
    }
}

#[test]
fn sinus_rhythm_is_one_normal_episode() {
    for seed in SEEDS {
        let findings = analyse(&signal(&[sinus(120.0)], seed));
        assert_eq!(
            findings
                .episodes
                .iter()
                .map(|episode| episode.rhythm)
                .collect::<Vec<_>>(),
            [Rhythm::Normal]
        );
        assert!(findings.episodes[0].span().duration_s() > 117.0 && findings.unreadable.is_empty());
    }
}

#[test]
fn fibrillation() {
    check(Heart::VentricularFibrillation, "VF", 6.0, &["VT"]);
}

#[test]
fn flutter() {
    check(
        Heart::VentricularFlutter { bpm: 280.0 },
        "VFL",
        6.0,
        &["VT"],
    );
}

#[test]
fn idioventricular_rhythm() {
    check(Heart::Idioventricular { bpm: 38.0 }, "IVR", 12.0, &[]);
}

#[test]
fn asystole() {
    check(Heart::Asystole, "ASYS", 8.0, &[]);
}

#[test]
fn ventricular_tachycardia() {
    check(Heart::VentricularTachycardia { bpm: 160.0 }, "VT", 6.0, &[]);
}

#[test]
fn extreme_bradycardia() {
    check(Heart::Sinus { bpm: 24.0 }, "XBRADY", 26.0, &[]);
}

#[test]
fn nodal_rhythm() {
    check(Heart::Nodal { bpm: 50.0 }, "NOD", 14.0, &[]);
}

#[test]
fn trigeminy() {
    check(Heart::VentricularTrigeminy { bpm: 72.0 }, "T", 12.0, &[]);
}

#[test]
fn extreme_tachycardia() {
    check(
        Heart::SupraventricularTachycardia { bpm: 200.0 },
        "XTACHY",
        36.0,
        &[],
    );
}

#[test]
fn atrial_fibrillation() {
    check(Heart::AtrialFibrillation { bpm: 100.0 }, "AFIB", 18.0, &[]);
}

#[test]
fn atrial_flutter() {
    check(Heart::AtrialFlutter { bpm: 75.0 }, "AFL", 18.0, &[]);
}

#[test]
fn pre_excitation() {
    check(Heart::PreExcitation { bpm: 72.0 }, "PREX", 10.0, &[]);
}

#[test]
fn supraventricular_tachyarrhythmia() {
    check(
        Heart::SupraventricularTachycardia { bpm: 160.0 },
        "SVTA",
        8.0,
        &[],
    );
}

#[test]
fn bigeminy() {
    check(Heart::VentricularBigeminy { bpm: 72.0 }, "B", 10.0, &[]);
}

#[test]
fn atrial_bigeminy() {
    check(Heart::AtrialBigeminy { bpm: 72.0 }, "AB", 10.0, &[]);
}

#[test]
fn paced_rhythm() {
    check(Heart::Paced { bpm: 70.0 }, "P", 10.0, &[]);
}

#[test]
fn sinus_bradycardia() {
    check(Heart::Sinus { bpm: 42.0 }, "SBR", 28.0, &[]);
}

#[test]
fn second_degree_block() {
    check(Heart::SecondDegreeBlock { bpm: 50.0 }, "BII", 12.0, &[]);
}

#[test]
fn a_silence_is_nothing_then_a_pause_then_asystole_as_it_lengthens() {
    for (rr_s, expected) in [
        (2.7, &[][..]),
        (3.2, &["PAUSE"]),
        (3.8, &["PAUSE"]),
        (4.3, &["ASYS"]),
    ] {
        let findings = analyse(&signal(
            &[sinus(20.0), Segment::pause(rr_s), sinus(10.0)],
            1,
        ));
        assert_eq!(findings.alarming(), expected, "{rr_s} s");
    }
}

#[test]
fn fibrillation_that_fades_into_asystole_raises_both() {
    let script = [
        sinus(15.0),
        Segment::seconds(Heart::VentricularFibrillation, 15.0),
        Segment::seconds(Heart::Asystole, 10.0),
    ];
    let findings = analyse(&signal(&script, 1));
    assert!(
        findings.alarming().ends_with(&["VF", "ASYS"]),
        "{:?}",
        findings.alarming()
    );
}

#[test]
fn a_patient_who_is_already_in_vf_or_vt_when_monitoring_starts_is_alarmed() {
    for (heart, code) in [
        (Heart::VentricularFibrillation, "VF"),
        (Heart::VentricularTachycardia { bpm: 170.0 }, "VT"),
    ] {
        let findings = analyse(&signal(&[Segment::seconds(heart, 10.0)], 1));
        assert!(
            findings.alarming().contains(&code),
            "{code}: {:?}",
            findings.alarming()
        );
    }
}

#[test]
fn the_evidence_gives_the_count_and_rate_of_a_run() {
    let run = Segment::beats(Heart::VentricularTachycardia { bpm: 168.0 }, 7);
    let findings = analyse(&signal(&[sinus(20.0), run, sinus(10.0)], 1));
    let evidence = &findings.of(Rhythm::VentricularTachycardia)[0].evidence;
    let bpm: f64 = evidence
        .strip_prefix("7 ventricular beats at ")
        .unwrap()
        .strip_suffix(" bpm")
        .unwrap()
        .parse()
        .unwrap();
    assert!((bpm - 168.0).abs() < 8.0, "{evidence}");
}

#[test]
fn a_rate_that_climbs_in_exercise_is_no_tachyarrhythmia() {
    let script = [72.0, 85.0, 100.0, 115.0, 130.0, 150.0, 165.0]
        .map(|bpm| Segment::seconds(Heart::Sinus { bpm }, 20.0));
    let findings = analyse(&signal(&script, 1));
    assert!(
        findings
            .episodes
            .iter()
            .all(|episode| episode.rhythm == Rhythm::Normal),
        "{:#?}",
        findings.episodes
    );
}
