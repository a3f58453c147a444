//! Ctrl-C and SIGTERM stop each command cleanly.

use std::{
    fs::{self, File},
    process::{Command, Stdio},
};

use sinode_sensors::{Heart, Segment, SyntheticPatient};

use crate::support::{Folder, Running, each, first};

/// Sends a signal, and gives the exit status.
pub fn stop(running: &mut Running, signal: &str) -> Option<i32> {
    let kill = format!("kill -{signal} {}", running.child.id());
    let sent = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(sent.success());
    running.child.wait().unwrap().code()
}

#[test]
fn an_interrupted_monitor_finishes_its_session_and_keeps_its_alarm() {
    let folder = Folder::new();
    let script = [
        Segment::seconds(Heart::Sinus { bpm: 72.0 }, 14.0),
        Segment::seconds(Heart::VentricularTachycardia { bpm: 170.0 }, 600.0),
    ];
    let microvolts: Vec<_> = SyntheticPatient::new(&script, 130.0, 1).unwrap().collect();
    folder.record("long.hea", 130.0, &microvolts);
    let mut running =
        Running::start(&mut folder.command("monitor --replay long --speed 20 --db m.db"));
    running.wait_for("ALARM VT");
    assert_eq!(stop(&mut running, "INT"), Some(0));
    running.wait_for("was stopped");

    let history = folder.history();
    assert_eq!(each(&history["sessions"], "finished"), [true]);
    assert_eq!(first(&history["alarms"], "VT")["delivered"], false);
    let stored_s = history["sessions"][0]["duration_s"].as_f64().unwrap();
    let raised_s = history["alarms"][0]["raised_s"].as_f64().unwrap();
    assert!((raised_s..600.0).contains(&stored_s), "{stored_s}");
}

#[test]
fn an_interrupted_analysis_fails_and_leaves_no_partial_output() {
    let folder = Folder::new();
    fs::write(folder.path("week.hea"), "week 1 250\nweek.dat 16\n").unwrap();
    let sparse = File::create(folder.path("week.dat")).unwrap();
    sparse.set_len(7 * 86_400 * 250 * 2).unwrap();
    let mut command = folder.command("analyze sinus week --out results");
    let mut running = Running::start(command.stderr(Stdio::null()));
    running.wait_for("sinus: lead");
    assert_eq!(stop(&mut running, "INT"), Some(1));
    let written = fs::read_dir(folder.path("results")).unwrap();
    let mut names: Vec<_> = written.map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["sinus.beats", "sinus.json", "sinus.waves"]);
}

#[test]
fn an_interrupted_conversion_leaves_no_file() {
    let folder = Folder::new();
    fs::write(folder.path("hours.hea"), "hours 1 250\nhours.dat 16\n").unwrap();
    let sparse = File::create(folder.path("hours.dat")).unwrap();
    sparse.set_len(4 * 3600 * 250 * 2).unwrap();
    fs::create_dir(folder.path("out")).unwrap();
    let mut command = folder.command("convert hours out/hours.csv");
    let mut running = Running::start(command.stderr(Stdio::null()));
    let files = || fs::read_dir(folder.path("out")).unwrap().count();
    while files() == 0 {
        assert_eq!(running.child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!((stop(&mut running, "INT"), files()), (Some(1), 0));
}

#[test]
fn an_interrupted_demo_removes_its_files() {
    let folder = Folder::new();
    let temporary = folder.path("temporary");
    fs::create_dir(&temporary).unwrap();
    let mut running = Running::start(folder.command("demo").env("TMPDIR", &temporary));
    running.wait_for("connected");
    assert_eq!(stop(&mut running, "INT"), Some(0));
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 0);
}

#[test]
fn a_center_stops_on_sigterm_and_has_its_alarms_when_it_is_back() {
    let folder = Folder::new();
    let mut center = folder.center();
    let url = &center.url;
    let replay = format!("monitor --replay vt-vf --speed max --db m.db --center {url}");
    folder.run(&replay).ok();
    assert_eq!(stop(&mut center.running, "TERM"), Some(0));
    assert_eq!(folder.center().alarms().len(), folder.alarm_count(true));
}
