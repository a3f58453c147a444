//! HL7 aECG: real documents, made-up ones, and output against HL7's schema.

use std::{collections::HashMap, path::Path};

use sinode_ecg::{BeatType, Sex, SignalQuality};
use sinode_formats::*;
use sinode_testkit::data;
use tempfile::TempDir;

use crate::xml_support::*;

const SCHEMA: &str = "formats/aecg/xsd/schema/PORT_MT020001.xsd";

fn sample(name: &str) -> Option<Recording> {
    Some(Recording::open(data(&format!("formats/aecg/{name}.xml"))?).unwrap())
}

#[test]
fn real_documents_and_their_copies_decode_as_another_parser_decodes_them() {
    let (Some(schema), Some(mut python)) = (data(SCHEMA), sinode_testkit::python("json")) else {
        return;
    };
    let folder = TempDir::new().unwrap();
    python.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/aecg/decode.py"));
    let names = [
        "hl7-example-mortara",
        "ecgkit-reserialised",
        "mindray-via-liryc",
        "fda-minimum",
    ];
    let recordings = names.map(|name| {
        let (recording, copy) = (sample(name).unwrap(), folder.path().join(name));
        recording.write(&copy, Format::Aecg).unwrap();
        assert_valid(&schema, &copy);
        assert_eq!(Recording::open(&copy).unwrap().details, recording.details);
        python.args([recording.path(), &copy]);
        recording
    });
    let decoded: Vec<HashMap<String, Vec<f32>>> =
        serde_json::from_slice(&python.output().unwrap().stdout).unwrap();
    let shapes = recordings
        .each_ref()
        .map(|r| (r.leads().len(), r.leads()[0].rate_hz));
    assert_eq!(shapes, [(12, 500.0), (12, 500.0), (12, 100.0), (1, 500.0)]);
    assert_eq!(decoded.len(), 8);
    for (place, expected) in decoded.iter().enumerate() {
        let recording = &recordings[place / 2];
        for (index, lead) in recording.leads().iter().enumerate() {
            assert!(
                samples(recording, index) == crate::present(&expected[&lead.name.to_uppercase()])
            );
        }
    }
}

#[test]
fn the_hl7_example_gives_its_subject_device_beats_and_waves() {
    let Some(recording) = sample("hl7-example-mortara") else {
        return;
    };
    let details = &recording.details;
    assert_eq!(
        details.start.local().unwrap().to_string(),
        "2002-11-22T09:10:00"
    );
    assert_eq!(
        (details.patient.id.as_deref(), details.patient.sex),
        (Some("SBJ-123"), Some(Sex::Male))
    );
    assert_eq!(details.equipment[0].device.model.as_deref(), Some("ELI250"));
    assert!(details.comments.contains(&"Reported Age: 46 a".to_owned()));
    assert_eq!(details.reports[0].axis_degrees, Some(-61.0));
    let filters = &recording.leads()[11].filters;
    assert_eq!(filters.low_pass_hz, Some(150.0));
    assert_eq!(
        filters.other,
        ["FIR high-pass filter", "60 Hz notch filter"]
    );
    assert!(recording.warnings()[0].contains("median beat"));

    let words = |mark: &Mark| format!("{} {:.3} {:?}", mark.kind, mark.start_s, mark.end_s);
    let device = marks(&recording.tiers[0]);
    let expected = [
        "(N 0.000 Some(10.0)",
        "P wave 0.122 Some(0.224)",
        "QRS complex 0.270 Some(0.39)",
        "N 0.330 None",
        "T wave end 0.690 None",
    ];
    assert_eq!(device[..5].iter().map(words).collect::<Vec<_>>(), expected);
    assert!(
        device[3]
            .comment
            .as_ref()
            .unwrap()
            .contains("QT-interval 420 ms")
    );
    assert_eq!(
        recording.tiers[1].author.as_deref(),
        Some("Doctor John Brown")
    );
    let peak = &marks(&recording.tiers[1])[0];
    assert_eq!(
        (&*words(peak), peak.lead),
        ("R wave peak 0.332 None", Some(0))
    );
}

#[test]
fn a_vendors_dialect_gives_its_measurements_and_statements() {
    let Some(recording) = sample("mindray-via-liryc") else {
        return;
    };
    let details = &recording.details;
    assert_eq!(
        (details.patient.sex, details.patient.birth_date),
        (None, None)
    );
    assert_eq!(
        details.equipment[0].serial_number.as_deref(),
        Some("SERIAL")
    );
    assert_eq!(details.reports[0].heart_rate_bpm, Some(57.0));
    assert_eq!(details.reports[0].diagnoses[0], "Rythme sinusal avec ESA");
    let find = |label| {
        details
            .measurements
            .iter()
            .find(|m| m.label == label)
            .map(|m| (m.value, m.lead))
    };
    assert_eq!(find("QT-interval"), Some((418.0, None)));
    assert_eq!(find("MINDRAY_R_AMP"), Some((535.0, Some(0))));
}

#[test]
fn awkward_recordings_are_valid_and_come_back_whatever_is_known_of_their_start() {
    let Some(schema) = data(SCHEMA) else {
        return;
    };
    let mut recording = awkward();
    let full = recording.details.start;
    let no_date = Start { date: None, ..full };
    let date_only = Start {
        date: full.date,
        ..Start::default()
    };
    for start in [full, no_date, date_only, Start::default()] {
        recording.details.start = start;
        let text = assert_round_trip(&recording, Format::Aecg, &schema);
        assert_eq!(text.contains("TIME_ABSOLUTE"), start == full);
        assert!(text.contains("MDC_ECG_LEAD_CONFIG") && text.contains("MDC_ECG_BEAT_V_P_C"));
    }
}

#[test]
fn a_long_lead_is_cut_into_sets_and_unknown_details_stay_unknown() {
    let Some(schema) = data(SCHEMA) else {
        return;
    };
    let mut recording = Recording::new("made");
    let samples = (0..450_010).map(|number| (number % 7) as f32).collect();
    recording
        .add_lead(Lead::new("II", "uV", 130.06, 0), samples)
        .unwrap();
    recording.details.start = jiff::civil::date(2026, 12, 31).at(23, 30, 0, 0).into();
    let text = assert_round_trip(&recording, Format::Aecg, &schema);
    assert_eq!(text.matches("<digits>").count(), 2);
}

fn set(time: &str, digits: &str) -> String {
    format!(
        r#"<component><sequenceSet><component><sequence><code code="mdc_ecg_lead_aVF"/><value>
        <origin value="1" unit="mV"/><scale value="2" unit="uV"/><digits>{digits}</digits>
        </value></sequence></component><component>{time}</component></sequenceSet></component>"#
    )
}

fn at(stamp: &str) -> String {
    format!(
        r#"<sequence><code code="TIME_ABSOLUTE"/><value><head value="{stamp}"/>
        <increment value="500" unit="ms"/></value></sequence>"#
    )
}

fn document(series: &[&str]) -> String {
    let series = series
        .iter()
        .map(|inner| format!("<component><series>{inner}</series></component>"));
    format!(
        "<AnnotatedECG>{}</AnnotatedECG>",
        series.collect::<String>()
    )
}

#[test]
fn sets_and_series_are_placed_by_their_stamps_and_the_median_beat_is_left_out() {
    let median = format!(
        r#"<code code="REPRESENTATIVE_BEAT"/>{}"#,
        set(&at("20260101110000+0100"), "9")
    );
    let first = format!(
        r#"<effectiveTime><low value="202601011200+0100"/></effectiveTime>{}"#,
        set(&at("20260101120030+0100"), "1\n\t2")
    );
    let noise = r#"<subjectOf><annotationSet><component><annotation><code code="MDC_ECG_NOISE"/>
        <value code="MDC_ECG_NOISE_MODERATE"/><support><supportingROI><component><boundary>
        <code code="TIME_RELATIVE"/><value><center value="0.5" unit="s"/><width value="500" unit="ms"/></value>
        </boundary></component></supportingROI></support></annotation></component>
        <component><annotation><code code="MDC_ECG_BEAT"/><value code="MDC_ECG_BEAT_ABNORMAL"/>
        <support><supportingROI><component><boundary><code code="TIME_ABSOLUTE"/><value value="20260101110033Z"/>
        </boundary></component></supportingROI></support></annotation></component></annotationSet></subjectOf>"#;
    let second = set(&at("20260101110032+0000"), "-3") + noise;
    let recording = open_text(&document(&[&median, &first, &second]), Hints::default()).unwrap();
    assert_eq!(recording.leads()[0].name, "aVF");
    assert_eq!(
        samples(&recording, 0),
        [Some(1002.0), Some(1004.0), None, None, Some(994.0)]
    );
    assert_eq!(
        recording.details.start.instant().unwrap().to_string(),
        "2026-01-01T11:00:30Z"
    );
    let found: Vec<_> = marks(&recording.tiers[0])
        .into_iter()
        .map(|m| (m.kind, m.start_s, m.end_s))
        .collect();
    let expected = [
        (MarkKind::Quality(SignalQuality::Noisy), 2.25, Some(2.75)),
        (MarkKind::Beat(BeatType::Unclassified), 3.0, None),
    ];
    assert_eq!(found, expected);
}

#[test]
fn overlapping_sets_are_told() {
    let sets = set(&at("20260101120000"), "1 2 3") + &set(&at("20260101120001"), "4 5");
    let recording = open_text(&document(&[&sets]), Hints::default()).unwrap();
    assert_eq!(
        samples(&recording, 0),
        [1002.0, 1004.0, 1006.0, 1010.0].map(Some)
    );
    assert!(recording.warnings()[0].contains("overlap"));
}

#[test]
fn faults_are_refused_with_their_cause() {
    let good = set(&at("20260101120000"), "1 2");
    let filter = r#"<controlVariable><controlVariable><code code="MDC_ECG_CTL_VBL_ATTR_FILTER_NOTCH"/>
        </controlVariable></controlVariable>"#;
    for (series, cause) in [
        (
            good.replace("1 2", "1,2"),
            "line 3 has digits that are not numbers",
        ),
        (good.replace("500", "0"), "increment"),
        (good.replace("500", "NaN"), "increment"),
        (good.replace("\"2\"", "\"0\""), "scale"),
        (good.replace("mV", "mmHg"), "same kind of unit"),
        (set("", "1"), "--rate"),
        (good.clone() + &filter.repeat(999), "describe the filters"),
        (good.clone() + &set(&at("99990101120000"), "1"), "days"),
    ] {
        let error = open_text(&document(&[&series]), Hints::default())
            .err()
            .unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
