//! `sinode export`: sessions and stretches of them, in every format.

use std::fs;

use sinode_ecg::{Span, Strip};
use sinode_formats::{Mark, MarkKind, Recording};
use sinode_store::{CycleRecord, NewSession, Store};

use crate::support::{FIBRILLATION, Folder, Run, first, outputs};

const REPLAY: &str = "monitor --replay vt-vf --speed max --db m.db --patient-id P7";

fn export(folder: &Folder, rest: &str) -> Run {
    folder.run(&format!("export --db m.db --session 1 {rest}"))
}

fn marks(recording: &Recording) -> Vec<Mark> {
    let marks = recording.tiers.iter().flat_map(|tier| tier.marks());
    marks.map(Result::unwrap).collect()
}

/// A session that begins an hour before Madrid's clocks go back from 03:00 to 02:00. Each strip is
/// a start, a rate and a length, and its samples count up from 0 and around at 1000.
fn session_of(strips: &[(f64, f64, u32)]) -> Folder {
    let folder = Folder::new();
    let mut store = Store::open(folder.path("m.db")).unwrap();
    let mut session = NewSession::new("2026-10-25T00:00Z".parse().unwrap());
    session.time_zone = "Europe/Madrid".into();
    let session = store.begin_session(&session).unwrap();
    let mut cycle = CycleRecord::default();
    cycle.signal = Vec::from_iter(strips.iter().map(|&(start_s, rate_hz, count)| Strip {
        start_s,
        rate_hz,
        microvolts: counting(0..count),
    }));
    cycle.end_s = cycle.signal.last().unwrap().end_s();
    store.record(session, &cycle).unwrap();
    folder
}

fn counting(numbers: std::ops::Range<u32>) -> Vec<f32> {
    numbers.map(|number| (number % 1000) as f32).collect()
}

#[test]
fn a_session_comes_out_in_every_format_with_its_samples_and_findings() {
    let folder = Folder::new();
    folder.run(REPLAY).ok();
    let store = Store::open_to_read(folder.path("m.db")).unwrap();
    let session = store.sessions().unwrap().remove(0);
    let (start_s, end_s) = (0.0, 100.0);
    let stored = store.signal(session.id, Span { start_s, end_s }).unwrap();
    let stored: Vec<_> = stored.into_iter().flat_map(|s| s.microvolts).collect();
    let beat_count = store.beat_count(session.id).unwrap() as usize;
    for (out, flags) in outputs() {
        let run = export(&folder, &format!("{out} {flags}"));
        #[cfg(unix)]
        for name in run.done().trim().rsplit(": ").next().unwrap().split(", ") {
            use std::os::unix::fs::MetadataExt;
            assert_eq!(fs::metadata(folder.path(name)).unwrap().mode() & 0o077, 0);
        }
        assert!(folder.samples(&out) == stored, "{out}");
        let recording = Recording::open(folder.path(&out)).unwrap();
        let has_patient = recording.details.patient.id.as_deref() == Some("P7");
        assert!(has_patient || run.err.contains("the patient's id"), "{out}");
        if !out.ends_with(".csv") && !out.ends_with(".json") {
            let kinds: Vec<_> = marks(&recording).into_iter().map(|m| m.kind).collect();
            let beats = kinds.iter().filter(|k| matches!(k, MarkKind::Beat(_)));
            assert_eq!(beats.count(), beat_count, "{out}");
            assert!(kinds.contains(&MarkKind::Rhythm("VT".into())), "{out}");
            assert!(
                kinds.iter().any(|k| matches!(k, MarkKind::Wave(_))),
                "{out}"
            );
        }
    }
    let alarms = &folder.run("analyze wfdb.hea --json").json()["alarms"];
    assert_eq!(first(alarms, FIBRILLATION)["risk_group"], 1);
}

#[test]
fn a_stretch_counts_its_findings_from_its_own_start() {
    let folder = Folder::new();
    folder
        .run(&format!("{REPLAY} --location 43.3183,-1.9812"))
        .ok();
    export(&folder, "--from 32 --until 0:00:42 vt.xml --to ecgaware").done();
    let recording = Recording::open(folder.path("vt.xml")).unwrap();
    assert!((recording.duration_s() - 10.0).abs() < 0.01);
    let store = Store::open_to_read(folder.path("m.db")).unwrap();
    let session = store.sessions().unwrap().remove(0);

    let details = &recording.details;
    let late = details
        .start
        .instant()
        .unwrap()
        .duration_since(session.started_at);
    assert!((late.as_secs_f64() - 32.0).abs() < 0.001, "{late}");
    assert_eq!(details.equipment[0].device, session.device);
    assert_eq!(details.position.unwrap().coordinates.latitude(), 43.3183);
    let raised_s = first(&folder.history()["alarms"], "VT")["raised_s"].as_f64();
    assert_eq!(details.alarms_s.len(), 1);
    assert!((details.alarms_s[0] + 32.0 - raised_s.unwrap()).abs() < 0.002);

    // The run began before the stretch and ends after it.
    let (marks, kind) = (marks(&recording), MarkKind::Rhythm("VT".into()));
    let run = marks.iter().find(|mark| mark.kind == kind).unwrap();
    assert_eq!((run.start_s, run.end_s.map(f64::round)), (0.0, Some(10.0)));
    assert!(run.comment.as_ref().unwrap().contains("ventricular beats"));
    let (start_s, end_s) = (32.0, 42.0);
    let stored = store.beats(session.id, Span { start_s, end_s }).unwrap();
    let beats = marks.iter().filter(|m| matches!(m.kind, MarkKind::Beat(_)));
    assert!(beats.clone().count() == stored.len() && stored.len() > 20);
    for (mark, beat) in beats.zip(stored) {
        assert!((mark.start_s + 32.0 - beat.time_s).abs() < 0.008);
    }
}

#[test]
fn an_export_of_hours_keeps_every_sample_and_gap_in_its_place() {
    let folder = session_of(&[(3595.0, 130.0, 1300), (7300.0, 130.0, 1300)]);
    export(&folder, "out.hea").done();
    let exported = folder.samples("out.hea");
    assert_eq!(exported.len(), 7310 * 130);
    assert_eq!(exported.iter().filter(|s| !s.is_nan()).count(), 2600);
    for first in [3595 * 130, 7300 * 130] {
        assert_eq!(exported[first..first + 1300], counting(0..1300));
    }
}

#[test]
fn a_wandering_rate_moves_no_sample_until_time_demands_it() {
    // The first half is 0.8 samples ahead of the mean rate at its end.
    let (fast_hz, slow_hz) = (130.104, 129.896);
    let folder = session_of(&[(0.0, fast_hz, 1000), (1000.0 / fast_hz, slow_hz, 1000)]);
    let run = export(&folder, "out.hea");
    assert_eq!(folder.samples("out.hea"), counting(0..2000));
    assert!(!run.err.contains("wandered"), "{run:#?}");

    let folder = session_of(&[(0.0, 125.0, 1000), (8.0, 135.0, 1080)]);
    let run = export(&folder, "out.hea");
    assert_eq!(run.err.matches("wandered").count(), 1, "{run:#?}");
    let exported = folder.samples("out.hea");
    assert_eq!(exported.len(), 16 * 130);
    for (place, &number) in exported.iter().enumerate().take(15 * 130) {
        let time_s = place as f32 / 130.0;
        let times_s = [number / 125.0, 8.0 + number / 135.0];
        assert!(
            times_s.iter().any(|s| (s - time_s).abs() < 0.016),
            "{place}"
        );
    }
}

#[test]
fn a_stretch_by_the_patients_clock_is_right_across_a_change_of_the_clocks() {
    let folder = session_of(&[(7195.0, 130.0, 2600)]);
    // 03:00 comes two hours after the session's 02:00.
    export(
        &folder,
        "--from 2026-10-25T03:00 --until 2026-10-25T03:00:02 a.xml --to aecg",
    )
    .done();
    assert_eq!(folder.samples("a.xml"), counting(650..910));
    let start = Recording::open(folder.path("a.xml")).unwrap().details.start;
    assert_eq!(start.instant(), "2026-10-25T02:00Z".parse().ok());
    assert_eq!(start.utc_offset.unwrap().seconds(), 3600);

    export(&folder, "--from 2026-10-25T02:59:58 b.hea").fails(1, &["repeat", "offset"]);
    // This lies between two samples, and the nearest comes first.
    export(&folder, "--from 2026-10-25T02:59:58.002+01:00 b.hea").done();
    assert_eq!(folder.samples("b.hea"), counting(390..2600));
}

#[test]
fn the_stretches_of_a_session_join_into_the_whole() {
    let folder = session_of(&[(0.0, 130.0, 90 * 130)]);
    for from_s in [0, 30, 60] {
        let stretch = format!("--from {from_s} --until {}", from_s + 30);
        export(&folder, &format!("{stretch} {from_s}.xml --to ecgaware")).done();
    }
    let join = "convert --join 60.xml 0.xml 30.xml";
    let without_out = folder.run(&format!("{join} --to ecgaware"));
    without_out.fails(1, &["30.xml: already exists"]);
    folder.run(&format!("{join} whole.edf")).done();
    assert_eq!(folder.samples("whole.edf"), counting(0..90 * 130));
}

#[test]
fn an_export_that_cannot_be_made_replaces_and_leaves_nothing() {
    export(&Folder::new(), "out.hea").fails(1, &["does not exist"]);
    let folder = session_of(&[(20.0, 130.0, 1300)]);
    fs::write(folder.path("out.dat"), "someone's").unwrap();
    for (rest, status, words) in [
        ("out.hea", 1, "out.dat: already exists"),
        ("m.db --to csv", 1, "m.db: already exists"),
        ("absent/out.hea", 1, "absent/out."),
        ("--from 0:01:00 out.edf", 1, "0:00:30 long"),
        ("--until 10 out.edf", 1, "no signal"),
        ("--from 25 --until 22 out.edf", 2, "later than --from"),
    ] {
        export(&folder, rest).fails(status, &[words]);
    }
    let absent = folder.run("export --db m.db --session 2 out.edf");
    absent.fails(1, &["no session 2", "sinode history"]);
    let mut left = folder.contents();
    left.retain(|name, _| {
        !["m.db", "sinus", "vt-vf"]
            .iter()
            .any(|n| name.starts_with(n))
    });
    assert_eq!(
        Vec::from_iter(left),
        [("out.dat".into(), b"someone's".into())]
    );
}
