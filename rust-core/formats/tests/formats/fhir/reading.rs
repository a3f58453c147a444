//! FHIR as other programs write it, faults included.

use std::fs;

use serde_json::{Value, json};
use sinode_formats::{FileError, FileErrorKind, Hints, Recording, Unit};
use tempfile::TempDir;

use crate::{edf::samples, present};

fn observation(period: f64, data: &str) -> Value {
    json!({
        "resourceType": "Observation",
        "component": [{
            "code": {"coding": [{"system": "urn:iso:std:iso:11073:10101", "code": "131330"}]},
            "valueSampledData": {"origin": {"value": 0, "code": "uV"}, "period": period, "data": data},
        }],
    })
}

fn with(mut resource: Value, key: &str, value: Value) -> Value {
    resource[key] = value;
    resource
}

fn with_data(key: &str, value: Value) -> Value {
    let mut resource = observation(4.0, "1 2 3");
    resource["component"][0]["valueSampledData"][key] = value;
    resource
}

fn bundle(resources: &[Value]) -> Value {
    let entries: Vec<_> = resources.iter().map(|r| json!({"resource": r})).collect();
    json!({"resourceType": "Bundle", "entry": entries})
}

fn open(json: impl ToString, rate_hz: Option<f64>) -> Result<Recording, FileError> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.json");
    fs::write(&path, json.to_string()).unwrap();
    let mut hints = Hints::default();
    hints.rate_hz = rate_hz;
    Recording::open_with(path, hints)
}

#[test]
fn dimensions_are_interleaved_and_scaled_and_letters_are_missing() {
    let mut resource = observation(4.0, "");
    resource["component"][0]["valueSampledData"] = json!({
        "origin": {"value": 1, "unit": "mV"}, "factor": 0.5, "period": 4, "dimensions": 2,
        "data": "2 E  L 4\n-2 U",
    });
    let recording = open(resource, None).unwrap();
    assert_eq!(
        present(&samples(&recording, 0)),
        [Some(2000.0), None, Some(0.0)]
    );
    assert_eq!(present(&samples(&recording, 1)), [None, Some(3000.0), None]);
    assert!(recording.warnings()[0].contains("L and U"));
}

#[test]
fn a_bundle_is_put_in_order_with_its_gaps_and_its_patient() {
    let at = |time: &str, data| {
        let resource = with(observation(500.0, data), "effectiveDateTime", json!(time));
        with(resource, "subject", json!({"reference": "Patient/7"}))
    };
    let name = json!([{"given": ["Ada", "B."], "family": "Lind"}]);
    let resources = [
        at("2024-03-01T10:00:02+01:00", "3 4"),
        at("2024-03-01T09:00:00Z", "1 2"),
        json!({"resourceType": "patient ", "id": "7", "name": name}),
    ];
    let recording = open(bundle(&resources), None).unwrap();
    let expected = [Some(1.0), Some(2.0), None, None, Some(3.0), Some(4.0)];
    assert_eq!(present(&samples(&recording, 0)), expected);
    assert_eq!(recording.leads()[0].name, "II");
    assert_eq!(recording.details.patient.name.unwrap(), "Ada B. Lind");
}

#[test]
fn a_period_in_seconds_needs_a_witness_or_the_rate() {
    let resource = observation(0.004, &"1 ".repeat(250));
    let error = open(&resource, None).err().unwrap();
    assert_eq!(error.kind(), FileErrorKind::Ambiguous);
    assert!(error.to_string().contains("--rate"), "{error}");
    let period = json!({"start": "2024-03-01T09:00:00Z", "end": "2024-03-01T09:00:01Z"});
    let timed = with(resource.clone(), "effectivePeriod", period);
    for recording in [
        open(resource, Some(250.0)).unwrap(),
        open(timed, None).unwrap(),
    ] {
        assert_eq!(recording.leads()[0].rate_hz, 250.0);
        assert!(recording.warnings()[0].contains("period of 0.004"));
    }
}

#[test]
fn faulty_files_are_refused_with_their_cause() {
    use FileErrorKind::{Malformed, TooLarge, Truncated, Unsupported};
    let of = |id| with(observation(4.0, "1"), "subject", json!({"reference": id}));
    let rates = [observation(4.0, "1"), observation(2.0, "1")];
    let begun = |rest: String| format!("{{\"resourceType\": \"Bundle\", \"entry\": {rest}");
    for (text, kind, cause) in [
        (observation(4.0, "1 2,5").to_string(), Malformed, "value 2"),
        (observation(4.0, "inf").to_string(), Malformed, "value 1"),
        (observation(1e300, "1").to_string(), TooLarge, "days"),
        (
            with_data("dimensions", json!(2)).to_string(),
            Malformed,
            "dimensions",
        ),
        (
            with_data("dimensions", json!(1e18)).to_string(),
            TooLarge,
            "signals",
        ),
        (
            with_data("factor", json!("NaN")).to_string(),
            Malformed,
            "factor",
        ),
        (
            bundle(&[of("Patient/1"), of("Patient/2")]).to_string(),
            Unsupported,
            "another patient",
        ),
        (
            with_data("factor", Value::Null).to_string(),
            Malformed,
            "factor",
        ),
        (bundle(&rates).to_string(), Unsupported, "changes its rate"),
        (bundle(&[]).to_string(), Unsupported, "SampledData"),
        (begun("[{".into()), Truncated, "line 1"),
        (begun("[".repeat(100_000)), TooLarge, "nesting"),
        (
            begun(format!("[[{}", "0,".repeat(1_100_000))),
            TooLarge,
            "values",
        ),
    ] {
        let error = open(text, None).err().unwrap();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn healthkits_three_parts_are_one_lead_of_thirty_seconds() {
    let Some(path) = sinode_testkit::data("formats/fhir/healthkit-apple-watch.json") else {
        return;
    };
    let recording = Recording::open(path).unwrap();
    let [lead] = recording.leads() else { panic!() };
    assert_eq!(
        (&*lead.name, lead.rate_hz, lead.sample_count),
        ("I", 512.0, 15_360)
    );
    assert_eq!(samples(&recording, 0)[0], -104.5548);
    assert_eq!(recording.details.reports[0].heart_rate_bpm, Some(108.0));
    let warnings = recording.warnings().join("\n");
    for trap in [
        "read as seconds",
        "ends before it starts",
        "read as one lead",
    ] {
        assert!(warnings.contains(trap), "{warnings}");
    }
}

#[test]
fn hl7s_example_needs_its_unit_and_its_origin_is_doubted() {
    let Some(path) = sinode_testkit::data("formats/fhir/observation-example-sample-data.json")
    else {
        return;
    };
    let error = Recording::open(&path)
        .unwrap()
        .read_lead(None)
        .err()
        .unwrap();
    assert!(error.to_string().contains("--unit"), "{error}");
    let mut hints = Hints::default();
    hints.unit = Some(Unit::Microvolts);
    let recording = Recording::open_with(path, hints).unwrap();
    let names: Vec<_> = recording.leads().iter().map(|lead| &lead.name).collect();
    assert_eq!(names, ["I", "II", "III"]);
    assert_eq!(
        samples(&recording, 0)[0],
        (2048.0 + 1.612 * 2041.0_f64) as f32
    );
    assert!(recording.warnings()[0].contains("origin of 2048"));
}
