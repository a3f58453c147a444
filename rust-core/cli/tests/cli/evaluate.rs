//! `sinode evaluate`, with the analyser's own annotations as the reference.

use crate::support::Folder;

const CALL: &str = "evaluate vt-vf --annotator beats --from 0";

fn annotated() -> Folder {
    let folder = Folder::new();
    folder.run("analyze vt-vf --out .").ok();
    folder
}

#[test]
fn the_analyser_and_its_annotation_file_agree_with_that_file() {
    let folder = annotated();
    for test in ["", "--test beats --test-dir ."] {
        let results = folder.run(&format!("{CALL} --json {test}")).json();
        let gross = &results["gross"];
        assert_eq!(results["records"][0]["record"], "vt-vf");
        assert!(
            gross["beats"]["qrs"]["sensitivity"]["percent"].as_f64() > Some(95.0),
            "{gross}"
        );
        assert_eq!(
            gross["urgent"]["vf"]["episodes"]["sensitivity"]["percent"],
            100
        );
        assert_eq!(gross["urgent"]["false_alarms"].is_null(), !test.is_empty());
    }
    assert!(folder.run(CALL).ok().contains("Gross"));
}

#[test]
fn loud_noise_costs_beats_and_a_strap_does_not() {
    let folder = annotated();
    let right = |flags: &str| {
        let results = folder.run(&format!("{CALL} --json {flags}")).json();
        results["gross"]["beats"]["qrs"]["sensitivity"]["percent"]
            .as_f64()
            .unwrap()
    };
    assert!(right("--strap") > 90.0);
    assert!(right("--noise vt-vf --noise-skip 80 --snr -30") < 90.0);
}

#[test]
fn what_cannot_be_scored_is_refused_with_its_remedy() {
    let folder = annotated();
    for (call, status, words) in [
        ("evaluate vt-vf", 1, "vt-vf.atr"),
        ("evaluate vt-vf --annotator beats", 1, "--from 0"),
        ("evaluate --suite --data nowhere", 1, "--data"),
        ("evaluate --suite svdb --data .", 1, "RECORDS"),
        ("evaluate", 2, "RECORD"),
        ("evaluate --suite ds3", 2, "ds2-strap"),
        ("evaluate --suite --strap", 2, "--strap"),
        ("evaluate vt-vf --noise sinus", 2, "--snr"),
        ("evaluate vt-vf --noise sinus --snr NaN", 2, "decibels"),
    ] {
        folder.run(call).fails(status, &[words]);
    }
}
