//! What goes to the center besides a rhythm's first alarm.

use std::time::Duration;

use serde_json::{Value, json};
use sinode_ecg::{Answer, BloodPressure, Context, TechnicalFault};
use sinode_formats::ecgaware::{self, Purpose, Study};
use sinode_monitor::{Event, Interrupt, Monitor, MonitorError, RaisedAlarm, Speed, simulate};
use sinode_sensors::{Heart, Scenario, Segment, SyntheticPatient};

use crate::{
    mock::{Mock, Post, reply},
    rig::{INTO_VF, PATIENCE, Rig, SINUS, play},
};

fn start() -> (Rig, Mock, Monitor) {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let monitor = rig.start(|config| {
        config.center = Some(mock.center());
        config.wakes_itself = false;
    });
    (rig, mock, monitor)
}

fn studies(mock: &Mock, purpose: Option<Purpose>) -> Vec<Study> {
    let read = |post: Post| ecgaware::read(&post.body).unwrap().study;
    let posts = mock.posts();
    crate::schema::assert_valid(&posts);
    let studies = posts.into_iter().map(read);
    studies.filter(|study| study.purpose == purpose).collect()
}

fn limits_s(study: &Study) -> (f64, f64) {
    let strip = study.records[0].channels[0].strip.as_ref().unwrap();
    assert!(strip.microvolts.iter().all(|sample| sample.is_finite()));
    (strip.start_s, strip.end_s())
}

#[track_caller]
fn assert_joined(studies: &[Study]) {
    for pair in studies.windows(2) {
        assert!((limits_s(&pair[0]).1 - limits_s(&pair[1]).0).abs() < 0.02);
    }
}

fn follows(study: &Study) -> &str {
    study.records[0]
        .session
        .alarm
        .follow_up_of
        .as_ref()
        .unwrap()
}

/// The analyser may also see a run of VT as fibrillation sets in, which is not these tests' subject.
fn alarms(rig: &Rig) -> Vec<RaisedAlarm> {
    let mut alarms = rig.alarms();
    if alarms
        .iter()
        .any(|raised| raised.alarm.cause.code() == "VF")
    {
        alarms.retain(|raised| raised.alarm.cause.code() != "VT");
    }
    alarms
}

fn codes(rig: &Rig) -> Vec<(&'static str, u8)> {
    let code = |RaisedAlarm { alarm, .. }| (alarm.cause.code(), alarm.risk_group.number());
    alarms(rig).into_iter().map(code).collect()
}

#[test]
fn the_center_gets_all_of_a_long_fibrillation_that_lasts_until_the_session_ends() {
    let (rig, mock, monitor) = start();
    play(
        &monitor,
        &[(SINUS, 20.0), (Heart::VentricularFibrillation, 80.0)],
    );
    let summary = monitor.stop(PATIENCE).unwrap();
    assert_eq!(codes(&rig), [("VF", 1)]);
    let (mut first, mut rest) = (studies(&mock, None), studies(&mock, Some(Purpose::Rest)));
    first.retain(|study| study.id == alarms(&rig)[0].id);
    rest.retain(|piece| follows(piece) == first[0].id);
    let last = rest.last().unwrap();
    assert!((limits_s(last).1 - summary.duration_s).abs() < 0.02);
    assert_eq!(last.records[0].report.diagnoses[0].end_s, None);
    assert_joined(&[first, rest].concat());
}

#[test]
fn a_sensor_that_falls_silent_in_fibrillation_is_urgent_and_the_last_signal_goes() {
    let (rig, mock, monitor) = start();
    play(&monitor, INTO_VF);
    monitor.tick(Duration::from_secs(50));
    monitor.catch_up();
    assert_eq!(codes(&rig), [("VF", 1), ("SENSOR_LOST", 1)]);
    assert!((alarms(&rig)[1].alarm.raised_s - 41.0).abs() < 0.6);
    monitor.stop(PATIENCE).unwrap();
    let rest = studies(&mock, Some(Purpose::Rest)).pop().unwrap();
    assert_eq!(
        rest.records[0].session.alarm.times,
        [alarms(&rig)[1].raised_at]
    );
}

#[test]
fn i_am_fine_is_stored_and_sent_and_makes_a_lost_sensor_a_mere_warning() {
    let (rig, mock, monitor) = start();
    let vt = (Heart::VentricularTachycardia { bpm: 160.0 }, 6.0);
    play(&monitor, &[(SINUS, 20.0), vt, (SINUS, 8.0)]);
    let id = rig.alarms().remove(0).id;
    assert!(matches!(
        monitor.answer("VT", Answer::Fine),
        Err(MonitorError::NoAlarmId)
    ));
    monitor.answer(&id, Answer::Fine).unwrap();
    monitor.tick(Duration::from_secs(200));
    monitor.stop(PATIENCE).unwrap();
    assert_eq!(codes(&rig), [("VT", 2), ("SENSOR_LOST", 3)]);
    assert_eq!(
        follows(&studies(&mock, Some(Purpose::Answer(Answer::Fine)))[0]),
        id
    );
    assert_eq!(
        rig.store().alarms().unwrap()[0].answer.unwrap().0,
        Answer::Fine
    );
}

#[test]
fn the_patient_alarms_with_no_sensor_and_the_context_goes_along() {
    let (rig, mock, monitor) = start();
    let mut context = Context {
        activity: Some("stairs".into()),
        symptoms: vec![],
        blood_pressure: Some(BloodPressure {
            systolic_mmhg: 90,
            diastolic_mmhg: 60,
            taken_at: None,
        }),
        medication: vec!["bisoprolol".into()],
    };
    monitor.set_context(context.clone()).unwrap();
    context.medication = vec!["x".repeat(201)];
    assert!(matches!(
        monitor.set_context(context.clone()),
        Err(MonitorError::ContextTooLong)
    ));
    monitor
        .raise_alarm(vec!["chest <pain>".into(), " ".into(), "é".repeat(999)])
        .unwrap();
    monitor.stop(PATIENCE).unwrap();
    assert!(matches!(
        monitor.raise_alarm(vec![]),
        Err(MonitorError::Stopped)
    ));

    assert_eq!(codes(&rig), [("PATIENT", 2)]);
    let [study] = studies(&mock, None).try_into().unwrap();
    let session = &study.records[0].session;
    assert!(study.alarm && study.records[0].report.diagnoses[0].by_patient);
    assert_eq!(session.symptoms, ["chest <pain>".into(), "é".repeat(200)]);
    assert_eq!(session.activities, ["stairs"]);
    assert_eq!(session.medication, ["bisoprolol"]);
    assert_eq!(session.blood_pressure, context.blood_pressure);
}

#[test]
fn a_monitor_that_hears_nothing_wakes_itself_and_counts_time_on_the_steady_clock_alone() {
    let (rig, boot) = (Rig::new(), Duration::from_secs(1_000_000));
    let monitor = rig.start(|config| config.clock_at_start = boot);
    monitor.tick(boot + Duration::from_millis(59_900));
    rig.wait_for(|event| matches!(event, Event::Alarm(_)));
    assert_eq!(codes(&rig), [("SENSOR_LOST", 3)]);
    assert_eq!(
        rig.alarms()[0].raised_at.to_string(),
        "2026-07-01T09:01:00Z"
    );
}

#[test]
fn heartbeats_come_at_the_start_each_minute_and_at_the_end() {
    let (_rig, mock, monitor) = start();
    let latest = |count: usize| -> Value {
        let arrived = (0..6000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            mock.heartbeats().len() >= count
        });
        assert!(arrived && mock.heartbeats().len() == count);
        serde_json::from_slice(&mock.heartbeats()[count - 1].body).unwrap()
    };
    let pick = |json: Value| json!(["sensor", "signal", "queued", "ended"].map(|key| &json[key]));
    assert_eq!(pick(latest(1)), json!(["connecting", null, 0, false]));
    play(&monitor, &[(SINUS, 70.0)]);
    assert_eq!(pick(latest(2)), json!(["streaming", "good", 0, false]));
    assert!(latest(2)["battery_percent"].is_u64());
    monitor.stop(PATIENCE).unwrap();
    assert_eq!(pick(latest(3)), json!(["stopped", null, 0, true]));
    assert_eq!(mock.ids(), [""; 0], "normal ECG stays on the phone");
}

#[test]
fn the_center_that_asks_gets_thirty_seconds_every_thirty_seconds() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    mock.answer_heartbeats(|_| reply("200 OK", r#"{"stream": true}"#));
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    rig.wait_for(|event| *event == Event::Streaming { on: true });
    play(&monitor, &[(SINUS, 100.0)]);
    assert_eq!(monitor.stop(PATIENCE).unwrap().alarms, 0);
    let pieces = studies(&mock, Some(Purpose::Stream));
    let ends_s: Vec<_> = pieces
        .iter()
        .map(|piece| limits_s(piece).1.round())
        .collect();
    assert_eq!(ends_s, [30.0, 60.0, 90.0]);
    assert_joined(&pieces);
}

#[test]
fn a_center_that_stays_away_is_an_alarm_and_its_return_clears_it() {
    let (rig, mock) = (Rig::new(), Mock::down());
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    rig.wait_for(|event| matches!(event, Event::Fault(_)));
    play(&monitor, &[(SINUS, 80.0)]);
    assert_eq!(codes(&rig), [("CENTER_UNREACHABLE", 3)]);
    mock.serve(Post::acknowledge);
    monitor.network_changed();
    rig.wait_for(crate::alarms::is_delivery);
    rig.wait_for(|event| matches!(event, Event::FaultCleared(_)));
    monitor.tick(Duration::from_secs(120));
    monitor.stop(PATIENCE).unwrap();
    assert_eq!(
        follows(&studies(&mock, Some(Purpose::Cleared))[0]),
        rig.alarms()[0].id
    );
}

#[test]
fn a_scenario_of_faults_gives_the_same_alarms_at_any_speed() {
    let scenario = r#"
        sensor = "polar_h10"
        event = [
            { kind = "battery", at_s = 5, percent = 10 },
            { kind = "out_of_range", at_s = 10, for_s = 80 },
        ]"#;
    let run = |speed| {
        let rig = Rig::new();
        let monitor = rig.start(|config| config.wakes_itself = false);
        let script = [(SINUS, 170.0), (Heart::VentricularFibrillation, 12.0)];
        let script = script.map(|(heart, length_s)| Segment::seconds(heart, length_s));
        let patient = SyntheticPatient::new(&script, 130.0, 1).unwrap();
        let scenario: Scenario = scenario.parse().unwrap();
        let mut sensor = scenario.build(patient, 130.0, 1).unwrap();
        simulate(&monitor, &mut sensor, speed, &Interrupt::new());
        monitor.stop(Duration::ZERO).unwrap();
        assert_eq!(
            codes(&rig),
            [("BATTERY_LOW", 3), ("SENSOR_LOST", 3), ("VF", 1)]
        );
        let cleared = rig.events(|event| match event {
            Event::AlarmCleared { id, fault } => Some((id, fault)),
            _ => None,
        });
        let alarms = rig.alarms();
        assert_eq!(
            cleared,
            [(alarms[1].id.clone(), TechnicalFault::SensorLost)]
        );
        assert_eq!(alarms[2].context.activity.as_deref(), Some("rest"));
        let alarms = alarms
            .into_iter()
            .map(|raised| (raised.alarm, raised.raised_at));
        alarms.collect::<Vec<_>>()
    };
    assert_eq!(run(Speed::MAX), run(Speed::times(60.0).unwrap()));
}

#[test]
fn an_end_that_nobody_chose_leaves_the_center_waiting_for_the_phone() {
    let (_rig, mock, monitor) = start();
    monitor.abandon(PATIENCE).unwrap();
    let last: Value = serde_json::from_slice(&mock.heartbeats().pop().unwrap().body).unwrap();
    assert_eq!(
        json!([last["sensor"], last["ended"]]),
        json!(["stopped", false])
    );
}
