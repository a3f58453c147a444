//! Findings as annotations.

use sinode_ecg::{Beat, BeatType, Episode, Span, Wave, Waves};
use sinode_formats::wfdb::{Annotation, Findings, beat_annotations, wave_annotations};

const NOTHING: Findings = Findings {
    rate_hz: 100.0,
    sample_count: 6000,
    beats: &[],
    episodes: &[],
    noisy: &[],
    unreadable: &[],
};

fn episode(code: &str, start_s: f64, end_s: f64) -> Episode {
    let rhythm = code.parse().unwrap();
    Episode {
        id: 0,
        rhythm,
        risk_group: rhythm.default_risk_group(),
        start_s,
        end_s,
        detected_s: end_s,
        ongoing: false,
        evidence: String::new(),
    }
}

fn listed(annotations: &[Annotation]) -> String {
    let words = annotations.iter().map(|a| match a.symbol().unwrap() {
        '~' => format!("{}~{}", a.sample, a.subtype),
        symbol => format!("{}{symbol}{}", a.sample, a.text),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_most_dangerous_rhythm_prevails_and_normal_rhythm_lies_between() {
    let findings = Findings {
        beats: &[
            Beat::new(0.5, BeatType::Normal),
            Beat::new(10.0, BeatType::VentricularPremature),
        ],
        episodes: &[
            episode("VT", 10.0, 12.0),
            episode("AFIB", 5.0, 20.0),
            episode("B", 30.0, 35.0),
            episode("B", 35.0, 40.0),
        ],
        ..NOTHING
    };
    assert_eq!(
        listed(&beat_annotations(&findings)),
        "50+(N 50N 500+(AFIB 1000+(VT 1000V 1200+(AFIB 2000+(N 3000+(B 4000+(N"
    );
}

#[test]
fn flutter_that_turns_into_fibrillation_is_bracketed_once_and_within_the_record() {
    let findings = Findings {
        episodes: &[episode("VFL", 10.0, 21.0), episode("VF", 20.0, 60.0)],
        ..NOTHING
    };
    assert_eq!(
        listed(&beat_annotations(&findings)),
        "1000+(VFL 1000[ 2000+(VF 5999]"
    );
}

#[test]
fn quality_changes_carry_their_subtype_and_no_rhythm() {
    let span = |start_s, end_s| Span { start_s, end_s };
    let findings = Findings {
        noisy: &[span(2.0, 8.0)],
        unreadable: &[span(4.0, 6.0), span(50.0, 60.0)],
        ..NOTHING
    };
    assert_eq!(
        listed(&beat_annotations(&findings)),
        "200~1 400~-1 600~1 800~0 5000~-1"
    );
}

#[test]
fn waves_stay_in_threes_when_one_runs_into_the_next() {
    let wave = |onset_s, peak_s, end_s| {
        Some(Wave {
            onset_s,
            peak_s,
            end_s,
        })
    };
    let mut beats = [1.0, 1.5].map(|time_s| Beat::new(time_s, BeatType::Normal));
    beats[0].waves = Waves {
        p: None,
        qrs: wave(0.96, 1.0, 1.05),
        t: wave(1.15, 1.25, 1.36),
    };
    beats[1].waves.p = wave(1.32, 1.38, 1.42);
    let findings = Findings {
        beats: &beats,
        ..NOTHING
    };
    assert_eq!(
        listed(&wave_annotations(&findings)),
        "96( 100N 105) 115( 125t 132) 132( 138p 142)"
    );
}
