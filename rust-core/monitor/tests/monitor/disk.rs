//! A database that is damaged, taken, short of room or over its quota stops no alarm.

use std::fs;

use sinode_ecg::Cause;
use sinode_formats::ecgaware;
use sinode_monitor::{Event, Fault, Monitor, MonitorError};
use sinode_store::ErrorKind;

use crate::{
    mock::{Mock, Post},
    rig::{ALWAYS, INTO_VF, PATIENCE, Rig, SINUS, play},
};

fn storage_faults(rig: &Rig) -> Vec<ErrorKind> {
    rig.events(|event| match event {
        Event::Fault(Fault::Storage(error)) => Some(error.kind()),
        _ => None,
    })
}

fn episode_alarm_ids(rig: &Rig) -> Vec<String> {
    let alarms = rig.alarms().into_iter();
    let alarms = alarms.filter(|raised| matches!(raised.alarm.cause, Cause::Episode { .. }));
    let ids: Vec<_> = alarms.map(|raised| raised.id).collect();
    assert!(!ids.is_empty());
    ids
}

#[test]
fn a_database_damaged_before_the_start_is_told_and_old_and_new_alarms_are_sent() {
    let (rig, mock) = (Rig::with_queued(&["VT"]), Mock::up(Post::acknowledge));
    let mut bytes = fs::read(rig.database()).unwrap();
    // The count of free pages, in the header.
    bytes[36..40].fill(0x01);
    fs::write(rig.database(), &bytes).unwrap();
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    play(&monitor, INTO_VF);
    assert_eq!(monitor.stop(PATIENCE).unwrap().fault, None);

    assert_eq!(storage_faults(&rig), [ErrorKind::SetAside]);
    assert!(fs::read(rig.database().with_extension("damaged-1")).unwrap() == bytes);
    let mut alarms = episode_alarm_ids(&rig).into_iter().chain(["VT".into()]);
    assert!(alarms.all(|id| mock.ids().contains(&id)));
}

#[test]
fn a_database_destroyed_in_mid_session_is_replaced_and_unsent_alarms_come_from_memory() {
    for is_deleted in [false, true] {
        let rig = Rig::new();
        let monitor = rig.start(|_| {});
        play(&monitor, INTO_VF);
        let ids = episode_alarm_ids(&rig);
        for path in [rig.database(), rig.database().with_file_name("db-wal")] {
            let length = fs::metadata(&path).unwrap().len() as usize;
            fs::write(&path, vec![0x55; length]).unwrap();
        }
        if is_deleted {
            fs::remove_file(rig.database()).unwrap();
        }
        let summary = monitor.stop(PATIENCE).unwrap();
        assert!(matches!(summary.fault, Some(Fault::Storage(_))));
        assert_eq!(
            (summary.lost, storage_faults(&rig)),
            (vec![], vec![ErrorKind::SetAside])
        );
        let store = rig.store();
        assert!(ids.iter().all(|id| store.message(id).unwrap().is_some()));
        assert!(
            store
                .session(summary.session)
                .unwrap()
                .device
                .model
                .is_some()
        );
    }
}

/// It runs itself again under a limit on the size of files, at which writes fail as on a full disk.
#[cfg(unix)]
#[test]
fn with_the_disk_full_from_the_start_or_later_the_fault_is_told_and_alarms_are_sent() {
    use std::{env, process::Command, thread};
    if env::var_os("SINODE_TEST_DISK_IS_FULL").is_none() {
        for blocks in [0, 400] {
            let limit = format!(r#"trap '' XFSZ; ulimit -f {blocks}; exec "$0" --exact "$1""#);
            let mut shell = Command::new("sh");
            shell.args(["-c", &limit]).arg(env::current_exe().unwrap());
            shell.arg(thread::current().name().unwrap());
            let run = shell.env("SINODE_TEST_DISK_IS_FULL", "1").output().unwrap();
            let report = String::from_utf8_lossy(&run.stdout);
            assert!(report.contains("ok. 1 passed"), "{blocks}: {report}");
        }
        return;
    }
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    play(&monitor, &[(SINUS, 120.0), INTO_VF[1]]);
    let summary = monitor.stop(PATIENCE).unwrap();
    assert!(matches!(summary.fault, Some(Fault::Storage(_))));
    assert_eq!((summary.lost, storage_faults(&rig).len()), (vec![], 1));
    let sent = mock.ids();
    assert!(episode_alarm_ids(&rig).iter().all(|id| sent.contains(id)));
}

#[test]
fn a_second_monitor_is_refused_until_the_first_has_stopped() {
    let rig = Rig::new();
    let first = rig.start(|_| {});
    let second = Monitor::start(rig.config(), drop).err();
    assert!(matches!(second, Some(MonitorError::Store(error)) if error.kind() == ErrorKind::InUse));
    first.stop(PATIENCE).unwrap();
    assert!(rig.start(|_| {}).session() > first.session());
}

#[test]
fn a_disk_that_is_nearly_full_is_told_once_and_recording_goes_on() {
    let rig = Rig::new();
    let monitor = rig.start(|config| config.quota.low_disk_bytes = u64::MAX);
    play(&monitor, &[(SINUS, 150.0)]);
    assert_eq!(monitor.stop(PATIENCE).unwrap().fault, None);
    assert_eq!(storage_faults(&rig), [ErrorKind::Low]);
    let is_told = |raised: &sinode_store::RaisedAlarm| raised.alarm.cause.code() == "STORAGE_LOW";
    assert!(rig.alarms().iter().any(is_told));
}

#[test]
fn signal_over_the_quota_reaches_the_center_as_no_alarm_before_it_is_deleted() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let monitor = rig.start(|config| {
        config.center = Some(mock.center());
        (config.quota.max_bytes, config.quota.upload_first) = (Some(1), true);
    });
    play(&monitor, &[(SINUS, 700.0)]);
    let session = monitor.stop(PATIENCE).unwrap().session;
    assert!(storage_faults(&rig).contains(&ErrorKind::OverQuota));

    let bodies = mock
        .posts()
        .into_iter()
        .map(|post| String::from_utf8(post.body).unwrap());
    let studies = bodies.filter(|body| body.contains(r#"alarm="false""#));
    let studies = studies.map(|body| ecgaware::read(body.as_bytes()).unwrap().study);
    let channels = studies
        .flat_map(|study| study.records)
        .flat_map(|record| record.channels);
    let uploaded = channels
        .map(|channel| channel.strip.unwrap().microvolts.len())
        .max()
        .unwrap();
    let store = rig.store();
    let thinned_s = store.session(session).unwrap().thinned_s;
    assert!(thinned_s > 290.0 && (uploaded as f64 / 130.0 - thinned_s).abs() < 1.0);
    let left = store.signal(session, ALWAYS).unwrap();
    assert!((left.last().unwrap().start_s - thinned_s).abs() < 1e-6);
}
