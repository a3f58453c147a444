//! Health, metrics and the description of the routes.

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use serde_json::json;
use sinode_center::Settings;
use sinode_ecg::Rhythm::Asystole;

use crate::rig::{Reply, Rig, TOKEN, alarm};

fn anonymous(rig: &Rig, path: &str) -> Reply {
    rig.request(&format!("GET {path}"), &["Host: localhost"], "")
}

/// Waits until `/healthz` says so.
#[track_caller]
fn await_health(rig: &Rig, status: u16, database: bool) -> Reply {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        let reply = anonymous(rig, "/healthz");
        if reply.status == status && reply.json()["database"] == database {
            return reply;
        }
        assert!(Instant::now() < deadline, "{}", reply.body);
        thread::sleep(Duration::from_millis(100));
    }
}

#[test]
fn health_fails_while_the_database_cannot_be_written() {
    let rig = Rig::new();
    await_health(&rig, 200, true);
    rig.database().run("ALTER TABLE health RENAME TO gone");
    assert_eq!(await_health(&rig, 503, false).json()["healthy"], false);
    rig.database().run("ALTER TABLE gone RENAME TO health");
    await_health(&rig, 200, true);
}

#[test]
fn health_fails_while_a_worker_keeps_failing() {
    let rig = Rig::new();
    rig.database().run("ALTER TABLE alarms RENAME TO gone");
    let state = await_health(&rig, 503, true).json();
    let worker = state["failing_workers"][0].as_str().unwrap();
    let metrics = rig.get("/metrics");
    let failures = format!("sinode_worker_failures_total{{worker=\"{worker}\"}} ");
    metrics.assert_shows(&["sinode_database_up 0\n", &failures]);
    assert!(!metrics.body.contains(&format!("{failures}0\n")));
    rig.database().run("ALTER TABLE gone RENAME TO alarms");
    await_health(&rig, 200, true);
}

#[test]
fn metrics_need_their_token_or_an_administrator() {
    let mut settings = Settings::default();
    settings.metrics_token = Some("scraper".to_owned().into());
    let rig = Rig::with(tempfile::tempdir().unwrap(), settings);
    rig.center.register_device("first phone", TOKEN).unwrap();
    rig.sign_in("nurse", "clinician");
    let bearing = |token| {
        let header = format!("Authorization: Bearer {token}");
        rig.request("GET /metrics", &[&header], "").status
    };
    assert_eq!(["scraper", TOKEN, ""].map(bearing), [200, 401, 401]);
    let as_user = |user| rig.get_as(user, "/metrics").status;
    assert_eq!(["admin", "nurse", "nobody"].map(as_user), [200, 403, 401]);
}

#[test]
fn metrics_count_alarms_and_requests_and_repeat_no_path() {
    let rig = Rig::new();
    for id in ["a", "b", "c", "a"] {
        rig.send(&alarm(id, Asystole));
    }
    rig.database().run(
        "UPDATE alarms SET acknowledged_at = 1 WHERE first_key <> 'a';
         UPDATE alarms SET closed_at = 1 WHERE first_key = 'c'",
    );
    rig.get("/Jane-Doe");
    anonymous(&rig, "/invitation/Jane-Doe");
    let metrics = rig.get("/metrics");
    metrics.assert_shows(&[
        "sinode_database_up 1\n",
        "sinode_notifications_waiting 0\n",
        "sinode_recordings_waiting 0\n",
        "sinode_alarms_open{group=\"1\"} 2\n",
        "sinode_alarms_open{group=\"2\"} 0\n",
        "sinode_alarms_unacknowledged{group=\"1\"} 1\n",
        "_count{method=\"POST\",route=\"/v1/studies\",status=\"201\"} 3\n",
        "_bucket{method=\"POST\",route=\"/v1/studies\",status=\"200\",le=\"+Inf\"} 1\n",
        "_count{method=\"other\",route=\"other\",status=\"404\"} 1\n",
        "route=\"/invitation/{",
    ]);
    assert!(!metrics.body.contains("Jane"));
}

#[test]
fn the_description_is_valid_openapi_and_real_replies_fit_it() {
    let rig = Rig::new();
    let description = anonymous(&rig, "/openapi.json").json();
    let security =
        |path: &str, method: &str| description["paths"][path][method]["security"].clone();
    assert_eq!(
        security("/v1/studies", "post"),
        json!([{ "deviceToken": [] }])
    );
    assert_eq!(security("/", "get"), json!([{ "session": [] }]));
    let Some(mut python) = sinode_testkit::python("openapi_spec_validator") else {
        return;
    };
    let token = format!("Authorization: Bearer {TOKEN}");
    let heartbeat = rig.post(
        "/v1/heartbeats",
        &[&token, "Content-Type: application/json"],
        "{}",
    );
    let samples = json!({
        "Acknowledgement": rig.send(&alarm("a", Asystole)).json(),
        "Refusal": rig.post_xml("wrong", "a", "").json(),
        "HeartbeatReply": heartbeat.json(),
        "Health": anonymous(&rig, "/healthz").json(),
        "Patient": sinode_ecg::Patient::default(),
        "Context": sinode_ecg::Context::default(),
    });
    let file = rig.folder.path().join("description.json");
    fs::write(&file, json!([description, samples]).to_string()).unwrap();
    let check = "import json, sys, jsonschema, openapi_spec_validator
description, samples = json.load(open(sys.argv[1]))
openapi_spec_validator.validate(description)
for name, sample in samples.items():
    schema = description['components']['schemas'][name]
    jsonschema.validate(sample, schema)
    assert sample.keys() == schema['properties'].keys(), name";
    let output = python.args(["-c", check]).arg(file).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
