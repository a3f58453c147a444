//! `sinode convert`, and the other commands on what it writes.

use std::fs;

use serde_json::{Value, json};
use sinode_ecg::Sex;
use sinode_formats::{Format, Lead, Recording};

use crate::support::{Folder, each, first, outputs};

/// The rhythm and times of each episode and alarm, and the beats.
fn findings(folder: &Folder, file: &str) -> Value {
    let all = folder.run(&format!("analyze {file} --json")).json();
    let fields = [
        "duration_s",
        "beat_counts",
        "episodes",
        "alarms",
        "unreadable",
    ];
    fields.map(|field| all[field].clone()).into()
}

fn replayed_alarms(folder: &Folder, file: &str) -> Value {
    let replay = format!("monitor --replay {file} --speed max --db {file}.db");
    folder.run(&replay).ok();
    let history = folder.run(&format!("history --db {file}.db --json")).json();
    assert_eq!(first(&history["alarms"], "VT")["risk_group"], 2);
    json!(["rhythm", "onset_s", "raised_s"].map(|field| each(&history["alarms"], field)))
}

#[test]
fn every_format_gives_the_same_findings_and_the_same_alarms() {
    let folder = Folder::new();
    let (found, raised) = (
        findings(&folder, "vt-vf"),
        replayed_alarms(&folder, "vt-vf"),
    );
    let encodings = ["ecgaware", "ecgml"].iter().flat_map(|to| {
        ["base64", "hex", "link"]
            .map(|e| (format!("{to}-{e}.xml"), format!("--to {to} --samples {e}")))
    });
    for (out, flags) in outputs().chain(encodings) {
        folder.run(&format!("convert vt-vf {out} {flags}")).done();
        assert_eq!(findings(&folder, &out), found, "{out}");
        if !flags.contains("--samples") {
            assert_eq!(replayed_alarms(&folder, &out), raised, "{out}");
        }
    }
}

#[test]
fn a_format_is_known_by_its_content_and_not_by_its_name() {
    let folder = Folder::new();
    folder.run("convert sinus edf.csv --to EDF").done();
    assert!(
        fs::read(folder.path("edf.csv"))
            .unwrap()
            .starts_with(b"0    ")
    );
    assert_eq!(findings(&folder, "edf.csv"), findings(&folder, "sinus"));
}

#[test]
fn an_old_output_is_replaced_but_no_file_of_the_input() {
    let folder = Folder::new();
    fs::write(folder.path("out.edf"), "old").unwrap();
    folder.run("convert sinus out.edf").done();
    assert_eq!(folder.samples("out.edf"), folder.samples("sinus"));

    // This header's signal file has another name than itself.
    fs::write(folder.path("alias.hea"), "alias 1 250\nvt-vf.dat 16\n").unwrap();
    let linked = folder.run("convert sinus linked.xml --to ecgml --samples link");
    let mut files = linked
        .done()
        .trim()
        .rsplit(": ")
        .next()
        .unwrap()
        .split(", ");
    let link = files.find(|&file| file != "linked.xml").unwrap();
    let before = folder.contents();
    for call in [
        "out.edf ./out.edf",
        "sinus.dat sinus.hea",
        "sinus sinus.dat --to csv",
        "alias vt-vf.hea",
        &format!("linked.xml {link} --to csv"),
    ] {
        let run = folder.run(&format!("convert {call}"));
        run.fails(1, &["the input", "another name"]);
        assert!(folder.contents() == before, "{call}");
    }
}

#[test]
fn results_do_not_replace_the_recording_that_they_are_of() {
    let folder = Folder::new();
    folder.run("convert sinus ecg.json").done();
    let before = folder.contents();
    let run = folder.run("analyze ecg.json --out .");
    run.fails(1, &["overwrite the input", "--out"]);
    assert!(folder.contents() == before);
    // A record's own results are no input, though they lie beside it.
    folder.run("analyze sinus --out .").ok();
    folder.run("analyze sinus --out .").ok();
}

#[test]
fn a_table_that_gives_no_rate_or_unit_names_the_flag() {
    let folder = Folder::new();
    let rows = folder
        .samples("sinus")
        .into_iter()
        .map(|v| format!("{v}\n"));
    fs::write(folder.path("bare.txt"), rows.collect::<String>()).unwrap();
    for call in [
        "analyze bare.txt",
        "convert bare.txt bare.edf",
        "monitor --replay bare.txt --speed max --db m.db",
    ] {
        let run = |flags: &str| folder.run(&format!("{call} {flags}"));
        run("--unit uV").fails(1, &["bare.txt", "--rate"]);
        run("--rate 250").fails(1, &["bare.txt", "--unit"]);
        run("--rate 250 --unit uV").done();
    }
    assert_eq!(folder.samples("bare.edf"), folder.samples("sinus"));
    for call in ["analyze sinus", "convert sinus copy.hea"] {
        let run = folder.run(&format!("{call} --rate 100"));
        run.fails(0, &["warning", "--rate is ignored"]);
    }
}

#[test]
fn gaps_are_padded_in_edf_only_on_request() {
    let folder = Folder::new();
    let mut microvolts = folder.samples("sinus");
    microvolts[2500..5000].fill(f32::NAN);
    folder.record("gap.hea", 250.0, &microvolts);
    for (flag, kind) in [("", b"EDF+D"), ("--pad-gaps", b"EDF+C")] {
        folder.run(&format!("convert gap gap.edf {flag}")).done();
        assert_eq!(&fs::read(folder.path("gap.edf")).unwrap()[192..197], kind);
    }
}

#[test]
fn the_files_patient_and_start_are_carried_along_or_named_as_lost() {
    let folder = Folder::new();
    let mut recording = Recording::new("made");
    let lead = Lead::new("ECG", "uV", 250.0, 0);
    recording.add_lead(lead, folder.samples("sinus")).unwrap();
    let details = &mut recording.details;
    (details.patient.id, details.patient.sex) = (Some("P7".into()), Some(Sex::Female));
    details.fax = Some("555 0100".into());
    details.start = jiff::civil::datetime(2026, 3, 1, 22, 0, 5, 0).into();
    recording
        .write(folder.path("p.xml"), Format::EcgAware)
        .unwrap();

    let run = folder.run("convert p.xml p.edf");
    assert!(run.done().contains("p.edf") && run.err.matches("the fax number").count() == 1);
    let summary = folder.run("analyze p.edf --json").json();
    assert_eq!(summary["patient_id"], "P7");
    assert_eq!(summary["start"], "2026-03-01T22:00:05");

    for flags in ["", "--patient-id P7 --phone 112", "--patient-id P8"] {
        let replay = format!("monitor --replay p.edf --speed max --db m.db {flags}");
        folder.run(&replay).ok();
    }
    let patients = json!(each(&folder.history()["sessions"], "patient"));
    assert_eq!(each(&patients, "id"), ["P7", "P7", "P8"]);
    assert_eq!(
        json!(each(&patients, "sex")),
        json!(["female", "female", null])
    );
}

#[test]
fn the_exports_of_a_real_strap_and_watch_are_analysed_with_no_flags() {
    let Some(data) = sinode_testkit::data("formats/csv") else {
        return;
    };
    let folder = Folder::new();
    let polar = "polar-sensor-logger/Polar_H10_00000000_20240425_222850_ECG.txt";
    for (file, rate_hz) in [(polar, 130.0), ("apple-watch/en-1.csv", 513.625)] {
        fs::write(folder.path("real"), fs::read(data.join(file)).unwrap()).unwrap();
        let run = folder.run("analyze real --json");
        let summary: Value = serde_json::from_str(run.done()).unwrap();
        let number = |field: &str| summary[field].as_f64().unwrap();
        assert!((number("rate_hz") - rate_hz).abs() < 0.5, "{summary}");
        assert!(
            (50.0..110.0).contains(&number("mean_heart_rate_bpm")),
            "{summary}"
        );
        assert!(summary["beat_counts"]["N"].as_u64() > Some(20), "{summary}");
        assert_eq!(summary["alarms"], json!([]), "{file}");
    }
}
