//! `sinode analyze` on records of the synthetic patient.

use std::fs;

use serde_json::Value;
use sinode_formats::wfdb::Annotations;
use sinode_sensors::{Heart, Segment, SyntheticPatient};

use crate::support::{FIBRILLATION, Folder, each, first};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn sinus_rhythm_gives_its_rate_and_no_alarm() {
    let result = Folder::new().run("analyze sinus.hea --json").json();
    assert_eq!(result["duration_s"], 30.0);
    assert!((number(&result["mean_heart_rate_bpm"]) - 72.0).abs() < 2.0);
    assert!((32.0..=38.0).contains(&number(&result["beat_counts"]["N"])));
    assert_eq!(each(&result["episodes"], "rhythm"), ["N"]);
    for list in ["alarms", "unreadable"] {
        assert_eq!(result[list], Value::Array(Vec::new()), "{list}");
    }
}

#[test]
fn vt_and_vf_each_alarm_within_seconds_and_nothing_alarms_before() {
    let result = Folder::new().run("analyze vt-vf --json").json();
    assert!(number(&result["alarms"][0]["raised_s"]) > 30.0);
    for (rhythm, group, start_s) in [("VT", 2, 30.0), (FIBRILLATION, 1, 45.0)] {
        let [episode, alarm] = ["episodes", "alarms"].map(|list| first(&result[list], rhythm));
        assert_eq!(alarm["risk_group"], group);
        assert!((number(&episode["start_s"]) - start_s).abs() < 3.0);
        assert!((number(&alarm["onset_s"]) - start_s).abs() < 3.0);
        assert!((start_s..start_s + 10.0).contains(&number(&alarm["raised_s"])));
        assert_eq!(alarm["raised_s"], episode["detected_s"]);
        assert_ne!(alarm["evidence"].as_str().unwrap(), "");
    }
    // The latest state is kept, not the one that raised the alarm.
    assert!((42.0..50.0).contains(&number(&first(&result["episodes"], "VT")["end_s"])));
}

#[test]
fn the_text_names_each_alarm() {
    let run = Folder::new().run("analyze vt-vf.dat");
    for words in [
        "lead ECG",
        "VT from 0:00:",
        "VF from 0:00:",
        "not a medical",
    ] {
        assert!(run.ok().contains(words), "{}", run.out);
    }
}

#[test]
fn a_recording_cut_off_at_an_alarm_still_raises_it() {
    let folder = Folder::new();
    let microvolts = folder.samples("vt-vf");
    let whole = folder.run("analyze vt-vf --json").json();
    assert!(each(&whole["alarms"], "rhythm").len() >= 2);
    for (index, alarm) in whole["alarms"].as_array().unwrap().iter().enumerate() {
        let kept = &microvolts[..(number(&alarm["raised_s"]) * 250.0) as usize];
        folder.record("cut.hea", 250.0, kept);
        let cut = folder.run("analyze cut --json").json();
        assert_eq!(&cut["alarms"][index], alarm);
    }
}

#[test]
fn missing_samples_are_one_unreadable_stretch_and_no_alarm() {
    let folder = Folder::new();
    let mut microvolts = folder.samples("sinus");
    microvolts[10 * 250..20 * 250].fill(f32::NAN);
    folder.record("gap.hea", 250.0, &microvolts);
    let result = folder.run("analyze gap --json").json();
    assert_eq!(each(&result["alarms"], "rhythm").len(), 0);
    assert_eq!(each(&result["unreadable"], "start_s").len(), 1);
    let stretch = &result["unreadable"][0];
    assert!(
        (number(&stretch["start_s"]) - 10.0).abs() < 2.0,
        "{stretch}"
    );
    assert!((number(&stretch["end_s"]) - 20.0).abs() < 2.0, "{stretch}");
    assert!((number(&result["mean_heart_rate_bpm"]) - 72.0).abs() < 3.0);
}

#[test]
fn a_replay_that_ends_without_signal_says_so() {
    let folder = Folder::new();
    // With no signal at all, nothing was monitored, which is a failure.
    for (from_s, words, status) in [(10, "last 0:00:20", 0), (0, "last 0:00:30", 1)] {
        let mut microvolts = folder.samples("sinus");
        microvolts[from_s * 250..].fill(f32::NAN);
        folder.record("gap.hea", 250.0, &microvolts);
        let run = folder.run("monitor --replay gap --speed max --db m.db");
        let is_told = run.err.contains(&format!("{words} holds no signal"));
        assert!(is_told && run.status == Some(status), "{run:#?}");
    }
}

#[test]
fn the_profile_decides_whether_two_beats_are_vt() {
    let folder = Folder::new();
    let sinus = Segment::seconds(Heart::Sinus { bpm: 72.0 }, 20.0);
    let couplet = Segment::beats(Heart::VentricularTachycardia { bpm: 160.0 }, 2);
    let patient = SyntheticPatient::new(&[sinus, couplet, sinus], 360.0, 1).unwrap();
    let microvolts: Vec<_> = patient.collect();
    folder.record("two.hea", 360.0, &microvolts);
    for (profile, alarms) in [("sensitive", &["VT"][..]), ("balanced", &[])] {
        let run = folder.run(&format!("analyze two --json --profile {profile}"));
        assert_eq!(each(&run.json()["alarms"], "rhythm"), alarms, "{profile}");
    }
}

#[test]
fn out_writes_the_same_json_and_annotations_in_the_records_samples() {
    let folder = Folder::new();
    let run = folder.run("analyze vt-vf.hea --json --out new/folder");
    let path = |extension| folder.path(&format!("new/folder/vt-vf.{extension}"));
    assert_eq!(fs::read_to_string(path("json")).unwrap(), run.ok());

    let beats = Annotations::read(path("beats")).unwrap().list;
    assert!(beats.is_sorted_by_key(|annotation| annotation.sample));
    let rhythms = beats.iter().filter(|a| a.text.starts_with("(V"));
    let rhythms: Vec<_> = rhythms.map(|a| a.text.as_str()).collect();
    assert!(rhythms.contains(&"(VT") && rhythms.contains(&"(VF"));
    let at = |symbol| beats.iter().filter(move |a| a.symbol() == Some(symbol));
    let onset = number(&first(&run.json()["episodes"], FIBRILLATION)["start_s"]) * 250.0;
    assert!(at('[').any(|mark| mark.sample == onset.round() as i64));
    assert_eq!(at(']').count(), at('[').count());
    let ventricular = at('V').chain(at('E')).count();
    assert_eq!(run.json()["beat_counts"]["V"], ventricular);
    let microvolts = folder.samples("vt-vf");
    let in_sinus = at('N').map(|beat| beat.sample as usize);
    let in_sinus: Vec<_> = in_sinus.filter(|&sample| sample < 30 * 250).collect();
    assert!(in_sinus.len() >= 32);
    for sample in in_sinus {
        // 40 ms either side: within the QRS complex.
        let around = &microvolts[sample - 10..=sample + 10];
        assert!(around.iter().any(|&value| value > 800.0), "{sample}");
    }

    let waves = Annotations::read(path("waves")).unwrap().list;
    let symbols: String = waves.iter().filter_map(|a| a.symbol()).collect();
    assert!(symbols.matches("(p)(N)(t)").count() >= 30, "{symbols}");
}

#[test]
fn results_keep_their_order_and_a_bad_file_stops_no_other() {
    let run = Folder::new().run("analyze vt-vf sinus absent.hea sinus.dat vt-vf.hea --json");
    run.fails(1, &["absent.hea", "no such file"]);
    let objects = run.out.lines().map(|l| serde_json::from_str(l).unwrap());
    let objects = Value::Array(objects.collect());
    let files = ["vt-vf", "sinus", "sinus.dat", "vt-vf.hea"];
    assert_eq!(each(&objects, "file"), files);
}

#[test]
fn two_records_of_one_name_do_not_overwrite_each_other() {
    let folder = Folder::new();
    fs::create_dir(folder.path("other")).unwrap();
    let short = &folder.samples("sinus")[..2500];
    folder.record("other/sinus.hea", 250.0, short);
    let run = folder.run("analyze sinus other/sinus --json --out results");
    run.fails(1, &["other/sinus", "overwrite", "--out"]);
    let kept = fs::read_to_string(folder.path("results/sinus.json")).unwrap();
    assert!(kept.contains(r#""duration_s":30.0"#), "{kept}");
    folder.run("analyze sinus other/sinus").ok();
    folder.run("analyze sinus.hea sinus.dat --out again").ok();
}

#[test]
fn a_faulty_file_gives_one_line_and_no_output() {
    let folder = Folder::new();
    fs::write(folder.path("vt-vf.dat"), [0; 1001]).unwrap();
    fs::write(folder.path("bad.hea"), "bad 1 fast\nsinus.dat 16\n").unwrap();
    fs::write(folder.path("slow.hea"), "slow 1 50\nsinus.dat 16\n").unwrap();
    fs::write(folder.path("notes.txt"), "not an ECG\n").unwrap();
    for (arguments, words) in [
        ("absent.hea", "no such file"),
        ("vt-vf.hea", "truncated"),
        ("bad.hea", "line 1"),
        ("slow.hea", "from 100 to 20000"),
        ("notes.txt", "WFDB"),
        ("sinus --lead V5", "0 \"ECG\""),
    ] {
        let run = folder.run(&format!("analyze {arguments} --out results"));
        run.fails(1, &[words]);
        assert_eq!(run.out, "");
        let replay = format!("monitor --replay {arguments} --db m.db");
        folder.run(&replay).fails(1, &[words]);
    }
    assert_eq!(fs::read_dir(folder.path("results")).unwrap().count(), 0);
    assert!(!folder.path("m.db").exists());
    let blocked = folder.run("analyze sinus --out notes.txt");
    blocked.fails(1, &["notes.txt", "--out"]);
}

#[test]
fn a_damaged_signal_is_analysed_with_a_warning() {
    let folder = Folder::new();
    let mut bytes = fs::read(folder.path("sinus.dat")).unwrap();
    bytes[100] ^= 1;
    fs::write(folder.path("sinus.dat"), bytes).unwrap();
    for call in [
        "analyze sinus",
        "monitor --replay sinus --speed max --db m.db",
    ] {
        folder.run(call).fails(0, &["warning", "checksum"]);
    }
}
