//! What can be done with stored sessions: `history`, `erase` and the quota.

use std::fs;

use jiff::Timestamp;
use serde_json::{Value, json};
use sinode_ecg::{Alarm, Answer, Cause, RiskGroup, TechnicalFault};
use sinode_sensors::{Heart, Segment, SyntheticPatient};
use sinode_store::{NewSession, RaisedAlarm, Store};

use crate::support::{Folder, Run, each};

const REPLAY: &str = "monitor --replay vt-vf --speed max --db m.db";

#[test]
fn history_shows_alarms_of_every_kind_and_their_answers() {
    let folder = Folder::new();
    let mut store = Store::open(folder.path("m.db")).unwrap();
    let now = Timestamp::now();
    let session = store.begin_session(&NewSession::new(now)).unwrap();
    let fault = TechnicalFault::SensorLost;
    for (id, cause, time_s) in [
        ("a", Cause::Patient, 1.0),
        ("b", Cause::Technical { fault }, 2.0),
    ] {
        let alarm = Alarm {
            cause,
            risk_group: RiskGroup::try_from(2).unwrap(),
            onset_s: time_s,
            raised_s: time_s,
            evidence: "as told".into(),
        };
        let raised = RaisedAlarm::new(id.into(), session, alarm, now);
        store.add_alarm(&raised, b"message").unwrap();
    }
    store.set_answer("b", Answer::Fine, now).unwrap();

    let alarms = &folder.history()["alarms"];
    assert_eq!(each(alarms, "kind"), ["patient", "technical"]);
    assert_eq!(json!(each(alarms, "fault")), json!([null, "SENSOR_LOST"]));
    assert_eq!(json!(each(alarms, "answer")), json!([null, "fine"]));
    for alarm in alarms.as_array().unwrap() {
        assert_eq!(alarm.get("rhythm"), Some(&Value::Null));
        assert_eq!(alarm["risk_group"], 2);
    }
    let text = folder.run("history --db m.db");
    for words in ["PATIENT (", "SENSOR_LOST (", "answered \"I am fine\""] {
        assert!(text.ok().contains(words), "{text:#?}");
    }
}

#[test]
fn erasing_spares_unsent_alarms_unless_forced_and_leaves_no_trace() {
    let folder = Folder::new();
    folder.run(&format!("{REPLAY} --patient-name Zyxwvut")).ok();
    folder
        .run("monitor --replay sinus --speed max --db m.db")
        .ok();
    let has_name = || {
        fs::read(folder.path("m.db"))
            .unwrap()
            .windows(7)
            .any(|w| w == b"Zyxwvut")
    };
    let erase = "erase --db m.db --session 1";
    folder.run(erase).fails(1, &["sinode flush", "--force"]);
    assert!(has_name());
    folder.run(&format!("{erase} --force")).ok();
    let history = folder.history();
    assert_eq!(each(&history["sessions"], "id"), [2]);
    assert!(history["alarms"] == json!([]) && history["queued"] == 0 && !has_name());
    folder.run(erase).fails(1, &["no session 1"]);
}

#[test]
fn a_quota_deletes_old_normal_signal_and_upload_sends_it_first() {
    let folder = Folder::new();
    let script = [Segment::seconds(Heart::Sinus { bpm: 72.0 }, 1000.0)];
    let microvolts: Vec<_> = SyntheticPatient::new(&script, 130.0, 1).unwrap().collect();
    folder.record("long.hea", 130.0, &microvolts);
    // So small a quota cannot be met, which is a warning.
    let call = "monitor --replay long --speed max --quota 0.01";
    let run = folder.run(&format!("{call} --db m.db"));
    assert!(run.err.contains("quota"), "{run:#?}");
    assert!(
        folder.history()["sessions"][0]["thinned_s"]
            .as_f64()
            .unwrap()
            >= 299.0
    );

    let center = folder.center();
    let upload = format!("{call} --db n.db --upload --center {}", center.url);
    Run::of(&mut folder.command(&upload));
    let studies = center.studies();
    let records = studies.iter().flat_map(|(_, study)| &study.records);
    let mut strips = records.flat_map(|r| &r.channels).flat_map(|c| &c.strip);
    assert!(strips.any(|strip| strip.start_s < 1.0 && strip.end_s() > 250.0));
}
