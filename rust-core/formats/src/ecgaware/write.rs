//! Writes a study as XML, with the paper's names in the paper's order.

use jiff::tz::Offset;
use sinode_ecg::{Beat, Device, Patient, Sex, Strip, TechnicalFault, Wave};

use super::{Channel, Diagnosis, Record, Report, Session, Study, protocol};
use crate::xml::Element;

/// The study as a UTF-8 XML document. It cannot fail, so that nothing in a patient's data can hold
/// back an alarm: a number that is not finite is left out.
pub fn write(study: &Study) -> String {
    Element::new("ECGStudy")
        .set("studyID", &study.id)
        .set_some("studyTimeStamp", study.time)
        .set_some("dateTimeZone", study.utc_offset.map(offset))
        .set_some("studyLocation", study.location)
        .set("alarm", study.alarm)
        .set_some("purpose", study.purpose.map(|purpose| purpose.row().0))
        .set_some("computerID", study.computer_id.as_ref())
        .with([patient(&study.patient)])
        .with(study.records.iter().map(record))
        .with_leaves("Comments", &study.comments)
        .to_document()
}

fn offset(offset: Offset) -> String {
    let sign = if offset.is_negative() { '-' } else { '+' };
    let minutes = offset.seconds().abs() / 60;
    format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
}

fn patient(patient: &Patient) -> Element {
    let sex = patient.sex.map(|sex| match sex {
        Sex::Female => "female",
        Sex::Male => "male",
        Sex::Other => "other",
    });
    let demographics = Element::new("Demographics")
        .with_leaves("Name", &patient.name)
        .with_leaves("Sex", sex)
        .with_leaves("DOB", patient.birth_date)
        .with_leaves("Address", &patient.address)
        .with_leaves("Phone", &patient.phone);
    Element::new("PatientData")
        .set_some("patientID", patient.id.as_ref())
        .with(demographics.unless_empty())
}

fn record(record: &Record) -> Element {
    Element::new("Record")
        .set_some("recordID", record.id.as_ref())
        .with([device(&record.device), session(&record.session)])
        .with(record.channels.iter().map(channel))
        .with(report(&record.report).unless_empty())
}

fn device(device: &Device) -> Element {
    Element::new("RecordingDevice")
        .set_some("deviceID", device.id.as_ref())
        .set_some("firmware", device.firmware.as_ref())
        .with_leaves("Manufacturer", &device.manufacturer)
        .with_leaves("Model", &device.model)
}

fn session(session: &Session) -> Element {
    let location = session.location.map(|position| {
        Element::leaf("AcquisitionLocation", position.coordinates)
            .set_some("timestamp", position.fixed_at)
            .set_some("accuracy", position.accuracy_m.and_then(rounded))
    });
    let alarm = Element::new("Alarm")
        .set_some("followUpOf", session.alarm.follow_up_of.as_ref())
        .set_some(
            "repeats",
            Some(session.alarm.repeats).filter(|&count| count > 0),
        )
        .with_leaves("Value", [session.alarm.raised])
        .with_leaves("TimeStamp", &session.alarm.times);
    Element::new("RecordingSession")
        .with_leaves("Activity", &session.activities)
        .with(location)
        .with_leaves("AcquisitionTimeStamp", session.started_at)
        .with([alarm])
        .with_leaves("SiteID", &session.site)
        .with(protocol::write(session))
}

fn channel(channel: &Channel) -> Element {
    let annotations = Element::new("ChannelAnnotations")
        .set_some("author", channel.annotator.as_ref())
        .with(channel.beats.iter().filter_map(point_notation))
        .with(channel.beats.iter().filter_map(wave_notation));
    Element::new("RecordChannel")
        .with_leaves("Channel", &channel.lead)
        .with(channel.strip.as_ref().map(waveform))
        .with(annotations.unless_empty())
}

/// One `IntValue` for each run of samples, so that a gap needs no value that could be drawn.
fn waveform(strip: &Strip) -> Element {
    let x_values = Element::new("XValues")
        .with(seconds("Xoffset", strip.start_s))
        .with(seconds(
            "Duration",
            strip.microvolts.len() as f64 / strip.rate_hz,
        ))
        .with([Element::leaf("SampleRate", strip.rate_hz).set("unit", "Hz")]);
    let mut y_values = Element::new("YValues").set("unit", "uV");
    let mut from = 0;
    for run in strip.microvolts.split(|sample| !sample.is_finite()) {
        if !run.is_empty() {
            let data: Vec<_> = run
                .iter()
                .map(|sample| (sample.round() as i32).to_string())
                .collect();
            y_values = y_values.with([Element::new("IntValue").with([
                Element::leaf("From", from).set("unit", "sample"),
                Element::leaf("To", from + run.len() - 1).set("unit", "sample"),
                Element::leaf("Data", data.join(" ")),
                Element::leaf("Scale", 1),
            ])]);
        }
        from += run.len() + 1;
    }
    Element::new("Waveform").with([x_values, y_values])
}

fn point_notation(beat: &Beat) -> Option<Element> {
    let label = Element::leaf("PointLabel", beat.kind.symbol());
    Some(Element::new("PointNotation").with([label, seconds("XValue", beat.time_s)?]))
}

fn wave_notation(beat: &Beat) -> Option<Element> {
    let wave = |name, wave: Option<Wave>| {
        let wave = wave?;
        Some(Element::new(name).with([
            seconds("Onset", wave.onset_s)?,
            seconds("Peak", wave.peak_s)?,
            seconds("Offset", wave.end_s)?,
        ]))
    };
    let notation = Element::new("WaveNotation")
        .with(wave("Pwave", beat.waves.p))
        .with([wave("QRScomplex", beat.waves.qrs)?])
        .with(wave("Twave", beat.waves.t));
    Some(notation)
}

fn report(report: &Report) -> Element {
    let heart_rate = report.heart_rate_bpm.and_then(rounded);
    Element::new("Report")
        .set_some("author", report.author.as_ref())
        .with(heart_rate.map(|bpm| Element::leaf("HeartRate", bpm).set("unit", "bpm")))
        .with(report.diagnoses.iter().map(diagnosis))
}

fn diagnosis(diagnosis: &Diagnosis) -> Element {
    Element::leaf("Diagnosis", &diagnosis.text)
        .set_some("rhythm", diagnosis.rhythm)
        .set_some("fault", diagnosis.fault.map(TechnicalFault::code))
        .set_some("byPatient", diagnosis.by_patient.then_some(true))
        .set_some("riskGroup", diagnosis.risk_group)
        .set_some("onset", diagnosis.onset_s.and_then(rounded))
        .set_some("end", diagnosis.end_s.and_then(rounded))
        .set_some("evidence", diagnosis.evidence.as_ref())
}

fn seconds(name: &str, time_s: f64) -> Option<Element> {
    Some(Element::leaf(name, rounded(time_s)?).set("unit", "s"))
}

/// To six decimals, which hides the noise of floating-point sums.
fn rounded(number: f64) -> Option<f64> {
    Some((number * 1e6).round() / 1e6).filter(|number| number.is_finite())
}
