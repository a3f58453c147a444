//! `sinode report`, from recordings and from databases.

use std::fs;

use sinode_formats::{Format, Recording};
use sinode_store::{NewSession, Store};

use crate::support::Folder;

pub fn page(folder: &Folder, input: &str) -> String {
    folder.run(&format!("report {input} --out r.html")).done();
    fs::read_to_string(folder.path("r.html")).unwrap()
}

fn begin_session(folder: &Folder, zone: &str) {
    let mut session = NewSession::new("2026-10-25T00:00Z".parse().unwrap());
    session.time_zone = zone.into();
    let mut store = Store::open(folder.path("m.db")).unwrap();
    store.begin_session(&session).unwrap();
}

#[test]
fn a_recording_gives_a_private_pdf_with_its_run() {
    let folder = Folder::new();
    let figures = folder.run("report vt-vf --out r.PDF --json").json();
    let run_s = figures["ventricular"]["longest_run"]["span"]["start_s"].as_f64();
    assert!((30.0..31.5).contains(&run_s.unwrap()), "{figures}");
    assert!(
        fs::read(folder.path("r.PDF"))
            .unwrap()
            .starts_with(b"%PDF-")
    );
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(
            fs::metadata(folder.path("r.PDF")).unwrap().mode() & 0o077,
            0
        );
    }
}

#[test]
fn missing_samples_are_no_wear_time_and_no_pause_and_no_beat_is_lost() {
    let folder = Folder::new();
    let rate_hz = Recording::open(folder.path("sinus")).unwrap().leads()[0].rate_hz;
    let at = |time_s: f64| (time_s * rate_hz) as usize;
    let samples = folder.samples("sinus").into_iter().cycle();
    let mut samples: Vec<_> = samples.take(at(130.0)).collect();
    samples[at(55.0)..at(65.0)].fill(f32::NAN);
    samples[at(125.0)..].fill(f32::NAN);
    folder.record("gaps.hea", rate_hz, &samples);
    let run = folder.run("report gaps --json");
    let figures: serde_json::Value = serde_json::from_str(run.done()).unwrap();
    assert_eq!(figures["whole"]["wear_s"].as_f64().unwrap().round(), 115.0);
    assert_eq!(figures["whole"]["pauses"], 0);
    let run = folder.run("analyze gaps --json");
    let analysed: serde_json::Value = serde_json::from_str(run.done()).unwrap();
    assert_eq!(figures["whole"]["beats"], analysed["beat_counts"]["total"]);
}

#[test]
fn a_files_start_is_put_in_the_patients_zone() {
    let folder = Folder::new();
    let mut recording = Recording::open(folder.path("sinus")).unwrap();
    let start = &mut recording.details.start;
    *start = jiff::civil::datetime(2026, 10, 25, 2, 30, 0, 0).into();
    recording
        .write(folder.path("local.hea"), Format::Wfdb)
        .unwrap();
    recording.details.start.utc_offset = Some(jiff::tz::Offset::UTC);
    recording
        .write(folder.path("utc.json"), Format::Fhir)
        .unwrap();

    assert!(page(&folder, "local").contains("02:30"));
    assert!(page(&folder, "utc.json --time-zone Asia/Tokyo").contains("11:30"));
    let repeated = folder.run("report local --time-zone Europe/Madrid --json");
    repeated.fails(1, &["skip or repeat", "+01:00"]);
}

#[test]
fn the_latest_session_with_signal_is_chosen_and_an_empty_one_says_so() {
    let folder = Folder::new();
    folder
        .run("monitor --replay sinus --speed max --db m.db")
        .ok();
    begin_session(&folder, "Mars/Olympus");
    let run = folder.run("report m.db --out r.html");
    assert!(run.done().contains("session 1") && run.err.contains("2 sessions"));

    let run = folder.run("report m.db --session 2 --out r.pdf --json");
    let figures: serde_json::Value = serde_json::from_str(run.done()).unwrap();
    assert_eq!(figures["whole"]["beats"], 0);
    assert!(figures["whole"]["mean_bpm"].is_null());
    let page = page(&folder, "m.db --session 2");
    assert!(page.contains("cut off") && page.contains("Mars/Olympus"));
}

#[test]
fn a_refused_report_changes_no_file() {
    let folder = Folder::new();
    begin_session(&folder, "UTC");
    fs::copy(folder.path("m.db"), folder.path("db.pdf")).unwrap();
    let before = folder.contents();
    for (call, status, words) in [
        ("db.pdf --out ./db.pdf", 1, "is the input"),
        ("sinus --out r.txt", 2, ".pdf or .html"),
        ("sinus", 2, "--out"),
        ("sinus --out nowhere/r.pdf", 1, "folder does not exist"),
        ("sinus --out r.pdf --lead V9", 1, "V9"),
        ("sinus --out r.pdf --session 1", 2, "database only"),
        ("sinus --out r.pdf --time-zone Mars", 2, "Europe/Madrid"),
        ("m.db --out r.pdf --session 7", 1, "no session 7"),
        ("m.db --out r.pdf --profile specific", 2, "for a recording"),
        ("absent.db --out r.pdf", 1, "absent.db"),
    ] {
        folder
            .run(&format!("report {call}"))
            .fails(status, &[words]);
    }
    assert!(folder.contents() == before);
}
