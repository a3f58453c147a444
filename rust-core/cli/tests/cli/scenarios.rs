//! `monitor --scenario`: other sensors, and sensors with faults.

use std::fs;

use sinode_sensors::{Heart, Segment, SyntheticPatient};

use crate::support::{FIBRILLATION, Folder, Run, each, first};

fn replay(folder: &Folder, record: &str, scenario: &str) -> Run {
    fs::write(folder.path("s.toml"), scenario).unwrap();
    folder.run(&format!(
        "monitor --replay {record} --speed max --scenario s.toml --db m.db"
    ))
}

#[test]
fn a_movesense_of_either_dialect_raises_the_same_alarms() {
    for sensor in ["movesense", "movesense_sample_app"] {
        let folder = Folder::new();
        let run = replay(&folder, "vt-vf", &format!("sensor = '{sensor}'"));
        assert!(run.ok().contains("Movesense"), "{run:#?}");
        let alarms = &folder.history()["alarms"];
        assert_eq!(first(alarms, "VT")["risk_group"], 2);
        assert_eq!(first(alarms, FIBRILLATION)["risk_group"], 1);
    }
}

#[test]
fn a_lost_sensor_is_a_technical_alarm_that_clears_and_no_asystole() {
    let folder = Folder::new();
    let script = [Segment::seconds(Heart::Sinus { bpm: 72.0 }, 300.0)];
    let microvolts: Vec<_> = SyntheticPatient::new(&script, 130.0, 1).unwrap().collect();
    folder.record("long.hea", 130.0, &microvolts);
    let run = replay(
        &folder,
        "long",
        "event = [{ kind = 'out_of_range', at_s = 20, for_s = 120 }]",
    );
    assert_eq!(run.status, Some(0));
    for words in [
        "ALARM SENSOR_LOST",
        "the sensor is back",
        "CLEARED SENSOR_LOST",
    ] {
        assert!(run.out.contains(words), "{run:#?}");
    }
    assert!(run.err.lines().count() <= 2, "{run:#?}");
    assert_eq!(each(&folder.history()["alarms"], "fault"), ["SENSOR_LOST"]);
}

#[test]
fn a_strap_with_only_heart_rate_is_refused() {
    let run = replay(&Folder::new(), "sinus", "sensor = 'heart_rate_only'");
    run.fails(1, &["only a heart rate"]);
}

#[test]
fn a_replay_whose_sensor_never_sends_is_a_failure() {
    let run = replay(
        &Folder::new(),
        "sinus",
        "event = [{ kind = 'out_of_range' }]",
    );
    assert!(
        run.status == Some(1) && run.err.contains("no ECG came"),
        "{run:#?}"
    );
}

#[test]
fn a_wrong_scenario_is_one_line_with_its_place_and_begins_no_session() {
    let folder = Folder::new();
    replay(&folder, "sinus", "\nsensr = 'movesense'").fails(1, &["s.toml", "line 2", "sensr"]);
    let call = "monitor --replay sinus --db m.db --scenario";
    folder
        .run(&format!("{call} absent.toml"))
        .fails(1, &["--scenario absent.toml: no such file"]);
    folder.run(&format!("{call} .")).fails(1, &["regular file"]);
    assert!(!folder.path("m.db").exists());
}
