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

/// Replaces the signal between two moments with white noise of this peak.
fn hiss(microvolts: &mut [f32], start_s: f64, end_s: f64, peak_microvolts: f32, seed: u64) {
    let mut state = seed;
    for sample in &mut microvolts[at(start_s)..at(end_s)] {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        *sample = ((state >> 40) as f32 / (1 << 23) as f32 - 1.0) * peak_microvolts;
    }
}

#[test]
fn beats_imagined_in_loud_noise_do_not_make_the_flat_line_after_it_asystole() {
    for peak_microvolts in [700.0, 1_000.0, 1_500.0] {
        for seed in SEEDS {
            let mut microvolts = signal(&[sinus(35.0)], seed);
            hiss(&mut microvolts, 20.0, 23.0, peak_microvolts, seed);
            hiss(&mut microvolts, 23.0, 35.0, 10.0, seed);
            let context = format!("{peak_microvolts} µV, seed {seed}");
            assert_unreadable_and_quiet(&analyse(&microvolts), 11.0, &context);
        }
    }
}

#[test]
fn unreadable_stretches_never_overlap() {
    for seed in SEEDS {
        let mut microvolts = signal(&[sinus(80.0)], seed);
        hiss(&mut microvolts, 20.0, 80.0, 1_200.0, seed);
        let unreadable = analyse(&microvolts).unreadable;
        assert!(!unreadable.is_empty());
        assert!(
            unreadable.is_sorted_by(|earlier, later| earlier.end_s < later.start_s),
            "{unreadable:?}"
        );
    }
}

#[test]
fn a_strap_that_goes_to_its_rail_during_a_gap_is_unreadable() {
    for gap_s in [0.56, 5.0] {
        let mut microvolts = signal(&[sinus(40.0)], 1);
        microvolts[at(20.0)..].fill(18_697.0);
        microvolts[at(20.0)..at(20.0 + gap_s)].fill(f32::NAN);
        assert_unreadable_and_quiet(&analyse(&microvolts), 19.0, &format!("{gap_s} s"));
    }
}

#[test]
fn a_poor_link_does_not_hide_the_asystole_that_ends_a_long_fibrillation() {
    let script = [
        sinus(10.0),
        Segment::seconds(Heart::VentricularFibrillation, 40.0),
        Segment::seconds(Heart::Asystole, 20.0),
    ];
    let mut microvolts = signal(&script, 1);
    microvolts[at(52.0)..]
        .chunks_mut(73)
        .step_by(5)
        .for_each(|packet| packet.fill(f32::NAN));
    let alarming = analyse(&microvolts).alarming();
    assert!(alarming.contains(&"ASYS"), "{alarming:?}");
}

#[test]
fn beats_are_read_at_once_after_a_gap_of_minutes() {
    let truth: Vec<_> = patient(&[sinus(330.0)], 1)
        .beats()
        .filter(|beat| beat.time_s > 311.0)
        .collect();
    let mut microvolts = signal(&[sinus(330.0)], 1);
    microvolts[at(10.0)..at(310.0)].fill(f32::NAN);
    let findings = analyse(&microvolts);
    assert_unreadable_and_quiet(&findings, 299.0, "five minutes");
    assert_same_times(&findings.beats, &truth, "after the gap");
}

#[test]
fn p_waves_that_go_on_alone_are_asystole() {
    for p_microvolts in [100.0, 180.0, 250.0] {
        let mut microvolts = signal(&[sinus(20.0), Segment::seconds(Heart::Asystole, 40.0)], 1);
        for (index, sample) in microvolts[at(20.5)..].iter_mut().enumerate() {
            let from_peak = ((index % 105) as f32 - 20.0) / 3.0;
            *sample += p_microvolts * (-0.5 * from_peak * from_peak).exp();
        }
        let findings = analyse(&microvolts);
        let context = format!("{p_microvolts} µV: {:#?}", findings.episodes);
        let asystole = findings.of(Rhythm::Asystole);
        assert_eq!(findings.episodes.len(), 1 + asystole.len(), "{context}");
        assert!(asystole[0].detected_s <= 30.0, "{context}");
        assert!(
            asystole
                .iter()
                .map(|episode| episode.span().duration_s())
                .sum::<f64>()
                > 38.0,
            "{context}"
        );
    }
}
