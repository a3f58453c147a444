//! From a patient's fibrillation to the center's acknowledgement.

use std::sync::Mutex;

use jiff::tz::{Offset, TimeZone};
use sinode_ecg::{Position, RiskGroup};
use sinode_formats::ecgaware;
use sinode_monitor::{DeliveryState, Event, Fault, flush};
use sinode_sensors::Heart;

use crate::{
    mock::{Mock, Post},
    rig::{ALWAYS, INTO_VF, PATIENCE, Rig, SINUS, play},
};

pub fn is_delivery(event: &Event) -> bool {
    matches!(event, Event::Delivery { state, .. } if *state == DeliveryState::Delivered)
}

#[test]
fn fibrillation_reaches_the_center_with_patient_position_strip_beats_and_report() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let monitor = rig.start(|config| {
        config.center = Some(mock.center());
        config.patient.name = Some("Zoë <O'Brien>".into());
        config.time_zone = TimeZone::fixed(Offset::constant(2));
    });
    let position = Position {
        coordinates: "43.3183,-1.9812".parse().unwrap(),
        accuracy_m: Some(12.0),
        fixed_at: Some("2026-07-01T08:55:00Z".parse().unwrap()),
    };
    monitor.set_position(position);
    play(&monitor, INTO_VF);
    rig.wait_for(is_delivery);
    let summary = monitor.stop(PATIENCE).unwrap();
    assert_eq!(summary.outbox.left, []);

    let mut alarms = rig.alarms().into_iter();
    let raised = alarms
        .find(|raised| raised.alarm.risk_group == RiskGroup::Critical)
        .unwrap();
    let post = mock
        .posts()
        .into_iter()
        .find(|post| post.id() == raised.id)
        .unwrap();
    let mut study = ecgaware::read(&post.body).unwrap().study;
    assert!(study.alarm && study.id == raised.id);
    assert_eq!(study.location, Some(position.coordinates));
    assert_eq!(study.utc_offset, Some(Offset::constant(2)));
    assert_eq!(study.patient.name.unwrap(), "Zoë <O'Brien>");

    let mut record = study.records.remove(0);
    assert_eq!(record.device.model.unwrap(), "H10 (simulated)");
    assert_eq!(record.session.location, Some(position));
    assert_eq!(record.session.alarm.times, [raised.raised_at]);
    let after_s = raised
        .raised_at
        .duration_since(rig.config().started_at)
        .as_secs_f64();
    assert!((-0.01..0.6).contains(&(after_s - raised.alarm.raised_s)));
    assert_eq!(
        record.report.diagnoses[0].rhythm,
        raised.alarm.cause.rhythm()
    );

    let channel = record.channels.remove(0);
    let strip = channel.strip.unwrap();
    assert!((strip.start_s - (raised.alarm.onset_s - 10.0)).abs() < 0.01);
    assert!((strip.end_s() - raised.alarm.raised_s).abs() < 0.01);
    let recorded = rig
        .store()
        .signal(summary.session, ALWAYS)
        .unwrap()
        .remove(0);
    let first = (strip.start_s * 130.0).round() as usize;
    assert!(recorded.microvolts[first..].starts_with(&strip.microvolts));
    assert!(channel.beats.len() >= 8);
}

#[test]
fn an_alarm_is_in_the_database_by_the_time_it_reaches_the_center() {
    let rig = Rig::with_queued(&[]);
    let store = Mutex::new(rig.store());
    let mock = Mock::up(move |post| {
        let stored = store.lock().unwrap().message(post.id()).unwrap();
        stored
            .filter(|body| *body == post.body)
            .and(post.acknowledge())
    });
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    play(&monitor, INTO_VF);
    assert!(monitor.stop(PATIENCE).unwrap().outbox.delivered > 0);
    assert_eq!(rig.faults(), []);
}

#[test]
fn without_a_center_or_position_alarms_wait_for_flush() {
    let rig = Rig::new();
    let monitor = rig.start(|_| {});
    play(&monitor, INTO_VF);
    let summary = monitor.stop(PATIENCE).unwrap();
    assert!(summary.alarms > 0 && summary.outbox.left.len() >= summary.alarms);

    let mock = Mock::up(Post::acknowledge);
    let outcome = flush(rig.database(), &mock.center(), PATIENCE).unwrap();
    assert_eq!(outcome.delivered, summary.outbox.left.len());
    let study = ecgaware::read(&mock.posts()[0].body).unwrap().study;
    assert!(study.alarm && study.location.is_none());
}

#[test]
fn a_follow_up_names_its_first_alarm_and_shows_an_episode_of_minutes_ago() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    let vt = (Heart::VentricularTachycardia { bpm: 160.0 }, 5.0);
    let rest = (SINUS, 25.0);
    play(&monitor, &[rest, vt, rest, vt, rest, vt, (SINUS, 260.0)]);
    monitor.stop(PATIENCE).unwrap();

    let [first, follow_up] = rig.alarms().try_into().unwrap();
    assert!(follow_up.follow_up && !first.follow_up);
    assert_eq!(follow_up.alarm.raised_s, first.alarm.raised_s + 300.0);
    let post = mock
        .posts()
        .into_iter()
        .find(|post| post.id() == follow_up.id);
    let record = ecgaware::read(&post.unwrap().body)
        .unwrap()
        .study
        .records
        .remove(0);
    assert_eq!(record.session.alarm.follow_up_of, Some(first.id));
    assert_eq!(record.session.alarm.repeats, 2);
    let strip = record.channels[0].strip.as_ref().unwrap();
    assert!(strip.start_s < follow_up.alarm.onset_s - 9.0);
    assert!((20.0..30.0).contains(&(strip.end_s() - strip.start_s)));
}

#[test]
fn a_center_that_is_down_is_told_once_and_gets_earlier_sessions_alarms_when_it_is_up() {
    let (rig, mock) = (Rig::with_queued(&["T", "VF"]), Mock::down());
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    rig.wait_for(|event| matches!(event, Event::Fault(Fault::Center(_))));
    mock.serve(Post::acknowledge);
    rig.wait_for(|event| matches!(event, Event::FaultCleared(Fault::Center(_))));
    assert_eq!(monitor.stop(PATIENCE).unwrap().outbox.delivered, 2);
    assert_eq!(mock.ids(), ["VF", "T"]);
    assert_eq!(rig.faults().len(), 1);
    assert_eq!(rig.store().queued().unwrap(), []);
}

#[test]
fn fibrillation_does_not_wait_for_a_lesser_alarm_that_hangs() {
    let rig = Rig::with_queued(&["T"]);
    let mut is_first = true;
    let mock = Mock::up(move |post| {
        post.acknowledge()
            .filter(|_| !std::mem::take(&mut is_first))
    });
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    play(&monitor, INTO_VF);
    assert_eq!(monitor.stop(PATIENCE).unwrap().outbox.left, []);
    // Had the first attempt been waited out, its failure would have been told.
    assert_eq!(rig.faults(), []);
    assert_eq!(mock.ids()[0], "T");
    assert_ne!(mock.ids()[1], "T");
}
