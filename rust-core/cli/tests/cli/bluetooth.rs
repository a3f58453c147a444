//! `scan` and `monitor --sensor`, through btleplug itself and a stand-in BlueZ.

use std::{
    fs::{self, File},
    process::{Command, Stdio},
};

use serde_json::Value;
use sinode_sensors::{Heart, Scenario, Segment, SimulatedH10, SyntheticPatient};

use crate::{
    bluez::{ADDRESS, Bluez, Bus, NAME},
    stopping::stop,
    support::{Folder, Run, Running, each, first},
};

const CALLS: [&str; 2] = ["scan --timeout 0", "monitor --sensor 1A2B3C4D --db m.db"];

/// A sensor on a patient whose VT begins after `sinus_s`.
fn strap(sinus_s: f64) -> SimulatedH10 {
    let script = [
        Segment::seconds(Heart::Sinus { bpm: 72.0 }, sinus_s),
        Segment::seconds(Heart::VentricularTachycardia { bpm: 170.0 }, 600.0),
    ];
    SimulatedH10::new(SyntheticPatient::new(&script, 250.0, 1).unwrap(), 250.0, 1).unwrap()
}

fn on(bus: &Bus, folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(arguments);
    command.env("DBUS_SYSTEM_BUS_ADDRESS", &bus.address);
    command
}

fn monitor(bus: &Bus, folder: &Folder, sensor: &str) -> Running {
    let mut command = on(bus, folder, "monitor --db m.db --sensor");
    let warnings = File::create(folder.path("warnings")).unwrap();
    Running::start(command.arg(sensor).stderr(warnings))
}

#[test]
fn scan_lists_the_sensors_that_are_heard_nearest_first() {
    let Some(bus) = Bus::start() else { return };
    let (folder, _bluez) = (Folder::new(), Bluez::start(&bus, strap(60.0)));
    let run = Run::of(&mut on(&bus, &folder, "scan --timeout 0.3"));
    let lines: Vec<_> = run.ok().lines().collect();
    assert!(lines[0].starts_with(NAME) && lines[0].ends_with(&format!("{ADDRESS}  -58 dBm")));
    assert!(lines[1].starts_with("Movesense 1746"));
    assert!(
        lines[3].contains("1 other device") && lines.len() == 4,
        "{run:#?}"
    );

    let run = Run::of(&mut on(&bus, &folder, "scan --timeout 0 --all"));
    assert!(run.ok().starts_with("Kettle") && !run.out.contains('\x1b'));
    let run = Run::of(&mut on(&bus, &folder, "scan --timeout 0 --json"));
    let nearest: Value = serde_json::from_str(run.ok().lines().next().unwrap()).unwrap();
    assert!(nearest["name"] == NAME && nearest["rssi_dbm"] == -58);
}

#[test]
fn each_lack_of_bluetooth_is_one_line_and_begins_no_session() {
    let folder = Folder::new();
    for call in CALLS {
        folder.run(call).fails(1, &["Bluetooth", "D-Bus"]);
    }
    let Some(bus) = Bus::start() else { return };
    let all_fail = |words: &str| {
        for call in CALLS {
            Run::of(&mut on(&bus, &folder, call)).fails(1, &[words]);
        }
    };
    all_fail("BlueZ is not running");
    let bluez = Bluez::start(&bus, strap(60.0));
    bluez.service().is_powered = false;
    all_fail("Bluetooth is off");
    assert!(!bluez.service().is_powered);
    bluez.service().has_adapter = false;
    all_fail("has no Bluetooth adapter");
    assert!(!folder.path("m.db").exists());
}

#[test]
fn part_of_a_name_or_a_sensor_that_is_only_remembered_is_not_found() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(60.0)));
    for name in ["Polar H10", "H10", "1A2B", "0FF0FF00"] {
        let mut command = on(&bus, &folder, "monitor --db m.db --search 0.3 --sensor");
        Run::of(command.arg(name)).fails(1, &[name, "not found", NAME]);
    }
    assert!(!bluez.service().is_connected() && !folder.path("m.db").exists());
}

#[test]
fn a_monitor_outlasts_a_dropped_link_and_its_alarm_reaches_the_center() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(20.0)));
    let center = folder.center();
    let call = format!("monitor --db m.db --center {} --sensor", center.url);
    let mut running = Running::start(on(&bus, &folder, &call).arg(NAME).stderr(Stdio::null()));
    running.wait_for("receiving ECG");
    {
        let mut service = bluez.service();
        service.drop_link();
        service.address = "00:00:5E:00:53:99";
    }
    running.wait_for("no signal from the sensor");
    running.wait_for("the sensor is back");
    running.wait_for("ALARM VT");
    running.wait_for("acknowledged the VT");
    bluez.service().written.clear();
    assert_eq!(stop(&mut running, "INT"), Some(0));

    // A stream that is not ended runs the sensor's battery flat.
    assert!(bluez.service().written.contains(&vec![0x03, 0x00]));
    assert!(!bluez.service().is_connected());
    let history = folder.history();
    assert_eq!(each(&history["sessions"], "finished"), [true]);
    assert_eq!(first(&history["alarms"], "VT")["delivered"], true);
    assert!(center.alarms().iter().any(|(_, study)| study.alarm));
}

#[test]
fn a_monitor_outlasts_bluetooth_being_turned_off() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(600.0)));
    let mut running = monitor(&bus, &folder, &ADDRESS.to_lowercase());
    running.wait_for("receiving ECG");
    bluez.service().is_powered = false;
    bluez.service().drop_link();
    folder.wait_for_text("warnings", "Bluetooth is off");
    bluez.service().is_powered = true;
    running.wait_for("the sensor is back");
}

#[test]
fn a_monitor_outlasts_a_restart_of_bluez_that_tells_it_nothing() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(600.0)));
    let mut running = monitor(&bus, &folder, NAME);
    running.wait_for("receiving ECG");
    drop(bluez);
    running.wait_for("no signal from the sensor");
    let _bluez = Bluez::start(&bus, strap(600.0));
    running.wait_for("the sensor is back");
}

#[test]
fn a_sensor_left_streaming_by_a_killed_monitor_is_taken_over() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(600.0)));
    monitor(&bus, &folder, NAME).wait_for("receiving ECG");
    assert!(bluez.service().is_connected());
    monitor(&bus, &folder, "1a2b3c4d").wait_for("receiving ECG");
    assert_eq!(fs::read_to_string(folder.path("warnings")).unwrap(), "");
}

#[test]
fn a_sensor_that_wants_pairing_is_told_of_and_used_once_it_is_paired() {
    let Some(bus) = Bus::start() else { return };
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap(600.0)));
    bluez.service().wants_pairing = true;
    let mut running = monitor(&bus, &folder, NAME);
    folder.wait_for_text("warnings", "pair it");
    bluez.service().wants_pairing = false;
    running.wait_for("the sensor is back");
}

#[test]
fn a_strap_with_only_heart_rate_is_refused_by_name_and_let_go() {
    let Some(bus) = Bus::start() else { return };
    let scenario: Scenario = "sensor = 'heart_rate_only'".parse().unwrap();
    let strap = scenario.build(std::iter::repeat(0.0), 250.0, 1).unwrap();
    let (folder, bluez) = (Folder::new(), Bluez::start(&bus, strap));
    let mut running = monitor(&bus, &folder, NAME);
    folder.wait_for_text("warnings", &format!("error: {NAME}"));
    assert_eq!(running.child.wait().unwrap().code(), Some(1));
    assert!(!bluez.service().is_connected());
}
