//! The patient's diary.

use std::fs;

use sinode_ecg::{Context, DiaryEntry};
use sinode_monitor::{Fault, MonitorError};

use crate::rig::{PATIENCE, Rig, SINUS, play};

fn entry(note: &str) -> DiaryEntry {
    DiaryEntry {
        at: "2026-07-01T08:55:00Z".parse().unwrap(),
        context: Context::default(),
        note: Some(note.into()),
    }
}

#[test]
fn the_diary_has_what_was_written_and_the_patients_own_alarm() {
    let rig = Rig::new();
    let monitor = rig.start(|_| {});
    monitor.add_diary(entry("stairs")).unwrap();
    let refused = monitor.add_diary(entry(&"x".repeat(2001)));
    assert!(matches!(refused, Err(MonitorError::Diary(_))));
    play(&monitor, &[(SINUS, 4.0)]);
    monitor.raise_alarm(vec!["dizzy".into()]).unwrap();
    let summary = monitor.stop(PATIENCE).unwrap();

    let [written, alarm] = rig
        .store()
        .diary(summary.session)
        .unwrap()
        .try_into()
        .unwrap();
    assert_eq!((written, summary.fault), (entry("stairs"), None));
    assert_eq!(alarm.context.symptoms, ["dizzy"]);
    assert!(matches!(
        monitor.add_diary(entry("")),
        Err(MonitorError::Stopped)
    ));
}

#[cfg(unix)]
#[test]
fn an_entry_made_while_the_database_cannot_be_written_is_stored_once_it_can() {
    let rig = Rig::new();
    let monitor = rig.start(|_| {});
    monitor.catch_up();
    fs::remove_file(rig.database()).unwrap();
    fs::create_dir(rig.database()).unwrap();
    monitor.add_diary(entry("faint")).unwrap();
    monitor.catch_up();
    assert!(matches!(rig.faults()[..], [Fault::Storage(_), ..]));

    fs::remove_dir(rig.database()).unwrap();
    let session = monitor.stop(PATIENCE).unwrap().session;
    assert_eq!(rig.store().diary(session).unwrap(), [entry("faint")]);
}
