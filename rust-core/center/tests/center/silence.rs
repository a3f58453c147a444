//! The alarm for a phone that falls silent.

use std::{
    thread,
    time::{Duration, Instant},
};

use jiff::Timestamp;
use sinode_center::Settings;
use sinode_ecg::{Position, Rhythm::Nodal};

use crate::{
    devices::beat,
    rig::{Rig, TOKEN, alarm},
};

const SILENT_MS: i64 = 400;

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.silent_after = Duration::from_millis(SILENT_MS as u64);
    settings
}

#[track_caller]
fn until(rig: &Rig, sql: &str, number: i64) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while rig.database().number(sql) != number {
        assert!(Instant::now() < deadline, "{sql} is never {number}");
        thread::sleep(Duration::from_millis(30));
    }
}

#[test]
fn only_a_phone_that_stops_unannounced_raises_an_alarm_and_only_one_on_two_instances() {
    let rig = Rig::new();
    for name in ["ended", "revoked", "unused"] {
        rig.center.register_device(name, name).unwrap();
    }
    beat(&rig, "ended", r#"{"ended": true}"#);
    rig.post_xml("ended", "queued", "<ECGStudy alarm='false'/>");
    beat(&rig, "revoked", "{}");
    rig.database()
        .run("UPDATE devices SET revoked_at = 1 WHERE name = 'revoked'");
    let position = Position {
        coordinates: "10,20".parse().unwrap(),
        accuracy_m: Some(8.0),
        fixed_at: Some(Timestamp::now()),
    };
    beat(
        &rig,
        TOKEN,
        &serde_json::json!({ "position": position }).to_string(),
    );
    let _watchers = [rig.twin(settings()), rig.twin(settings())];
    until(&rig, "SELECT count(*) FROM alarms WHERE device_id = 1", 1);
    rig.get("/?group=2")
        .assert_shows(&["patient silent", "10.00000, 20.00000", "Within 8 m"]);
    rig.get("/patients?silent")
        .assert_shows(&["1 patient<", "first phone"]);

    // Being heard clears it, and the next silence is another alarm.
    beat(&rig, TOKEN, "{}");
    until(
        &rig,
        "SELECT count(*) FROM alarms WHERE cleared = 0 AND id > 1",
        1,
    );
    beat(&rig, TOKEN, r#"{"ended": true}"#);
    until(&rig, "SELECT count(*) FROM alarms WHERE cleared = 1", 2);
    assert_eq!(rig.database().number("SELECT count(*) FROM alarms"), 2);
}

#[test]
fn a_center_that_was_down_gives_phones_their_time_from_its_return() {
    let rig = Rig::new();
    let mut study = alarm("a", Nodal);
    study.patient.phone = Some("112233".into());
    rig.send(&study);
    rig.database().run("UPDATE contacts SET heard_at = 1");
    let returned_at = Timestamp::now().as_millisecond();
    let _watcher = rig.twin(settings());
    until(&rig, "SELECT count(*) FROM alarms", 2);
    let raised_at = rig.database().number("SELECT max(raised_at) FROM alarms");
    assert!(raised_at >= returned_at + SILENT_MS);
    rig.get("/alarms/2")
        .assert_shows(&["patient silent", "43.31830, -1.98120", "tel:112233"]);
}

#[test]
fn a_center_whose_database_was_down_gives_phones_their_time_from_its_return() {
    let rig = Rig::with(tempfile::tempdir().unwrap(), settings());
    rig.center.register_device("phone", TOKEN).unwrap();
    beat(&rig, TOKEN, "{}");
    until(&rig, "SELECT count(*) FROM alarms", 1);
    // The watch gets as far as noting the time, and then fails.
    rig.database()
        .run("ALTER TABLE contacts RENAME TO gone; UPDATE gone SET silent_key = NULL");
    for _ in 0..4 {
        rig.database().run("UPDATE silence_watch SET looked_at = 0");
        until(
            &rig,
            "SELECT count(*) FROM silence_watch WHERE looked_at > 0",
            1,
        );
    }
    let returned_at = Timestamp::now().as_millisecond();
    rig.database().run("ALTER TABLE gone RENAME TO contacts");
    until(&rig, "SELECT count(*) FROM alarms", 2);
    let raised_at = rig.database().number("SELECT max(raised_at) FROM alarms");
    assert!(raised_at >= returned_at + SILENT_MS);
}

#[test]
fn the_late_end_of_one_session_does_not_end_the_next() {
    let rig = Rig::new();
    beat(&rig, TOKEN, r#"{"session": 2}"#);
    beat(&rig, TOKEN, r#"{"session": 1, "ended": true}"#);
    let _watcher = rig.twin(settings());
    until(&rig, "SELECT count(*) FROM alarms", 1);
}
