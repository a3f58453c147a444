//! CardioML: documents as others might write them, and output against the schema.

use std::path::{Path, PathBuf};

use sinode_formats::*;

use crate::xml_support::*;

fn schema() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas/cardioml.xsd")
}

#[test]
fn an_awkward_recording_of_two_devices_is_valid_and_comes_back() {
    let mut recording = awkward();
    let mut microphone = Equipment::default();
    microphone
        .properties
        .push(("next calibration".into(), "2027-01-01".into()));
    recording.details.equipment.push(microphone);
    let mut lead = Lead::new("PCG", "Pa", 8000.0, 0);
    lead.device = 1;
    recording.add_lead(lead, vec![0.5, -0.25]).unwrap();
    let text = assert_round_trip(&recording, Format::CardioMl, &schema());
    assert!(text.contains("<tier stream=\"3\">") && text.contains("<author nullFlavor=\"UNK\"/>"));
}

#[test]
fn a_bare_signal_is_valid_and_gains_no_details() {
    let mut recording = Recording::new("made");
    recording
        .add_lead(Lead::new("II", "uV", 360.0, 0), vec![1.0; 45])
        .unwrap();
    assert_round_trip(&recording, Format::CardioMl, &schema());
}

#[test]
fn another_programs_document_is_read_in_any_case_and_order() {
    let document = r#"<c:CardioML xmlns:c="urn:example">
      <Annotation><Tier stream="ecg" author="Ana"><Label labini="0.5" labend="1">P wave</Label>
        <label labini="NaN">V</label></Tier></Annotation>
      <Datastream id="pcg" device="mic" channel="PCG"><sdata><pt>0.5</pt></sdata>
        <gain unit="Pa">2</gain><fs unit="kHz">4</fs>
        <sfilter name="membrane"><response frequency="20" gain="-3"/></sfilter></Datastream>
      <Datastream id="ecg" channel="II"><SData><PT>1024</PT><pt/><pt t="1"> 1224 </pt><pt t="1.26">824</pt></SData>
        <Gain unit="adu/mV">200</Gain><Offset unit="adu">1024</Offset><FS unit="Hz">4</FS>
        <sfilter type="High-Pass" cutoff="0.5"/></Datastream>
      <System><Device id="holter"/><Device id="mic"><accuracy unit="dB">1</accuracy></Device></System>
      <Header><Status>draft</Status><billing>7</billing></Header>
      <Diagnostic date="20260101120000+0100" author="Ana"><pathology code="I48"/></Diagnostic>
    </c:CardioML>"#;
    let recording = open_text(document, any_unit()).unwrap();
    let [sound, ecg] = recording.leads() else {
        panic!("{:?}", recording.leads());
    };
    assert_eq!(
        (sound.rate_hz, sound.device, &*sound.unit),
        (4000.0, 1, "Pa")
    );
    assert_eq!(sound.filters.other, ["membrane, -3 dB at 20 Hz"]);
    assert_eq!(ecg.filters.high_pass_hz, Some(0.5));
    assert_eq!(samples(&recording, 0), [Some(1.0)]);
    assert_eq!(
        samples(&recording, 1),
        [Some(0.0), None, None, None, Some(1000.0), Some(-1000.0)]
    );
    assert_eq!(recording.read_lead(None).unwrap().lead().name, "II");
    let found: Vec<_> = marks(&recording.tiers[0])
        .into_iter()
        .map(|m| (m.kind, m.end_s, m.lead))
        .collect();
    assert_eq!(found, [(MarkKind::Wave(WaveKind::P), Some(1.0), Some(1))]);
    let details = &recording.details;
    assert_eq!(
        details.equipment[1].properties,
        [("accuracy".into(), "1 dB".into())]
    );
    assert_eq!(
        details.reports[0].signed_at.unwrap().to_string(),
        "2026-01-01T11:00:00Z"
    );
    assert_eq!(
        (details.status.as_deref(), &*details.reports[0].diagnoses[0]),
        (Some("draft"), "I48")
    );
    let warnings = recording.warnings();
    assert!(
        warnings.len() == 2 && warnings[0].contains("labini") && warnings[1].contains("billing")
    );
}

fn stream(points: &str) -> String {
    format!(
        "<cardioml><datastream><gain unit=\"uV\">1</gain><fs>10</fs>\n<sdata>{points}</sdata></datastream></cardioml>"
    )
}

#[test]
fn points_whose_times_run_backwards_are_kept_and_told() {
    let recording = open_text(
        &stream(r#"<pt>1</pt><pt>2</pt><pt t="0">3</pt>"#),
        Hints::default(),
    )
    .unwrap();
    assert_eq!(samples(&recording, 0), [1.0, 2.0, 3.0].map(Some));
    assert!(recording.warnings()[0].contains("earlier"));
}

#[test]
fn a_missing_rate_is_asked_for_and_then_taken() {
    let document = stream("<pt>1</pt>").replace("<fs>10</fs>", "");
    let error = open_text(&document, Hints::default()).err().unwrap();
    assert!(error.to_string().contains("--rate"), "{error}");
    let mut hints = Hints::default();
    hints.rate_hz = Some(130.0);
    assert_eq!(
        open_text(&document, hints).unwrap().leads()[0].rate_hz,
        130.0
    );
}

#[test]
fn faults_are_refused_with_their_cause() {
    for (document, cause) in [
        (stream("<pt>1,5</pt>"), "at line 2, a pt is not a number"),
        (stream("1 2 3"), "outside its pt"),
        (stream(r#"<pt t="inf">1</pt>"#), "time index"),
        (
            stream(r#"<pt t="1e300">1</pt><pt t="1e300">1</pt>"#),
            "days",
        ),
        (stream("").replace(">10<", ">0<"), "rate"),
        (stream("").replace(">1<", ">0<"), "gain is 0"),
    ] {
        let error = open_text(&document, Hints::default()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_time_index_in_another_unit_or_by_another_name_is_not_misread() {
    let open = |name: &str, step: f64| {
        let points = (0..20).map(|n| format!("<pt {name}='{}'>1</pt>", f64::from(n) * step));
        let points: String = points.collect();
        let stream = format!("<gain unit='uV'>1</gain><fs>250</fs><sdata>{points}</sdata>");
        let document = format!("<cardioml><datastream>{stream}</datastream></cardioml>");
        open_text(&document, any_unit())
    };
    assert!(open("t", 0.004).unwrap().warnings().is_empty());
    assert!(
        open("t", 4.0)
            .err()
            .unwrap()
            .to_string()
            .contains("in seconds")
    );
    assert!(open("index", 1.0).unwrap().warnings()[0].contains("time index"));
}
