use sinode_analysis::{Analyser, Profile, Settings};
use sinode_ecg::{Rhythm, RiskGroup};
use sinode_sensors::{Heart, Segment};

use crate::support::*;

#[test]
fn each_profile_needs_its_own_number_of_beats_for_vt() {
    for (profile, needed) in [
        (Profile::Sensitive, 2),
        (Profile::Balanced, 3),
        (Profile::Specific, 5),
    ] {
        for beats in [needed - 1, needed] {
            let run = Segment::beats(Heart::VentricularTachycardia { bpm: 150.0 }, beats);
            let findings = analyse_with(
                &signal(&[sinus(20.0), run, sinus(10.0)], 1),
                RATE_HZ,
                &Settings::new(profile),
            );
            assert_eq!(
                findings.alarming(),
                ["VT"].repeat(usize::from(beats == needed)),
                "{profile}, {beats} beats"
            );
        }
    }
}

#[test]
fn a_clinician_can_change_a_threshold_and_move_a_rhythm() {
    let microvolts = signal(&[sinus(20.0), Segment::pause(2.4), sinus(10.0)], 1);
    let mut settings = Settings::default();
    let mut thresholds = settings.profile.thresholds();
    thresholds.pause_s = 2.0;
    settings.thresholds = Some(thresholds);
    settings
        .risk_groups
        .insert(Rhythm::Pause, RiskGroup::Serious);
    let findings = analyse_with(&microvolts, RATE_HZ, &settings);
    assert_eq!(findings.of(Rhythm::Pause)[0].risk_group, RiskGroup::Serious);
    assert!(analyse(&microvolts).of(Rhythm::Pause).is_empty());
}

#[test]
fn a_number_out_of_range_is_refused_by_name() {
    let refusal =
        |rate_hz, settings: &Settings| Analyser::new(rate_hz, settings).err().unwrap().to_string();
    let mut settings = Settings::default();
    assert_eq!(
        refusal(50.0, &settings),
        "the sampling rate in Hz is 50, but must be from 100 to 20000"
    );
    assert!(refusal(f64::NAN, &settings).contains("NaN"));
    let mut thresholds = settings.profile.thresholds();
    thresholds.vt_beats = 1;
    settings.thresholds = Some(thresholds);
    assert_eq!(
        refusal(130.0, &settings),
        "vt_beats is 1, but must be from 2 to 30"
    );
}
