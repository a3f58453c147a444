use sinode_analysis::Settings;
use sinode_ecg::{AamiClass, Beat};
use sinode_sensors::{Heart, Noise, Segment, SyntheticPatient};

use crate::support::*;

#[test]
fn beats_are_found_from_the_first_seconds_at_any_rate() {
    for rate_hz in [
        100.0, 125.0, 130.0, 250.0, 360.0, 512.5, 1000.0, 2048.0, 16_384.0,
    ] {
        let patient = SyntheticPatient::new(&[sinus(20.0)], rate_hz, 1).unwrap();
        let truth: Vec<Beat> = patient.beats().collect();
        let findings = analyse_with(&patient.collect::<Vec<_>>(), rate_hz, &Settings::default());
        assert_same_times(&findings.beats, &truth, &format!("{rate_hz} Hz"));
        assert!(!findings.cycles[1].beats.is_empty(), "{rate_hz} Hz");
    }
}

#[test]
fn beats_are_found_at_either_polarity_from_a_fifth_of_a_millivolt_to_five() {
    for size_microvolts in [200.0, -200.0, 1000.0, -1000.0, 5000.0, -5000.0] {
        let truth: Vec<Beat> = patient(&[sinus(30.0)], 2).beats().collect();
        let mut microvolts = signal(&[sinus(30.0)], 2);
        let tallest = microvolts.iter().copied().fold(0.0, f32::max);
        microvolts
            .iter_mut()
            .for_each(|sample| *sample *= size_microvolts / tallest);
        let findings = analyse(&microvolts);
        assert_same_times(&findings.beats, &truth, &format!("{size_microvolts} µV"));
        assert_eq!(findings.alarming(), [""; 0]);
    }
}

#[test]
fn beats_are_found_through_hum_clipping_and_a_start_up_transient() {
    let truth: Vec<Beat> = patient(&[sinus(30.0)], 3).beats().collect();
    let hum = |mains_hz| {
        [sinus(30.0).with_noise(Noise {
            mains_microvolts: 700.0,
            mains_hz,
            ..Noise::default()
        })]
    };
    let clean = signal(&[sinus(30.0)], 3);
    let transient =
        |(index, sample): (usize, &f32)| sample + 11_300.0 * (-(index as f32) / 100.0).exp();
    for (name, microvolts) in [
        ("50 Hz", signal(&hum(50.0), 3)),
        ("60 Hz", signal(&hum(60.0), 3)),
        (
            "clipped",
            clean
                .iter()
                .map(|sample| sample.clamp(-300.0, 600.0))
                .collect(),
        ),
        (
            "transient",
            clean.iter().enumerate().map(transient).collect(),
        ),
    ] {
        let findings = analyse(&microvolts);
        assert_same_times(&findings.beats, &truth, name);
        assert_eq!(findings.alarming(), [""; 0], "{name}");
    }
}

#[test]
fn premature_beats_are_told_apart_by_where_they_start() {
    for seed in SEEDS {
        let script = [
            sinus(20.0),
            Segment::pvc(),
            sinus(8.0),
            Segment::pac(),
            sinus(8.0),
        ];
        let ectopic = |beats: &[Beat]| -> Vec<_> {
            beats
                .iter()
                .filter_map(|beat| beat.kind.aami_class())
                .filter(|class| *class != AamiClass::N)
                .collect()
        };
        assert_eq!(
            ectopic(&analyse(&signal(&script, seed)).beats),
            [AamiClass::V, AamiClass::S],
            "seed {seed}"
        );
    }
}

#[test]
fn the_heart_rate_is_right_from_slow_to_fast() {
    for bpm in [25.0, 45.0, 72.0, 130.0, 200.0] {
        let findings = analyse(&signal(&[Segment::seconds(Heart::Sinus { bpm }, 40.0)], 1));
        let measured = findings.cycles[17].heart_rate_bpm.unwrap();
        assert!((measured / bpm - 1.0).abs() < 0.05, "{measured} for {bpm}");
    }
}

#[test]
fn a_sinus_beat_has_its_waves_in_order_and_normal_intervals() {
    let findings = analyse(&signal(&[sinus(20.0)], 1));
    for beat in &findings.beats[2..20] {
        let waves = [beat.waves.p, beat.waves.qrs, beat.waves.t].map(Option::unwrap);
        assert!(
            waves
                .iter()
                .flat_map(|wave| [wave.onset_s, wave.peak_s, wave.end_s])
                .is_sorted()
        );
        assert!((0.12..0.22).contains(&beat.pr_s().unwrap()), "{beat:?}");
        assert!((0.06..0.12).contains(&beat.qrs_s().unwrap()), "{beat:?}");
        assert!((0.34..0.47).contains(&beat.qtc_s().unwrap()), "{beat:?}");
    }
}

#[test]
fn st_elevation_is_measured_in_microvolts() {
    let mean_st = |microvolts: &[f32]| {
        analyse(microvolts).beats[2..22]
            .iter()
            .map(|beat| beat.st_microvolts.unwrap())
            .sum::<f32>()
            / 20.0
    };
    let mut microvolts = signal(&[sinus(20.0)], 1);
    let before = mean_st(&microvolts);
    for beat in patient(&[sinus(20.0)], 1).beats().take(23) {
        microvolts[at(beat.time_s + 0.02)..at(beat.time_s + 0.25)]
            .iter_mut()
            .for_each(|sample| *sample += 200.0);
    }
    let rise = mean_st(&microvolts) - before;
    assert!((170.0..230.0).contains(&rise), "{rise}");
}
