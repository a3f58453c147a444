//! Acknowledging, noting and closing alarms, and the events that keep a board live.

use std::{
    io::{BufRead, BufReader},
    time::Duration,
};

use serde_json::{Value, json};
use sinode_center::Settings;
use sinode_ecg::{
    Answer::{Fine, NeedHelp},
    Rhythm::{Asystole, Nodal, VentricularFibrillation, VentricularTachycardia},
};
use sinode_formats::ecgaware::{self, Purpose};

use crate::{
    outcomes::about,
    rig::{Rig, alarm, follow_up},
};

fn round(rig: &Rig) -> i64 {
    rig.database().number("SELECT round FROM alarms")
}

/// The data of each `alarms` event, until the stream ends.
fn events(rig: &Rig, user: &str) -> impl Iterator<Item = Value> + use<> {
    let stream = rig.begin(
        "GET /events",
        &["Host: localhost", &format!("Cookie: sinode={user}")],
    );
    stream
        .set_read_timeout(Some(Duration::from_secs(30)))
        .unwrap();
    let mut lines = BufReader::new(stream).lines().map(Result::unwrap);
    let mut keep_alives = 0;
    std::iter::from_fn(move || {
        lines.find(|line| {
            keep_alives += u32::from(line == "event: alive");
            assert!(keep_alives < 10, "the stream neither tells nor ends");
            line == "event: alarms"
        })?;
        serde_json::from_str(lines.next()?.strip_prefix("data: ")?).ok()
    })
}

#[test]
fn a_line_of_the_board_has_what_is_needed_to_send_help() {
    let rig = Rig::new();
    rig.database()
        .run(r#"UPDATE patients SET details = '{"phone": "+1 555 0100"}'"#);
    rig.send(&alarm("a", Asystole));
    rig.get("/").assert_shows(&[
        "data-study=\"1\"",
        "first phone",
        "tel:+15550100",
        "mlat=43.3183",
        "Within 12 m, 26 s before the alarm",
        "src=\"/alarms/1/strip.svg\"",
        ">Acknowledge<",
    ]);
    let strip = rig.get("/alarms/1/strip.svg");
    assert!(strip.head.contains("image/svg+xml") && strip.head.contains("private, max-age"));
    strip.assert_shows(&["xmlns=", ">09:01:02</text>", ">V</text>"]);
}

#[test]
fn an_acknowledged_alarm_goes_down_its_group_and_a_closed_one_leaves_with_who_did_it() {
    let rig = Rig::new();
    for (id, rhythm) in [("a", Asystole), ("b", Asystole), ("c", Nodal)] {
        rig.send(&alarm(id, rhythm));
    }
    assert_eq!(
        rig.form_as("admin", "/alarms/2/acknowledge", "round=1")
            .status,
        303
    );
    assert_eq!(rig.get("/").alarm_links(), [1, 2, 3]);
    rig.sign_in("second", "administrator");
    rig.form_as(
        "second",
        "/alarms/2/acknowledge",
        "round=1&note=%3Cb%3Ecalled",
    );
    rig.form_as("second", "/alarms/2/close", "round=1&note=ambulance+there");
    assert_eq!(rig.get("/").alarm_links(), [1, 3]);
    assert_eq!(rig.get("/?closed").alarm_links(), [2]);
    assert_eq!(rig.get("/patients/1").alarm_links(), [3, 1, 2]);
    rig.get("/alarms/2").assert_shows(&[
        "Acknowledged by <bdi>admin",
        "Note by <bdi>second",
        "&lt;b&gt;called",
        "Closed by <bdi>second",
        "ambulance there",
    ]);
    let audited = "SELECT count(*) FROM audit WHERE detail = 'alarm 2' AND patient_id = 1";
    assert_eq!(rig.database().number(audited), 3);
}

#[test]
fn a_closed_alarm_comes_back_for_a_repeat_or_a_call_for_help_and_for_nothing_else() {
    let rig = Rig::new();
    rig.send(&alarm("a", VentricularTachycardia));
    for (study, comes_back) in [
        (about("a", Purpose::Answer(Fine), 2), false),
        (about("a", Purpose::Rest, 3), false),
        (about("a", Purpose::Cleared, 4), false),
        (alarm("a", VentricularTachycardia), false),
        (follow_up("b", "a", VentricularTachycardia, 1), true),
        (about("a", Purpose::Answer(NeedHelp), 5), true),
        (about("a", Purpose::Answer(NeedHelp), 6), true),
    ] {
        let seen = round(&rig);
        rig.form_as("admin", "/alarms/1/close", &format!("round={seen}"));
        rig.send(&study);
        assert_eq!(round(&rig) - seen, i64::from(comes_back), "{}", study.id);
        assert_eq!(rig.get("/").body.contains(">Acknowledge<"), comes_back);
    }
}

#[test]
fn nobody_closes_what_has_become_worse_unseen_and_their_note_is_kept() {
    let rig = Rig::new();
    rig.send(&alarm("a", VentricularTachycardia));
    rig.send(&follow_up("b", "a", VentricularTachycardia, 1));
    assert_eq!(round(&rig), 1, "a repeat must not put off escalation");
    rig.send(&follow_up("c", "a", VentricularFibrillation, 0));
    for (act, form) in [
        ("close", "round=1&note=kept"),
        ("acknowledge", "round=1"),
        ("close", ""),
    ] {
        let reply = rig.form_as("admin", &format!("/alarms/1/{act}"), form);
        assert!(reply.head.contains("location: /alarms/1?changed"));
    }
    rig.get("/")
        .assert_shows(&[">Acknowledge<", "name=\"round\" value=\"2\""]);
    rig.get("/alarms/1?changed")
        .assert_shows(&["before you pressed", "<p>kept</p>"]);
}

#[test]
fn a_note_outlives_the_merging_of_its_alarm() {
    let rig = Rig::new();
    rig.send(&alarm("a", Nodal));
    rig.send(&about("b", Purpose::Answer(NeedHelp), 3));
    rig.form_as("admin", "/alarms/2/notes", "note=calling");
    rig.send(&follow_up("b", "a", Nodal, 1));
    rig.get("/alarms/1").assert_shows(&["<p>calling</p>"]);
}

#[test]
fn a_clinician_sees_and_hears_of_their_own_patients_only() {
    let rig = Rig::new();
    rig.center.register_device("second phone", "other").unwrap();
    rig.sign_in("carer", "clinician");
    rig.database()
        .run("INSERT INTO care (user_id, patient_id) VALUES (2, 2)");
    let mut events = events(&rig, "carer");
    assert_eq!(events.next(), Some(json!({"count": 0, "worst": null})));
    rig.send(&alarm("a", Asystole));
    rig.post_xml("other", "b", &ecgaware::write(&alarm("b", Nodal)));
    assert_eq!(events.next(), Some(json!({"count": 1, "worst": 3})));
    assert_eq!(rig.get_as("carer", "/").alarm_links(), [2]);
    rig.form_as("admin", "/alarms/1/close", "round=1");
    for path in ["/?closed", "/patients", "/patients?q=phone"] {
        let page = rig.get_as("carer", path);
        assert!(
            page.status == 200 && !page.body.contains("first phone"),
            "{path}"
        );
    }
    rig.form_as("carer", "/alarms/2/acknowledge", "round=1");
    assert_eq!(events.next(), Some(json!({"count": 0, "worst": null})));
}

#[test]
fn an_alarm_posted_to_one_instance_is_an_event_on_another() {
    let mut rig = Rig::new();
    let mut events = events(&rig, "admin");
    events.next();
    let twin = rig.twin(Settings::default());
    let first = std::mem::replace(&mut rig.server, twin);
    rig.send(&alarm("a", Asystole));
    assert_eq!(events.next(), Some(json!({"count": 1, "worst": 1})));
    first.shutdown();
    assert_eq!(events.next(), None);
}

#[test]
fn events_end_with_the_session_or_the_database() {
    for sql in [
        "DELETE FROM sessions",
        "ALTER TABLE board_changes RENAME TO gone",
    ] {
        let rig = Rig::new();
        let mut events = events(&rig, "admin");
        assert!(events.next().is_some());
        rig.database().run(sql);
        assert_eq!(events.next(), None);
    }
}
