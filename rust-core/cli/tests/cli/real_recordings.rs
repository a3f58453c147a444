//! Real patients' recordings, from a simulated sensor's packets to a center.

use std::path::Path;

use sinode_ecg::{
    Rhythm::{self, VentricularFibrillation, VentricularFlutter},
    Span,
};
use sinode_formats::{Recording, wfdb::Annotations};
use sinode_testkit::data;

use crate::support::{Folder, Run, each};

const LOCATION: &str = "43.3183,-1.9812";

/// Replays a record, checks that each alarm reached the center with its strip and position, and
/// gives the rhythm and the strip's span of each.
fn replay(header: &Path) -> Vec<(Option<Rhythm>, Span)> {
    let folder = Folder::new();
    let center = folder.center();
    let url = &center.url;
    let call = format!("monitor --speed max --db m.db --center {url} --location {LOCATION}");
    Run::of(folder.command(&call).arg("--replay").arg(header)).ok();

    let history = folder.history();
    let length_s = Recording::open(header)
        .unwrap()
        .read_lead(None)
        .unwrap()
        .duration_s();
    let stored_s = history["sessions"][0]["duration_s"].as_f64().unwrap();
    assert!(
        (stored_s - length_s).abs() < 1.0,
        "{stored_s} of {length_s} s"
    );
    let studies = center.alarms();
    let delivered = each(&history["alarms"], "delivered");
    assert_eq!(delivered, vec![true; studies.len()]);

    let alarms = studies.into_iter().map(|(path, study)| {
        assert!(study.alarm);
        assert_eq!(study.location.unwrap().to_string(), LOCATION);
        let record = &study.records[0];
        let (cause, strip) = (&record.report.diagnoses[0], &record.channels[0].strip);
        let strip = strip.as_ref().unwrap();
        let has_signal = strip.microvolts.iter().any(|sample| sample.abs() > 100.0);
        assert!(has_signal && strip.end_s() - strip.start_s >= 8.0, "{path}");
        let page = center.page(&path);
        assert!(page.contains("<svg") && page.contains("43.31830, -1.98120"));
        let (start_s, end_s) = (strip.start_s, strip.end_s());
        (cause.rhythm, Span { start_s, end_s })
    });
    alarms.collect()
}

/// When the database's annotators say that each episode of flutter or fibrillation begins.
fn onsets_s(header: &Path) -> Vec<f64> {
    let rate_hz = Recording::open(header).unwrap().base_rate_hz();
    let annotations = Annotations::read(header.with_extension("atr"))
        .unwrap()
        .list;
    let onsets = annotations.iter().filter(|a| a.symbol() == Some('['));
    onsets.map(|onset| onset.sample as f64 / rate_hz).collect()
}

#[track_caller]
fn assert_alarmed(alarms: &[(Option<Rhythm>, Span)], onset_s: f64) {
    let shows_it = |(rhythm, strip): &(Option<Rhythm>, Span)| {
        matches!(rhythm, Some(VentricularFlutter | VentricularFibrillation))
            && strip.start_s < onset_s
            && (onset_s..onset_s + 30.0).contains(&strip.end_s)
    };
    assert!(alarms.iter().any(shows_it), "{onset_s} s: {alarms:#?}");
}

#[test]
fn record_207_delivers_its_flutter_alarms() {
    let Some(header) = data("mitdb/207.hea") else {
        return;
    };
    let (alarms, onsets_s) = (replay(&header), onsets_s(&header));
    // Those between may be merged into a follow-up; the last comes after 20 quiet minutes.
    assert_alarmed(&alarms, onsets_s[0]);
    assert_alarmed(&alarms, *onsets_s.last().unwrap());
}

#[test]
fn a_cudb_record_delivers_its_fibrillation() {
    let Some(header) = data("cudb/cu01.hea") else {
        return;
    };
    let alarms = replay(&header);
    assert_alarmed(&alarms, onsets_s(&header)[0]);
    assert!(alarms.iter().any(|a| a.0 == Some(VentricularFibrillation)));
}

#[test]
fn record_103_raises_no_alarm() {
    let Some(header) = data("mitdb/103.hea") else {
        return;
    };
    assert_eq!(replay(&header), []);
    // The quiet must come from hearing normal beats, not from hearing nothing.
    let result = Run::of(Folder::new().command("analyze --json").arg(&header)).json();
    assert_eq!(each(&result["alarms"], "rhythm").len(), 0);
    let beats = result["beat_counts"]["total"].as_u64().unwrap();
    assert!(beats.abs_diff(2084) < 20, "{beats} beats");
}
