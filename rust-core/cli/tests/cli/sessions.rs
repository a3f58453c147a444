//! What can be done with stored sessions: `history`, `export`, `erase` and the quota.

use std::fs;

use jiff::Timestamp;
use serde_json::{Value, json};
use sinode_ecg::{Alarm, Answer, Cause, RiskGroup, Span, TechnicalFault};
use sinode_formats::{
    Recording,
    wfdb::{self, Annotations},
};
use sinode_sensors::{Heart, Segment, SyntheticPatient};
use sinode_store::{CycleRecord, NewSession, RaisedAlarm, Store};

use crate::support::{FIBRILLATION, Folder, Run, each, first};

const REPLAY: &str = "monitor --replay vt-vf --speed max --db m.db";
const EXPORT: &str = "export --db m.db --session 1 out.hea";

fn samples(folder: &Folder, header: &str) -> Vec<f32> {
    let reader = Recording::open(folder.path(header))
        .unwrap()
        .read_lead(None);
    reader.unwrap().flat_map(Result::unwrap).collect()
}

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
fn an_exported_session_holds_its_signal_beats_and_rhythms() {
    let folder = Folder::new();
    folder.run(REPLAY).ok();
    folder.run(EXPORT).ok();
    let store = Store::open_to_read(folder.path("m.db")).unwrap();
    let session = store.sessions().unwrap()[0].id;
    let span = Span {
        start_s: 0.0,
        end_s: 100.0,
    };
    let stored = store.signal(session, span).unwrap().into_iter();
    let stored: Vec<_> = stored.flat_map(|strip| strip.microvolts).collect();
    assert_eq!(samples(&folder, "out.hea"), stored);

    let list = Annotations::read(folder.path("out.beats")).unwrap().list;
    let beats = list
        .iter()
        .filter(|a| !"+[]~".contains(a.symbol().unwrap()));
    assert_eq!(beats.count() as u64, store.beat_count(session).unwrap());
    assert!(list.iter().any(|mark| mark.text == "(VT"));
    let alarms = &folder.run("analyze out.hea --json").json()["alarms"];
    assert_eq!(first(alarms, FIBRILLATION)["risk_group"], 1);
    #[cfg(unix)]
    for name in ["out.hea", "out.dat", "out.beats"] {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(fs::metadata(folder.path(name)).unwrap().mode() & 0o077, 0);
    }
}

#[test]
fn an_export_of_hours_keeps_every_sample_and_gap_in_its_place() {
    let folder = Folder::new();
    let mut store = Store::open(folder.path("m.db")).unwrap();
    let session = store
        .begin_session(&NewSession::new(Timestamp::now()))
        .unwrap();
    // One strip lies across the first hour's end, and one in the third hour.
    let strips = [3595.0, 7300.0].map(|start_s| sinode_ecg::Strip {
        start_s,
        rate_hz: 130.0,
        microvolts: Vec::from_iter((0..1300_i16).map(f32::from)),
    });
    let mut cycle = CycleRecord::default();
    (cycle.signal, cycle.end_s) = (strips.to_vec(), 7310.0);
    store.record(session, &cycle).unwrap();
    folder.run(EXPORT).ok();
    let exported = samples(&folder, "out.hea");
    assert_eq!(exported.len(), 7310 * 130);
    assert_eq!(exported.iter().filter(|s| !s.is_nan()).count(), 2600);
    for strip in strips {
        let first = strip.start_s as usize * 130;
        assert_eq!(exported[first..first + 1300], strip.microvolts);
    }
}

#[test]
fn an_export_that_cannot_be_made_replaces_and_leaves_nothing() {
    let folder = Folder::new();
    folder.run(EXPORT).fails(1, &["does not exist"]);
    folder.run(REPLAY).ok();
    fs::write(folder.path("out.dat"), "someone's").unwrap();
    folder.run(EXPORT).fails(1, &["out.dat", "already exists"]);
    assert_eq!(fs::read(folder.path("out.dat")).unwrap(), b"someone's");
    assert!(!folder.path("out.hea").exists());
    let export = |rest: &str| folder.run(&format!("export --db m.db --session {rest}"));
    export("2 other.hea").fails(1, &["no session 2", "sinode history"]);
    export("1 absent/other.hea").fails(1, &["absent/other.hea"]);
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
    wfdb::write_record(&folder.path("long.hea"), "ECG", 130.0, &microvolts).unwrap();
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
