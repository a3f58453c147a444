use sinode_ecg::{Rhythm, SignalQuality};
use sinode_sensors::{Heart, Noise, Segment, StrapOff};

use crate::support::*;

fn assert_unreadable_and_quiet(findings: &Findings, least_s: f64, context: &str) {
    assert_eq!(findings.alarming(), [""; 0], "{context}");
    assert!(
        findings.unreadable_s() > least_s,
        "{context}: {:?}",
        findings.unreadable
    );
}

#[test]
fn a_strap_that_comes_off_is_unreadable_and_never_an_alarm() {
    for state in [StrapOff::Railed, StrapOff::Flat, StrapOff::Noisy] {
        for seed in 1..=6 {
            let findings = analyse(&signal(
                &[sinus(20.0), sinus(40.0).with_strap_off(state), sinus(20.0)],
                seed,
            ));
            assert_unreadable_and_quiet(&findings, 35.0, &format!("{state:?}, seed {seed}"));
            assert_eq!(findings.cycles.last().unwrap().quality, SignalQuality::Good);
        }
    }
}

#[test]
fn a_signal_that_sticks_at_a_rail_is_unreadable_wherever_in_the_beat_it_happens() {
    for rail_microvolts in [18_697.0, -5_120.0, 3_000.0] {
        for tenth in 0..9 {
            let mut microvolts = signal(&[sinus(40.0)], 1);
            microvolts[at(20.0 + f64::from(tenth) / 10.0)..].fill(rail_microvolts);
            assert_unreadable_and_quiet(
                &analyse(&microvolts),
                17.0,
                &format!("{rail_microvolts} µV, {tenth}"),
            );
        }
    }
}

#[test]
fn a_flat_line_with_no_heart_ever_seen_is_unreadable() {
    assert_unreadable_and_quiet(&analyse(&[0.0; 3900]), 29.0, "flat");
}

#[test]
fn a_heart_that_stops_after_the_strap_is_back_is_asystole() {
    let script = [
        sinus(15.0),
        sinus(10.0).with_strap_off(StrapOff::Noisy),
        sinus(6.0),
        Segment::seconds(Heart::Asystole, 10.0),
    ];
    assert_eq!(analyse(&signal(&script, 1)).alarming(), ["ASYS"]);
}

#[test]
fn a_gap_is_unreadable_and_never_a_pause() {
    for gap_s in [0.56, 2.5, 3.5, 6.0, 60.0] {
        let mut microvolts = signal(&[sinus(100.0)], 1);
        microvolts[at(20.0)..at(20.0 + gap_s)].fill(f32::NAN);
        let findings = analyse(&microvolts);
        assert_unreadable_and_quiet(&findings, gap_s - 0.2, &format!("{gap_s} s"));
        assert!(findings.unreadable_s() < gap_s + 1.0);
        assert!(
            findings
                .beats
                .iter()
                .all(|beat| beat.rr_s.is_none_or(|rr_s| rr_s < 1.0))
        );
    }
}

#[test]
fn a_poor_link_hides_no_dangerous_rhythm() {
    for (heart, code) in [
        (Heart::Asystole, "ASYS"),
        (Heart::VentricularFibrillation, "VF"),
        (Heart::VentricularTachycardia { bpm: 160.0 }, "VT"),
    ] {
        let mut microvolts = signal(&[sinus(20.0), Segment::seconds(heart, 20.0)], 1);
        microvolts
            .chunks_mut(73)
            .step_by(5)
            .for_each(|packet| packet.fill(f32::NAN));
        let alarming = analyse(&microvolts).alarming();
        assert!(alarming.contains(&code), "{code}: {alarming:?}");
    }
}

#[test]
fn motion_makes_the_signal_noisy_and_raises_no_alarm() {
    let noise = Noise {
        motion_microvolts: 200.0,
        muscle_microvolts: 80.0,
        wander_microvolts: 300.0,
        ..Noise::default()
    };
    for seed in SEEDS {
        let findings = analyse(&signal(
            &[sinus(20.0), sinus(300.0).with_noise(noise)],
            seed,
        ));
        assert_eq!(findings.alarming(), [""; 0], "seed {seed}");
        assert!(
            findings
                .cycles
                .iter()
                .any(|cycle| cycle.quality == SignalQuality::Noisy)
        );
    }
}

#[test]
fn fibrillation_is_raised_through_noise() {
    let noise = Noise {
        motion_microvolts: 150.0,
        muscle_microvolts: 120.0,
        wander_microvolts: 300.0,
        ..Noise::default()
    };
    for seed in SEEDS {
        let script = [
            sinus(20.0),
            Segment::seconds(Heart::VentricularFibrillation, 12.0),
        ]
        .map(|segment| segment.with_noise(noise));
        assert!(
            !analyse(&signal(&script, seed))
                .of(Rhythm::VentricularFibrillation)
                .is_empty(),
            "seed {seed}"
        );
    }
}
