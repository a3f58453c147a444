//! The synthetic patient does what its script says, and its ground truth matches its signal.

use sinode_ecg::{Beat, BeatType};
use sinode_sensors::{Heart::*, *};

const SINUS: Heart = Sinus { bpm: 70.0 };

fn patient(script: &[Segment], seed: u64) -> SyntheticPatient {
    SyntheticPatient::new(script, 250.0, seed).unwrap()
}

fn minute_of(heart: Heart) -> SyntheticPatient {
    patient(&[Segment::seconds(heart, 60.0)], 1)
}

fn labels(patient: &SyntheticPatient) -> String {
    patient.beats().map(|beat| beat.kind.symbol()).collect()
}

fn intervals(patient: &SyntheticPatient) -> Vec<f64> {
    let beats: Vec<Beat> = patient.beats().collect();
    beats
        .windows(2)
        .map(|pair| pair[1].time_s - pair[0].time_s)
        .collect()
}

fn deviation(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    let values: Vec<f64> = values.into_iter().map(Into::into).collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / values.len() as f64)
        .sqrt()
}

/// The mean signal at `offset_s` from each beat.
fn average_beat(patient: SyntheticPatient) -> impl Fn(f64) -> f32 {
    let beats: Vec<Beat> = patient
        .beats()
        .filter(|beat| (1.0..59.0).contains(&beat.time_s))
        .collect();
    let signal: Vec<f32> = patient.collect();
    move |offset_s| {
        let at = |beat: &Beat| signal[((beat.time_s + offset_s) * 250.0).round() as usize];
        beats.iter().map(at).sum::<f32>() / beats.len() as f32
    }
}

#[test]
fn each_rhythm_has_its_rate_and_its_pattern() {
    for (heart, bpm, pattern) in [
        (SINUS, 70.0, "NNNNNN"),
        (VentricularBigeminy { bpm: 70.0 }, 70.0, "NVNVNV"),
        (VentricularTrigeminy { bpm: 70.0 }, 70.0, "NNVNNV"),
        (AtrialBigeminy { bpm: 70.0 }, 82.0, "NANANA"),
        (VentricularTachycardia { bpm: 170.0 }, 170.0, "VVVVVV"),
        (VentricularFlutter { bpm: 280.0 }, 280.0, "!!!!!!"),
        (Idioventricular { bpm: 35.0 }, 35.0, "EEEEEE"),
        (Nodal { bpm: 48.0 }, 48.0, "jjjjjj"),
        (AtrialFibrillation { bpm: 110.0 }, 110.0, "NNNNNN"),
        (AtrialFlutter { bpm: 150.0 }, 150.0, "NNNNNN"),
        (SupraventricularTachycardia { bpm: 190.0 }, 190.0, "AAAAAA"),
        (Paced { bpm: 60.0 }, 60.0, "//////"),
        (PreExcitation { bpm: 70.0 }, 70.0, "NNNNNN"),
        (SecondDegreeBlock { bpm: 50.0 }, 50.0, "NNNNNN"),
        (VentricularFibrillation, 0.0, ""),
        (Asystole, 0.0, ""),
    ] {
        let labels = labels(&minute_of(heart));
        assert!(labels.starts_with(pattern), "{heart:?}: {labels}");
        assert!(
            (labels.len() as f64 - bpm).abs() <= 0.05 * bpm,
            "{heart:?}: {}",
            labels.len()
        );
    }
}

#[test]
fn single_beats_are_early_and_runs_have_their_count_wherever_they_fall() {
    for step in 0..20 {
        let sinus = Segment::seconds(SINUS, 5.0 + 0.05 * f64::from(step));
        let run = Segment::beats(VentricularTachycardia { bpm: 160.0 }, 4);
        let script = [
            sinus,
            Segment::pvc(),
            sinus,
            Segment::pac(),
            sinus,
            run,
            sinus,
            Segment::pause(3.5),
        ];
        let patient = patient(&script, step as u64);
        let (labels, rr) = (labels(&patient), intervals(&patient));
        assert_eq!(
            labels
                .split('N')
                .filter(|run| !run.is_empty())
                .collect::<Vec<_>>(),
            ["V", "A", "VVVV"]
        );

        let (pvc, pac) = (labels.find('V').unwrap(), labels.find('A').unwrap());
        assert!(
            rr[pvc - 1] < 0.6 && rr[pvc] > 1.1 && rr[pac - 1] < 0.6,
            "{rr:?}"
        );
        assert!((rr[rr.len() - 1] - 3.5).abs() < 1e-9);
        let span = patient.spans()[5];
        let in_run = |beat: &Beat| {
            (span.start_s..span.end_s).contains(&beat.time_s)
                && beat.kind == BeatType::VentricularPremature
        };
        assert_eq!(patient.beats().filter(in_run).count(), 4);
    }
}

#[test]
fn sinus_rhythm_varies_a_little_and_atrial_fibrillation_a_lot() {
    assert!((0.01..0.04).contains(&deviation(intervals(&minute_of(SINUS)))));
    assert!(deviation(intervals(&minute_of(AtrialFibrillation { bpm: 70.0 }))) > 0.15);
}

#[test]
fn beats_lie_where_the_truth_says_with_the_waves_of_their_type() {
    let sinus = average_beat(minute_of(SINUS));
    assert!(sinus(0.0) > 1000.0 && sinus(-0.04).abs() < 80.0 && sinus(0.06).abs() < 80.0);
    assert!(sinus(-0.155) > 80.0 && sinus(0.26) > 200.0);

    assert!(average_beat(minute_of(Nodal { bpm: 50.0 }))(-0.16).abs() < 25.0);

    let wide = average_beat(minute_of(Idioventricular { bpm: 60.0 }));
    assert!(
        wide(0.0).abs() > 1000.0 && wide(-0.04) / wide(0.0) > 0.3 && wide(0.3) / wide(0.0) < -0.3
    );

    let inverted = average_beat(minute_of(SINUS).with_gain(-0.5).unwrap());
    assert!((inverted(0.0) / sinus(0.0) + 0.5).abs() < 0.02);
}

#[test]
fn the_t_wave_comes_sooner_at_a_faster_rate() {
    let t_peak_ms = |bpm| {
        let beat = average_beat(minute_of(Sinus { bpm }));
        (100..320)
            .max_by_key(|&ms| beat(f64::from(ms) / 1e3) as i32)
            .unwrap()
    };
    assert!(t_peak_ms(55.0) - t_peak_ms(110.0) > 50);
}

#[test]
fn fibrillation_is_irregular_at_four_to_seven_hertz() {
    for seed in 0..8 {
        let signal: Vec<f32> =
            patient(&[Segment::seconds(VentricularFibrillation, 30.0)], seed).collect();
        let mut high = false;
        let mut rises = Vec::new();
        for (at, &value) in signal.iter().enumerate() {
            if value.abs() > 60.0 && high != (value > 0.0) {
                high = !high;
                rises.extend(high.then_some(at as f64 / 250.0));
            }
        }
        assert!((4 * 30..7 * 30).contains(&rises.len()), "{}", rises.len());
        assert!(deviation(rises.windows(2).map(|pair| pair[1] - pair[0])) > 0.02);
    }
}

#[test]
fn each_noise_has_about_the_level_asked_for() {
    let level = |noise| {
        deviation(patient(
            &[Segment::seconds(Asystole, 300.0).with_noise(noise)],
            3,
        ))
    };
    let none = Noise::default();
    assert!((10.0..50.0).contains(&level(none)));
    for noise in [
        Noise {
            wander_microvolts: 500.0,
            ..none
        },
        Noise {
            muscle_microvolts: 500.0,
            ..none
        },
        Noise {
            motion_microvolts: 500.0,
            ..none
        },
        Noise {
            mains_microvolts: 500.0,
            ..none
        },
    ] {
        assert!((400.0..650.0).contains(&level(noise)), "{noise:?}");
    }
}

#[test]
fn a_strap_comes_off_with_a_jolt_and_hides_the_heart() {
    for (state, levels) in [
        (StrapOff::Flat, 0.0..1.0),
        (StrapOff::Noisy, 2000.0..6000.0),
        (StrapOff::Railed, 15_000.0..20_000.0),
    ] {
        let on = Segment::seconds(SINUS, 20.0);
        let signal: Vec<f32> = patient(&[on, on.with_strap_off(state)], 1).collect();
        assert!(signal[5000..5100].iter().any(|value| value.abs() > 8000.0));
        assert!(
            levels.contains(&deviation(signal[6250..].to_vec())),
            "{state:?}"
        );
    }
}

#[test]
fn the_seed_decides_the_signal_and_the_rate_does_not_move_a_beat() {
    let script = [Segment::seconds(AtrialFibrillation { bpm: 90.0 }, 10.0)];
    assert!(patient(&script, 1).eq(patient(&script, 1)));
    assert!(patient(&script, 1).ne(patient(&script, 2)));
    let fast = SyntheticPatient::new(&script, 1000.0, 1).unwrap();
    assert!(fast.beats().eq(patient(&script, 1).beats()));
    assert_eq!(fast.count(), 10_000);
}

#[test]
fn a_script_that_cannot_be_played_is_refused_by_name() {
    let loud = Noise {
        muscle_microvolts: f64::INFINITY,
        ..Noise::default()
    };
    for (segment, words) in [
        (Segment::seconds(Sinus { bpm: 0.0 }, 1.0), "heart rate"),
        (Segment::seconds(SINUS, f64::NAN), "segment's length"),
        (Segment::beats(SINUS, u32::MAX), "script's length"),
        (Segment::beats(Asystole, 3), "no beats"),
        (Segment::pause(-1.0), "pause"),
        (Segment::pvc().with_noise(loud), "noise level"),
    ] {
        let error = SyntheticPatient::new(&[segment], 250.0, 1).err().unwrap();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(patient(&[], 1).count(), 0);
}
