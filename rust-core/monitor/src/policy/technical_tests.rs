use std::time::Duration;

use sinode_ecg::{Episode, Rhythm, SignalQuality, TechnicalFault};

use super::technical::{Change, Technical};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Good,
    Unreadable,
    Silent,
    Rhythm(&'static str),
    /// A second of good signal, in which the patient answers.
    Fine,
}
use Phase::*;

fn line(now: u64, change: Change) -> String {
    match change {
        Change::Raised {
            fault, risk_group, ..
        } => format!("{now} {} {risk_group}", fault.code()),
        Change::Cleared(fault) => format!("{now} {} over", fault.code()),
    }
}

/// A packet a second and a cycle every two. As in the monitor, a gap is judged when it has ended.
fn told(script: &[(Phase, u64)]) -> Vec<String> {
    let mut technical = Technical::new(Duration::ZERO);
    let (mut now, mut judged, mut told) = (0, 0, Vec::new());
    for &(phase, length) in script {
        let start_s = now as f64;
        for _ in 0..length {
            now += 1;
            technical.advance(Duration::from_secs(now));
            if phase != Silent {
                technical.signal(now as f64);
            }
            while phase != Silent && judged + 2 <= now {
                judged += 2;
                let quality = match phase == Unreadable || judged < now {
                    true => SignalQuality::Unreadable,
                    false => SignalQuality::Good,
                };
                let episodes = match phase {
                    Rhythm(code) => vec![episode(code.parse().unwrap(), start_s, judged as f64)],
                    _ => vec![],
                };
                technical.judged(judged as f64, quality, &episodes);
            }
            if phase == Fine {
                technical.answered_fine(now as f64);
            }
            told.extend(technical.take_changes().into_iter().map(|c| line(now, c)));
        }
    }
    told
}

fn episode(rhythm: Rhythm, start_s: f64, end_s: f64) -> Episode {
    Episode {
        id: 0,
        rhythm,
        risk_group: rhythm.default_risk_group(),
        start_s,
        end_s,
        detected_s: start_s + 2.0,
        ongoing: true,
        evidence: String::new(),
    }
}

#[test]
fn a_sensor_that_never_connects_is_an_alarm_after_a_minute() {
    assert_eq!(told(&[(Silent, 9000)]), ["60 SENSOR_LOST 3"]);
}

#[test]
fn a_lost_sensor_is_told_once_and_cleared_and_its_gap_is_no_second_alarm() {
    let script = [(Good, 100), (Silent, 600), (Good, 100)];
    assert_eq!(told(&script), ["160 SENSOR_LOST 3", "731 SENSOR_LOST over"]);
}

#[test]
fn short_trouble_is_no_alarm() {
    let script = [(Silent, 40), (Good, 60), (Unreadable, 50), (Good, 60)];
    assert_eq!(told(&script.repeat(20)), [""; 0]);
}

#[test]
fn signal_that_comes_and_goes_is_one_alarm() {
    for bad in [Unreadable, Silent] {
        let mut script = [(bad, 40), (Good, 10)].repeat(30);
        script.push((Good, 60));
        let told = told(&script);
        assert_eq!(told.len(), 2, "{told:?}");
        assert!(told[0].ends_with("UNREADABLE 3") && told[1] == "1520 UNREADABLE over");
    }
    assert_eq!(
        told(&[(Silent, 90), (Good, 20)].repeat(30)),
        ["60 SENSOR_LOST 3"]
    );
}

#[test]
fn losing_the_signal_just_after_a_dangerous_rhythm_is_urgent_within_seconds_and_once() {
    let script = [(Rhythm("VF"), 10), (Unreadable, 20), (Silent, 20)];
    assert_eq!(told(&script), ["14 UNREADABLE 1"]);
    let script = [(Rhythm("VT"), 10), (Good, 20), (Silent, 200)];
    assert_eq!(told(&script), ["35 SENSOR_LOST 1"]);
}

#[test]
fn it_is_not_urgent_after_an_answer_a_lesser_rhythm_or_a_while() {
    for before in [
        [(Rhythm("VT"), 49), (Fine, 1)],
        [(Good, 40), (Rhythm("T"), 10)],
        [(Rhythm("VT"), 10), (Good, 40)],
    ] {
        assert_eq!(
            told(&[before[0], before[1], (Silent, 99)]),
            ["110 SENSOR_LOST 3"]
        );
        assert_eq!(
            told(&[before[0], before[1], (Unreadable, 99)]),
            ["110 UNREADABLE 3"]
        );
    }
}

#[test]
fn an_answer_does_not_speak_for_a_later_episode() {
    let script = [
        (Rhythm("VT"), 9),
        (Fine, 1),
        (Rhythm("VT"), 10),
        (Silent, 9),
    ];
    assert_eq!(told(&script), ["25 SENSOR_LOST 1"]);
}

#[test]
fn a_standing_warning_does_not_hide_an_urgent_loss() {
    let script = [(Unreadable, 70), (Rhythm("VF"), 10), (Unreadable, 10)];
    assert_eq!(told(&script), ["60 UNREADABLE 3", "84 UNREADABLE 1"]);
}

#[test]
fn a_battery_that_hovers_is_told_once_and_cleared_by_a_new_one() {
    let mut technical = Technical::new(Duration::ZERO);
    let told = [90, 30, 20, 30, 10, 40, 100]
        .into_iter()
        .flat_map(|percent| {
            technical.battery(percent);
            let changes = technical.take_changes().into_iter();
            changes.map(move |change| line(percent.into(), change))
        });
    assert_eq!(
        told.collect::<Vec<_>>(),
        ["20 BATTERY_LOW 3", "100 BATTERY_LOW over"]
    );
}

#[test]
fn a_center_that_comes_and_goes_is_one_alarm() {
    let mut technical = Technical::new(Duration::ZERO);
    let mut told = Vec::new();
    for now in 0..1000 {
        technical.advance(Duration::from_secs(now));
        technical.signal(now as f64);
        let is_away = now < 30 || ((100..500).contains(&now) && now % 100 < 80);
        technical.report(TechnicalFault::CenterUnreachable, is_away);
        told.extend(technical.take_changes().into_iter().map(|c| line(now, c)));
    }
    assert_eq!(
        told,
        ["160 CENTER_UNREACHABLE 3", "510 CENTER_UNREACHABLE over"]
    );
}
