//! Sessions that phones send, and uploads: their queue, reports and downloads.

use std::{
    fs,
    io::{Read, Write},
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use sinode_center::Settings;
use sinode_ecg::{Beat, BeatType, Rhythm};
use sinode_formats::{Format, MarkKind, Recording, ecgaware::Study};

use crate::rig::{Reply, Rig, alarm, follow_up, form_key};

const HEADER: &[u8] = include_bytes!("../../../../test-data/vt-vf.hea");
const SIGNAL: &[u8] = include_bytes!("../../../../test-data/vt-vf.dat");
const VT_VF: &[(&str, &[u8])] = &[("vt-vf.dat", SIGNAL), ("vt-vf.hea", HEADER)];

fn multipart(files: &[(&str, &[u8])], fields: &[(&str, &str)]) -> Vec<u8> {
    let start = "--edge-of-part\r\nContent-Disposition: form-data; name=";
    let mut body = Vec::new();
    for (name, bytes) in files {
        write!(body, "{start}\"file\"; filename=\"{name}\"\r\n\r\n").unwrap();
        body.extend([*bytes, b"\r\n"].concat());
    }
    for (name, value) in fields {
        write!(body, "{start}\"{name}\"\r\n\r\n{value}\r\n").unwrap();
    }
    [body, b"--edge-of-part--\r\n".into()].concat()
}

fn post(rig: &Rig, body: &[u8], length: usize) -> Reply {
    let headers = [
        "Host: localhost",
        "Cookie: sinode=admin",
        "Content-Type: multipart/form-data; boundary=edge-of-part",
        &format!("X-Form-Key: {}", form_key("admin")),
        &format!("Content-Length: {length}"),
    ];
    let mut stream = rig.begin("POST /patients/1/recordings", &headers);
    stream.write_all(body).unwrap();
    Reply::read(stream)
}

fn upload(rig: &Rig, files: &[(&str, &[u8])], fields: &[(&str, &str)]) -> Reply {
    let body = multipart(files, fields);
    post(rig, &body, body.len())
}

#[track_caller]
fn wait_for_none(rig: &Rig, condition: &str) {
    let (sql, began) = (format!("SELECT count(*) FROM {condition}"), Instant::now());
    while rig.database().number(&sql) > 0 {
        assert!(began.elapsed().as_secs() < 120, "still {condition}");
        thread::sleep(Duration::from_millis(50));
    }
}

fn drain(rig: &Rig) {
    wait_for_none(rig, "recordings WHERE state IN ('queued', 'working')");
}

fn outcome(rig: &Rig, id: i64) -> String {
    let sql = format!("SELECT coalesce(problem, state) FROM recordings WHERE id = {id}");
    rig.database().text(&sql)
}

fn fetch(rig: &Rig, path: &str) -> Vec<u8> {
    let request = format!("GET /patients/1/recordings/{path}");
    let mut stream = rig.begin(&request, &["Host: localhost", "Cookie: sinode=admin"]);
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    let end = bytes.windows(4).position(|w| w == b"\r\n\r\n").unwrap() + 4;
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.starts_with("HTTP/1.1 200"), "{path}: {text}");
    assert!(text[..end].contains("attachment; filename=\"recording-"));
    bytes.split_off(end)
}

fn download(rig: &Rig, id: i64, format: Format, folder: &Path) -> Recording {
    let bytes = fetch(rig, &format!("{id}/download?format={}", format.code()));
    let path = folder.join(format!("recording_{id}.{}", format.extension()));
    if bytes.get(257..262) == Some(b"ustar") {
        fs::write(folder.join("all.tar"), bytes).unwrap();
        let mut tar = Command::new("tar");
        let status = tar.args(["-xf", "all.tar"]).current_dir(folder).status();
        assert!(status.unwrap().success());
    } else {
        fs::write(&path, bytes).unwrap();
    }
    Recording::open(path).unwrap()
}

fn samples(recording: &Recording) -> Vec<f32> {
    recording.read_lead(None).unwrap().read_to_end().unwrap()
}

fn kinds(recording: &Recording) -> Vec<MarkKind> {
    let marks = recording.tiers.iter().flat_map(|tier| tier.marks());
    marks.map(|mark| mark.unwrap().kind).collect()
}

/// Gives it ten seconds in which each sample is its own number, and a beat each second.
fn counting(mut study: Study, from_s: u16) -> Study {
    let channel = &mut study.records[0].channels[0];
    let strip = channel.strip.as_mut().unwrap();
    strip.start_s = from_s.into();
    strip.microvolts = (from_s * 130..(from_s + 10) * 130).map(f32::from).collect();
    let beat = |second| Beat::new(f64::from(second) + 0.5, BeatType::VentricularPremature);
    channel.beats = (from_s..from_s + 10).map(beat).collect();
    study
}

#[test]
fn a_sessions_studies_join_in_any_order_with_nothing_twice() {
    let (rig, rhythm) = (Rig::new(), Rhythm::VentricularTachycardia);
    for (id, from_s) in [("c", 80), ("b", 60), ("inside", 58)] {
        let study = counting(follow_up(id, "a", rhythm, 1), from_s);
        assert_eq!(rig.send(&study).status, 201);
    }
    rig.send(&counting(alarm("a", rhythm), 56));
    assert_eq!(rig.database().number("SELECT count(*) FROM recordings"), 1);

    let recording = download(&rig, 1, Format::Wfdb, rig.folder.path());
    let read = samples(&recording);
    assert_eq!(read.len(), 34 * 130);
    for (sample, number) in read.into_iter().zip(56 * 130_u16..) {
        match (70 * 130..80 * 130).contains(&number) {
            true => assert!(sample.is_nan()),
            false => assert!((sample - f32::from(number)).abs() < 0.5, "{number}"),
        }
    }
    let kinds = kinds(&recording);
    let count = |kind| kinds.iter().filter(|other| **other == kind).count();
    assert_eq!(count(MarkKind::Beat(BeatType::VentricularPremature)), 24);
    assert_eq!(count(MarkKind::Rhythm("VT".into())), 1);

    rig.form_as(
        "admin",
        "/patients/1/recordings/1/diagnoses",
        "text=Monomorphic&sign=yes",
    );
    let report = String::from_utf8(fetch(&rig, "1/report.html")).unwrap();
    assert!(report.contains("only what the phone sent"));
    assert!(report.contains("Diagnosis signed by admin") && report.contains("Monomorphic"));

    let mut later = alarm("d", rhythm);
    later.records[0].session.started_at = "2026-03-02T09:00:00Z".parse().ok();
    rig.send(&later);
    assert_eq!(rig.database().number("SELECT count(*) FROM recordings"), 2);
}

#[test]
fn an_upload_is_analysed_with_no_alarm_and_comes_back_in_every_format() {
    let rig = Rig::new();
    let files = [("../../vt-vf.dat", SIGNAL), ("C:\\ecg\\vt-vf.hea", HEADER)];
    assert_eq!(upload(&rig, &files, &[("lead", "ecg")]).status, 201);
    drain(&rig);
    assert_eq!(outcome(&rig, 1), "ready");
    let database = rig.database();
    assert_eq!(database.number("SELECT worst_group FROM recordings"), 1);
    assert_eq!(database.number("SELECT count(*) FROM alarms"), 0);

    let original = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data/vt-vf.hea");
    let original = samples(&Recording::open(original).unwrap());
    for &format in Format::ALL {
        let folder = tempfile::tempdir().unwrap();
        let recording = download(&rig, 1, format, folder.path());
        let read = samples(&recording);
        assert_eq!(read.len(), original.len(), "{format}");
        let is_same = read.iter().zip(&original).all(|(a, b)| (a - b).abs() < 1.0);
        assert!(is_same, "{format}");
        if format == Format::Edf {
            assert!(kinds(&recording).contains(&MarkKind::Rhythm("VF".into())));
        }
    }
    assert!(fetch(&rig, "1/report.pdf").starts_with(b"%PDF"));
    let audited = database.number("SELECT count(*) FROM audit WHERE action LIKE 'downloaded%'");
    assert_eq!(audited as usize, Format::ALL.len() + 1);

    rig.center
        .register_device("another", "another-phones-token")
        .unwrap();
    assert_eq!(rig.get("/patients/2/recordings/1/report.pdf").status, 404);
    assert_eq!(
        rig.get("/patients/1/recordings/1/download?format=mp3")
            .status,
        400
    );
}

#[test]
fn what_cannot_be_read_fails_with_its_reason_and_the_queue_goes_on() {
    let rig = Rig::new();
    let elsewhere = rig.folder.path().join("elsewhere.dat");
    fs::write(&elsewhere, SIGNAL).unwrap();
    let reaching = format!("far 1 250 15000\n{} 16 1000/mV\n", elsewhere.display());
    // Long enough for several parts and chunks.
    let numbers = "0.000000000000000\n".repeat(130 * 70);
    let table = [("numbers.txt", numbers.as_bytes())];
    upload(&rig, &[("scan.pdf", b"%PDF-1.7")], &[]);
    upload(&rig, &[("far.hea", reaching.as_bytes())], &[]);
    upload(&rig, &table, &[]);
    upload(&rig, &[VT_VF, &table].concat(), &[]);
    upload(&rig, &table, &[("rate", "130"), ("unit", "uV")]);
    drain(&rig);
    let outcomes: Vec<_> = (1..=5).map(|id| outcome(&rig, id)).collect();
    let reasons = [
        "scan.pdf: is a PDF",
        "far.hea",
        "the field Rate",
        "numbers.txt is no part",
        "ready",
    ];
    for (outcome, reason) in outcomes.iter().zip(reasons) {
        assert!(outcome.contains(reason), "{outcome}");
        assert!(!outcome.contains("sinode-"), "{outcome}");
    }
    let kept = "SELECT CAST(sum(length(microvolts)) AS BIGINT) FROM recording_chunks";
    assert_eq!(rig.database().number(kept), 130 * 70 * 4);
    assert_eq!(rig.get("/patients/1/recordings/1/report.pdf").status, 404);
}

#[test]
fn a_dead_instances_work_begins_again_in_order_but_three_times_at_most() {
    let rig = Rig::new();
    for _ in 0..3 {
        upload(&rig, VT_VF, &[]);
    }
    drain(&rig);
    let (database, Rig { server, folder, .. }) = (rig.database(), rig);
    server.shutdown();
    let chunks = "SELECT count(*) FROM recording_chunks WHERE recording_id = 2";
    let before = database.number(chunks);
    database.run(
        "UPDATE recordings SET state = 'working', lease_until = 1, received_at = 10 - id;
        UPDATE recordings SET attempts = 3 WHERE id = 1",
    );
    let rig = Rig::with(folder, Settings::default());
    drain(&rig);
    assert!(outcome(&rig, 1).contains("begun 3 times"));
    assert_eq!([outcome(&rig, 2), outcome(&rig, 3)], ["ready", "ready"]);
    assert_eq!(database.number(chunks), before);
    let first = "SELECT recording_id FROM recording_chunks ORDER BY id LIMIT 1";
    assert_eq!(database.number(first), 3);
}

#[test]
fn a_refused_or_half_upload_leaves_nothing() {
    let rig = Rig::new();
    assert_eq!(post(&rig, b"", (1 << 30) + 1).status, 413);
    assert_eq!(upload(&rig, &[], &[("lead", "II")]).status, 400);
    assert_eq!(upload(&rig, VT_VF, &[("rate", "NaN")]).status, 400);
    assert_eq!(upload(&rig, &[("a", b"1"), ("b/A", b"2")], &[]).status, 400);
    let half = &multipart(&[("long.txt", &[b'1'; 400_000])], &[])[..300_000];
    assert_eq!(post(&rig, half, half.len()).status, 400);
    wait_for_none(&rig, "recordings");
    wait_for_none(&rig, "recording_files");
}

#[test]
fn the_patients_page_lists_each_recordings_worst_finding_or_failure() {
    let rig = Rig::new();
    rig.send(&alarm("a", Rhythm::VentricularTachycardia));
    rig.send(&alarm("b", Rhythm::VentricularFibrillation));
    rig.send(&alarm("c", Rhythm::Pause));
    upload(&rig, &[("<b>scan.pdf", b"%PDF-1.7")], &[]);
    drain(&rig);
    let worst = rig
        .database()
        .text("SELECT worst_rhythm FROM recordings WHERE id = 1");
    assert_eq!(worst, "VF");
    rig.get("/patients/1").assert_shows(&[
        "/patients/1/recordings/1/report.pdf",
        "Worst finding",
        "_b_scan.pdf: is a PDF",
    ]);
}
