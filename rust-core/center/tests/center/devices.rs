//! A device's heartbeat in words, and live signal on request.

use std::time::Duration;

use sinode_center::Error;
use sinode_ecg::Rhythm::Asystole;
use sinode_formats::ecgaware::{Purpose, Study};

use crate::rig::{Reply, Rig, TOKEN, alarm};

const HOUR: Duration = Duration::from_secs(3600);

/// Whether the reply asks for live signal.
fn beat(rig: &Rig, token: &str, json: &str) -> bool {
    let token = format!("Authorization: Bearer {token}");
    let reply = rig.post(
        "/v1/heartbeats",
        &[&token, "Content-Type: application/json"],
        json,
    );
    reply.json()["stream"].as_bool().unwrap()
}

fn press(rig: &Rig, host: &str, device: u32, form: &str) -> Reply {
    let length = format!("Content-Length: {}", form.len());
    let headers = [
        host,
        "Content-Type: application/x-www-form-urlencoded",
        &length,
    ];
    rig.request(&format!("POST /devices/{device}/stream"), &headers, form)
}

fn form_key(rig: &Rig) -> String {
    let page = rig.get("/devices/1").body;
    page.split_once("name=\"key\" value=\"").unwrap().1[..64].into()
}

#[test]
fn the_latest_heartbeat_is_put_in_words_and_a_strange_field_costs_no_other() {
    let rig = Rig::new();
    rig.send(&alarm("a", Asystole));
    let json = r#"{"sensor": "lost", "signal": "unreadable", "battery_percent": 9, "queued": 2,
        "heart_rate_bpm": "fast", "context": 1, "faults": ["BATTERY_LOW", "<NEW>"]}"#;
    beat(&rig, TOKEN, json);
    for path in ["/devices", "/devices/1", "/alarms/1"] {
        let page = rig.get(path);
        page.assert_shows(&["Lost;", "Unreadable:", "9 %", "2 messages"]);
        page.assert_shows(&["sensor battery low", "&lt;NEW&gt;"]);
        assert!(!page.body.contains("Overdue"));
    }
    let sql = "UPDATE heartbeats SET received_at = received_at - 600000";
    rig.database().run(sql);
    rig.get("/devices/1").assert_shows(&["Overdue"]);
    beat(&rig, TOKEN, r#"{"ended": true}"#);
    rig.get("/devices/1")
        .assert_shows(&["Monitoring has ended"]);
}

#[test]
fn only_the_device_that_is_asked_streams_and_only_while_the_request_holds() {
    let rig = Rig::new();
    rig.center.register_device("second", "other").unwrap();
    let ask = |length| rig.center.request_streaming("first phone", length).unwrap();
    assert!(!beat(&rig, TOKEN, "{}"));
    ask(Duration::MAX);
    assert!(beat(&rig, TOKEN, "{}") && !beat(&rig, "other", "{}"));
    rig.get("/devices/1").assert_shows(&["Stop live ECG"]);
    ask(Duration::ZERO);
    assert!(!beat(&rig, TOKEN, "{}"));

    ask(HOUR);
    let sql = "UPDATE devices SET stream_until = stream_until - 3600001";
    rig.database().run(sql);
    assert!(!beat(&rig, TOKEN, "{}"));
    let unknown = rig.center.request_streaming("third", HOUR);
    assert!(matches!(unknown, Err(Error::UnknownDevice)));
}

#[test]
fn the_button_starts_and_stops_streaming_and_leads_back_to_its_page() {
    let rig = Rig::new();
    let (host, key) = ("Host: localhost", form_key(&rig));
    let reply = press(&rig, host, 1, &format!("key={key}&stream=true&alarm=7"));
    assert!(reply.status == 303 && reply.head.contains("location: /alarms/7#live"));
    assert!(beat(&rig, TOKEN, "{}"));
    press(&rig, host, 1, &format!("key={key}&stream=false"));
    assert!(!beat(&rig, TOKEN, "{}"));
    let unknown = press(&rig, host, 2, &format!("key={key}&stream=true"));
    assert_eq!(unknown.status, 404);
}

#[test]
fn a_form_that_is_not_from_this_centers_page_changes_nothing() {
    let rig = Rig::new();
    for (host, form) in [
        ("Host: localhost", "stream=true".to_owned()),
        (
            "Host: localhost",
            format!("key={}&stream=true", form_key(&Rig::new())),
        ),
        (
            "Host: center.example",
            format!("key={}&stream=true", form_key(&rig)),
        ),
    ] {
        assert_eq!(press(&rig, host, 1, &form).status, 403);
    }
    assert_eq!(rig.get("/devices/1/stream?stream=true").status, 405);
    assert!(!beat(&rig, TOKEN, "{}"));
}

#[test]
fn the_latest_streamed_strip_is_shown_and_an_old_one_is_not_called_live() {
    let rig = Rig::new();
    let send = |id: &str, purpose, age_s: u64| {
        let mut record = alarm(id, Asystole).records.remove(0);
        record.report = Default::default();
        record.channels[0].lead = Some(id.into());
        record.session.started_at = Some(jiff::Timestamp::now() - Duration::from_secs(66 + age_s));
        rig.send(&Study::with_purpose(id, purpose, record));
    };
    send("Delayed", Purpose::Stream, 600);
    rig.get("/devices/1")
        .assert_shows(&["Delayed", "Old signal"]);
    send("Fresh", Purpose::Stream, 0);
    send("Uploaded", Purpose::Upload, 0);
    let page = rig.get("/devices/1").body;
    assert!(page.contains("Fresh") && !page.contains("Old signal") && !page.contains("Uploaded"));
    assert_eq!(rig.get("/").alarm_links(), [0; 0]);
}
