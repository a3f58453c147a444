//! The ECG viewer: its signal, what clinicians write on it, and its script in a browser.

use serde_json::json;
use sinode_analysis::{Analyser, Settings};
use sinode_ecg::{Rhythm, Strip};
use sinode_formats::{
    Recording,
    ecgaware::{Channel, Diagnosis},
};

use crate::{
    database,
    rig::{Rig, alarm},
};

const VIEWER: &str = "/patients/1/recordings/1";

/// Signal from 56 to 66 s, with a beat and the onset of fibrillation at 62 s.
fn rig() -> Rig {
    let rig = Rig::new();
    let mut study = alarm("a", Rhythm::VentricularFibrillation);
    let strip = study.records[0].channels[0].strip.as_mut().unwrap();
    strip.microvolts[780] = 1234.0;
    assert_eq!(rig.send(&study).status, 201);
    rig.sign_in("ana", "clinician");
    let sql = "INSERT INTO care (user_id, patient_id) SELECT id, 1 FROM users WHERE name = 'ana'";
    rig.database().run(sql);
    rig
}

fn post(rig: &Rig, user: &str, path: &str, form: &str) -> u16 {
    rig.form_as(user, &format!("{VIEWER}/{path}"), form).status
}

fn count(rig: &Rig, rows: &str) -> i64 {
    let sql = format!("SELECT count(*) FROM {rows}");
    rig.database().number(&sql)
}

#[test]
fn a_stretch_has_what_lies_within_it_and_no_more() {
    let rig = rig();
    let form = "start=61&end=63&text=Onset";
    assert_eq!(post(&rig, "ana", "annotations", form), 303);

    let within = rig.get(&format!("{VIEWER}/signal?from=62&to=64")).json();
    let samples = within["strips"][0]["microvolts"].as_array().unwrap();
    assert_eq!((samples.len(), &samples[0]), (260, &json!(1234)));
    assert_eq!(within["beats"][0]["kind"], "V");
    assert_eq!(within["findings"][0]["code"], "VF");
    assert_eq!(within["annotations"][0]["author"], "ana");
    assert_eq!(within["gaps"], json!([]));

    let before = rig.get(&format!("{VIEWER}/signal?from=0&to=50")).json();
    assert_eq!(before["gaps"], json!([{"start_s": 0.0, "end_s": 56.0}]));
    for list in ["strips", "beats", "findings", "annotations"] {
        assert_eq!(before[list], json!([]), "{list}");
    }
}

#[test]
fn absurd_spans_are_refused() {
    let rig = rig();
    let status = |query| rig.get(&format!("{VIEWER}/signal?{query}")).status;
    for query in [
        "",
        "from=0",
        "from=0&to=301",
        "from=5&to=5",
        "from=9&to=1",
        "from=-1&to=1",
        "from=NaN&to=1",
        "from=0&to=inf",
        "from=1e300&to=1e300",
        "from=a&to=b",
    ] {
        assert_eq!(status(query), 400, "{query}");
    }
    assert_eq!(status("from=0&to=300"), 200);
    assert_eq!(status("from=1e15&to=1000000000000100"), 200);
    assert_eq!(rig.get(&format!("{VIEWER}?at=soon")).status, 400);
    assert_eq!(rig.get(&format!("{VIEWER}?at=1e300")).status, 200);
}

#[test]
fn a_recording_is_not_found_under_another_patient() {
    let rig = rig();
    assert_eq!(post(&rig, "admin", "diagnoses", "text=VF&sign=yes"), 303);
    let sql = "INSERT INTO patients (name) VALUES ('another')";
    rig.database().run(sql);
    let other = "/patients/2/recordings/1";
    for path in ["", "/signal?from=56&to=60"] {
        assert_eq!(rig.get(&format!("{VIEWER}{path}")).status, 200);
        assert_eq!(rig.get(&format!("{other}{path}")).status, 404);
    }
    for path in ["annotations", "diagnoses", "diagnoses/1/withdrawal"] {
        let form = "start=60&text=x&sign=yes";
        let reply = rig.form_as("admin", &format!("{other}/{path}"), form);
        assert_eq!(reply.status, 404, "{path}");
    }
    assert_eq!(count(&rig, "annotations"), 0);
    assert_eq!(count(&rig, "diagnoses WHERE withdrawn_at IS NULL"), 1);
}

#[test]
fn an_annotation_needs_words_and_a_place_in_the_recording() {
    let rig = rig();
    for form in [
        "start=60&text=+",
        &format!("start=60&text={}", "x".repeat(201)),
        "start=&text=x",
        "start=-1&text=x",
        "start=NaN&text=x",
        "start=9999&text=x",
        "start=60&end=59&text=x",
        "start=60&end=9999&text=x",
        "start=60&end=later&text=x",
    ] {
        assert_eq!(post(&rig, "ana", "annotations", form), 400, "{form}");
    }
    for _ in 0..2 {
        let form = "start=60&end=&text=x&author=admin";
        assert_eq!(post(&rig, "ana", "annotations", form), 303);
    }
    assert_eq!(count(&rig, "annotations"), 1);
    rig.get(VIEWER).assert_shows(&["by ana"]);
}

#[test]
fn hostile_text_stays_text() {
    let rig = rig();
    let form = "start=60&sign=yes&text=%3Cimg+src%3Dx%3E%22%27%29--%00";
    assert_eq!(post(&rig, "ana", "annotations", form), 303);
    assert_eq!(post(&rig, "ana", "diagnoses", form), 303);
    let page = rig.get(VIEWER).body;
    assert_eq!(page.matches("&lt;img src=x&gt;&quot;')--").count(), 2);
    assert!(!page.contains("<img src=x"));
}

#[test]
fn a_diagnosis_is_signed_on_purpose_and_withdrawn_only_by_its_author() {
    let rig = rig();
    assert_eq!(post(&rig, "ana", "diagnoses", "text=Torsades"), 400);
    for _ in 0..2 {
        let form = "text=Torsades&sign=yes";
        assert_eq!(post(&rig, "ana", "diagnoses", form), 303);
    }
    assert_eq!(count(&rig, "diagnoses"), 1);
    assert_eq!(post(&rig, "admin", "diagnoses/1/withdrawal", ""), 403);
    assert!(!rig.get(VIEWER).body.contains("Withdrawn"));
    for _ in 0..2 {
        assert_eq!(post(&rig, "ana", "diagnoses/1/withdrawal", ""), 303);
    }
    let page = rig.get(VIEWER);
    page.assert_shows(&["<del>Torsades</del>", "Withdrawn", "<strong>ana</strong>"]);
    let acts = "audit WHERE actor = 'ana' AND action LIKE '% a diagnosis'";
    assert_eq!(count(&rig, acts), 2);
}

#[test]
fn a_download_has_a_tier_for_each_author_and_the_diagnoses_that_stand() {
    let rig = rig();
    for (user, path, form) in [
        ("ana", "annotations", "start=61&end=63&text=Onset"),
        ("ana", "annotations", "start=64&text=Coarse"),
        ("admin", "annotations", "start=58&text=Flat"),
        ("ana", "diagnoses", "text=Torsades&sign=yes"),
        ("admin", "diagnoses", "text=Artefact&sign=yes"),
        ("admin", "diagnoses/2/withdrawal", ""),
    ] {
        assert_eq!(post(&rig, user, path, form), 303);
    }
    let [ecgml, cardioml] = ["ecgml", "cardioml"].map(|format| {
        let file = rig.folder.path().join(format!("{format}.xml"));
        let reply = rig.get(&format!("{VIEWER}/download?format={format}"));
        std::fs::write(&file, reply.body).unwrap();
        Recording::open(file).unwrap()
    });

    // The download starts with the signal, at 56 s.
    let marks = |author: &str| {
        let mut tiers = ecgml.tiers.iter();
        let tier = tiers.find(|tier| tier.author.as_deref() == Some(author));
        let marks = tier.unwrap().marks().map(Result::unwrap);
        Vec::from_iter(marks.map(|mark| format!("{} at {:.0}", mark.kind, mark.start_s)))
    };
    assert_eq!(marks("ana"), ["Onset at 5", "Coarse at 8"]);
    assert_eq!(marks("admin"), ["Flat at 2"]);
    let diagnoses = |author: &str| {
        let reports = cardioml.details.reports.iter();
        let own = reports.filter(|report| report.author.as_deref() == Some(author));
        Vec::from_iter(own.flat_map(|report| report.diagnoses.clone()))
    };
    assert_eq!(diagnoses("ana"), ["Torsades"]);
    assert!(diagnoses("admin").is_empty());
}

#[test]
fn the_viewer_pans_zooms_measures_annotates_and_signs_in_a_browser() {
    if database::is_postgres() || !sinode_testkit::has_tool("chromium", &["--version"]) {
        return;
    }
    let Some(mut node) = sinode_testkit::node("playwright-core") else {
        return;
    };
    let root = env!("CARGO_MANIFEST_DIR");
    let recording = Recording::open(format!("{root}/../../test-data/vt-vf.hea")).unwrap();
    let blocks = recording.read_lead(None).unwrap();
    let mut microvolts: Vec<f32> = blocks.flat_map(Result::unwrap).collect();
    microvolts[1500..1750].fill(f32::NAN);
    let mut analyser = Analyser::new(250.0, &Settings::default()).unwrap();
    let mut cycles = analyser.skip(56.0);
    cycles.extend(analyser.push(&microvolts));
    let beats = cycles.into_iter().flat_map(|cycle| cycle.beats).collect();

    let mut study = alarm("a", Rhythm::VentricularFibrillation);
    let strip = Strip {
        start_s: 56.0,
        rate_hz: 250.0,
        microvolts,
    };
    let record = &mut study.records[0];
    record.channels = vec![Channel::new("ECG", strip, beats)];
    let found =
        |rhythm: Rhythm, at, why| Diagnosis::new(rhythm, rhythm.default_risk_group(), at, why);
    record.report.diagnoses = vec![
        found(Rhythm::VentricularFibrillation, 101.0, "no QRS complexes"),
        found(Rhythm::VentricularTachycardia, 86.0, "170 bpm"),
    ];
    record.report.diagnoses[1].end_s = Some(101.0);
    let rig = Rig::new();
    assert_eq!(rig.send(&study).status, 201);

    let output = node
        .arg(format!("{root}/tests/center/viewer.js"))
        .arg(format!("http://{}{VIEWER}", rig.server.address()))
        .arg(format!("{}/screenshots", env!("CARGO_TARGET_TMPDIR")))
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    let measured = "annotations WHERE end_s - start_s BETWEEN 0.79 AND 0.81";
    assert_eq!((count(&rig, measured), count(&rig, "diagnoses")), (2, 2));
}
