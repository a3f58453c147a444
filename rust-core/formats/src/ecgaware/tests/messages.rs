//! The kinds of message: every cause, every purpose, and the patient's context.

use sinode_ecg::{Alarm, Answer, Cause, Context, TechnicalFault};

use super::*;

fn protocol(xml: &str) -> (Session, Vec<String>) {
    let Reading { study, warnings } = reading(&format!(
        "<ECGStudy><Record><RecordingSession><ClinicalProtocol>{xml}</ClinicalProtocol></RecordingSession></Record></ECGStudy>"
    ));
    (study.records[0].session.clone(), warnings)
}

#[test]
fn every_cause_survives_as_a_value_and_in_words() {
    let faults = TechnicalFault::ALL.iter();
    let faults = faults.map(|&fault| Cause::Technical { fault });
    for cause in faults.chain([Cause::Patient]) {
        let alarm = Alarm {
            cause,
            risk_group: RiskGroup::Warning,
            onset_s: 1.0,
            raised_s: 2.0,
            evidence: "why".into(),
        };
        let mut record = Record::default();
        record.report.diagnoses.push((&alarm).into());
        let back = reading(&write(&Study::of_record("a", record))).study;
        let found = &back.records[0].report.diagnoses[0];
        assert_eq!(found.cause(), Some(cause));
        assert!(found.text.starts_with(cause.name()));
    }
}

#[test]
fn every_purpose_survives_and_only_a_call_for_help_is_an_alarm() {
    for purpose in Purpose::ALL {
        let record = follow_up(&[1.0]).records.remove(0);
        let at = "2026-03-01T09:02:00Z".parse().unwrap();
        let study = Study::about_alarm("b", purpose, "a", at, record);
        let back = reading(&write(&study)).study;
        assert_eq!(back, study);
        assert_eq!(back.purpose, Some(purpose));
        assert_eq!(back.alarm, purpose == Purpose::Answer(Answer::NeedHelp));
        let alarm = &back.records[0].session.alarm;
        assert_eq!(alarm.follow_up_of.as_deref(), Some("a"));
        assert_eq!(alarm.times, [at]);
    }
}

#[test]
fn the_context_goes_into_the_papers_elements() {
    let mut record = Record::default();
    record.session.set_context(Context {
        activity: Some("stairs".into()),
        symptoms: vec!["Pale".into()],
        blood_pressure: None,
        medication: vec!["a <b>".into()],
    });
    let xml = write(&Study::of_record("a", record));
    for part in [
        "<Activity>stairs</Activity>",
        "<Pale>true</Pale>",
        "<Medication>a &lt;b&gt;</Medication>",
    ] {
        assert!(xml.contains(part), "{xml}");
    }
}

#[test]
fn another_producers_signs_and_kilopascals_are_understood() {
    let (session, warnings) = protocol(
        "<DiastolicBP unit='kPa'>10.7</DiastolicBP><SystolicBP unit='kPa'>16</SystolicBP>
         <Sweaty>false</Sweaty><Pale>true</Pale>",
    );
    assert_eq!(warnings, [""; 0]);
    assert_eq!(session.symptoms, ["pale"]);
    let pressure = session.blood_pressure.unwrap();
    assert_eq!((pressure.systolic_mmhg, pressure.diastolic_mmhg), (120, 80));
}

#[test]
fn a_blood_pressure_that_would_be_a_guess_is_left_out_and_named() {
    for upper in [
        "",
        "<SystolicBP>12</SystolicBP>",
        "<SystolicBP unit='mmHg'>-120</SystolicBP>",
    ] {
        let (session, warnings) =
            protocol(&format!("<DiastolicBP unit='mmHg'>80</DiastolicBP>{upper}"));
        assert_eq!(session.blood_pressure, None);
        assert!(warnings[0].contains("blood pressure"));
    }
}
