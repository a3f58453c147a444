//! The contract with the phones.

use std::{io::Write, net::Shutdown, thread};

use sinode_ecg::Rhythm::{Asystole, VentricularFibrillation};

use crate::rig::{Reply, Rig, TOKEN, alarm};

const BARE_ALARM: &str = "<ECGStudy alarm='true'/>";
const AUTH: &str = "Authorization: Bearer the-first-phones-token";
const KEY: &str = "Idempotency-Key: a";
const XML: &str = "Content-Type: application/xml";
const JSON: &str = "Content-Type: application/json";

#[test]
fn a_study_sent_many_times_at_once_is_acknowledged_each_time_and_stored_once() {
    let rig = Rig::new();
    let study = alarm("a \"1\"", Asystole);
    let replies = thread::scope(|scope| {
        [(); 6]
            .map(|()| scope.spawn(|| rig.send(&study)))
            .map(|t| t.join().unwrap())
    });
    assert!(replies.iter().all(|reply| reply.json()["id"] == "a \"1\""));
    let mut statuses = replies.map(|reply| reply.status);
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 200, 200, 200, 200, 201]);
    assert_eq!((rig.studies(), rig.get("/").alarm_links()), (1, vec![1]));
}

#[test]
fn an_id_reused_for_other_content_keeps_the_first_and_says_so() {
    let rig = Rig::new();
    rig.send(&alarm("a", Asystole));
    let reply = rig.send(&alarm("a", VentricularFibrillation));
    assert_eq!(reply.status, 200);
    reply.assert_shows(&["the first is kept"]);
    rig.get("/alarms/1/xml").assert_shows(&["ASYS"]);
}

#[test]
fn one_devices_id_never_swallows_or_joins_anothers_alarm() {
    let rig = Rig::new();
    rig.center
        .register_device("second phone", "second-token")
        .unwrap();
    assert_eq!(
        [TOKEN, "second-token"].map(|token| rig.post_xml(token, "a", BARE_ALARM).status),
        [201, 201]
    );
    assert_eq!(rig.get("/").alarm_links(), [2, 1]);
}

#[test]
fn a_bad_post_is_told_why_and_is_neither_stored_nor_acknowledged() {
    let rig = Rig::new();
    let too_long = " ".repeat((8 << 20) + 1);
    let too_deep = "<ECGStudy>".repeat(40);
    let cases: [(&[&str], &str, u16, &str); 10] = [
        (&[KEY, XML], BARE_ALARM, 401, "Bearer"),
        (
            &["Authorization: Bearer wrong", KEY, XML],
            BARE_ALARM,
            401,
            "no device",
        ),
        (&[AUTH, XML], BARE_ALARM, 400, "Idempotency-Key"),
        (&[AUTH, KEY, JSON], BARE_ALARM, 415, "application/xml"),
        (
            &[AUTH, KEY, XML, "Content-Encoding: gzip"],
            BARE_ALARM,
            415,
            "compressed",
        ),
        (&[AUTH, KEY, XML], "", 400, "empty"),
        (
            &[AUTH, KEY, XML],
            "<ECGStudy alarm='true'>",
            400,
            "cut short",
        ),
        (&[AUTH, KEY, XML], "<html/>", 400, "ECGStudy"),
        (&[AUTH, KEY, XML], &too_deep, 413, "nesting"),
        (&[AUTH, KEY, XML], &too_long, 413, "8388608"),
    ];
    for (headers, body, status, cause) in cases {
        let reply = rig.post("/v1/studies", headers, body);
        assert_eq!(
            (reply.status, reply.json().get("id")),
            (status, None),
            "{cause}"
        );
        assert!(
            reply.json()["message"].as_str().unwrap().contains(cause),
            "{}",
            reply.body
        );
    }
    assert_eq!(rig.get("/v1/studies").json()["error"], "method_not_allowed");
    assert_eq!(rig.post("/v1/study", &[], "").json()["error"], "not_found");
    // All that is stored is the center's own alarm about them.
    assert_eq!(rig.studies(), 1);
    rig.get("/")
        .assert_shows(&["message refused", "may have been an alarm"]);
}

#[test]
fn a_post_that_breaks_off_does_not_use_up_its_id() {
    let rig = Rig::new();
    let mut stream = rig.begin("POST /v1/studies", &[AUTH, KEY, XML, "Content-Length: 500"]);
    stream.write_all(BARE_ALARM.as_bytes()).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(Reply::read(stream).status, 408);
    assert_eq!(rig.post_xml(TOKEN, "a", BARE_ALARM).status, 201);
}

#[test]
fn a_study_that_cannot_be_stored_whole_is_not_acknowledged_and_can_be_sent_again() {
    let rig = Rig::new();
    let fault = "ALTER TABLE alarm_messages RENAME TO gone";
    rig.database().run(fault);
    let reply = rig.post_xml(TOKEN, "a", BARE_ALARM);
    assert_eq!(
        (reply.status, reply.json().get("id"), rig.studies()),
        (503, None, 0)
    );
    rig.database()
        .run("ALTER TABLE gone RENAME TO alarm_messages");
    assert_eq!(rig.post_xml(TOKEN, "a", BARE_ALARM).status, 201);
}

#[test]
fn only_the_latest_heartbeat_of_a_known_device_is_kept() {
    let rig = Rig::new();
    let beat = |headers: &[&str], json| rig.post("/v1/heartbeats", headers, json).status;
    assert_eq!(beat(&[AUTH, JSON], r#"{"queued":1}"#), 200);
    assert_eq!(beat(&[AUTH, JSON], r#"{"queued":2}"#), 200);
    assert_eq!(beat(&[JSON], r#"{"queued":3}"#), 401);
    assert_eq!(beat(&[AUTH, JSON], "[4]"), 400);
    let sql = "SELECT string_agg(json, ',') FROM heartbeats";
    let kept: String = rig.database().text(sql);
    assert_eq!(kept, r#"{"queued":2}"#);
}

#[test]
fn a_body_of_no_declared_length_is_limited_too() {
    let rig = Rig::new();
    let mut stream = rig.begin(
        "POST /v1/heartbeats",
        &[AUTH, JSON, "Transfer-Encoding: chunked"],
    );
    write!(stream, "10002\r\n{{{}}}\r\n0\r\n\r\n", " ".repeat(0x10000)).unwrap();
    assert_eq!(Reply::read(stream).status, 413);
}
