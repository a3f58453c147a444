//! Writes a study as XML, with the paper's names in the paper's order, for messages and files
//! alike.

use std::io::Write;

use sinode_ecg::TechnicalFault;

use super::{Channel, Diagnosis, Record, Report, Session, Study, patient, protocol, stamp};
use crate::{
    Mark, MarkKind,
    ecgxml::{Dialect, clinical, rounded, value::with_unit, write_marks, write_samples},
    output::Failure,
    xml::{Element, Writer},
};

/// The study as a UTF-8 XML document. It cannot fail, so that nothing in a patient's data can hold
/// back an alarm: a number that is not finite is left out.
pub fn write(study: &Study) -> String {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = document(&mut bytes, study, |xml, record, channel| match channel {
        Some(channel) => strip_and_beats(xml, &study.records[record].channels[channel]),
        None => Ok(()),
    });
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Writes a study. `fill` adds the name, waveform and annotations of a record's channel, or, given
/// no channel, the record's global annotations.
pub(super) fn document<W: Write>(
    out: W,
    study: &Study,
    mut fill: impl FnMut(&mut Writer<W>, usize, Option<usize>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut xml = Writer::new(out)?;
    xml.open(&root(study))?;
    for (index, record) in study.records.iter().enumerate() {
        let head = Element::new("Record").set_some("recordID", record.id.as_ref());
        xml.open(&head.with([device(record), session(&record.session)]))?;
        for channel in 0..record.channels.len() {
            xml.open(&Element::new("RecordChannel"))?;
            fill(&mut xml, index, Some(channel))?;
            measurements(record, Some(channel)).try_for_each(|element| xml.add(&element))?;
            xml.close()?;
        }
        fill(&mut xml, index, None)?;
        let reports = record.reports().filter_map(|r| report(r).unless_empty());
        let mut rest = measurements(record, None).chain(reports);
        rest.try_for_each(|element| xml.add(&element))?;
        xml.close()?;
    }
    for comment in study.comments.iter().chain(&study.further_comments) {
        xml.add(&Element::leaf("Comments", comment))?;
    }
    xml.finish()?;
    Ok(())
}

fn root(study: &Study) -> Element {
    let time = study.time.map(|time| time.to_string());
    Element::new("ECGStudy")
        .set("studyID", &study.id)
        .set_some("studyTimeStamp", time.or(stamp::local(study.local_time)))
        .set_some("dateTimeZone", study.utc_offset.map(stamp::zone))
        .set_some("studyLocation", study.location)
        .set("alarm", study.alarm)
        .set_some("purpose", study.purpose.map(|purpose| purpose.row().0))
        .set_some("computerID", study.computer_id.as_ref())
        .set_some("investigatorID", study.investigator_id.as_ref())
        .with([patient::write(study)])
}

fn device(record: &Record) -> Element {
    let device = &record.device;
    let element = Element::new("RecordingDevice")
        .set_some("deviceID", device.id.as_ref())
        .set_some("firmware", device.firmware.as_ref())
        .with_leaves("Type", &record.device_kind)
        .with_leaves("Manufacturer", &device.manufacturer)
        .with_leaves("Model", &device.model);
    clinical::with_filters(element, &record.filters)
}

fn session(session: &Session) -> Element {
    let location = session.location.map(|position| {
        Element::leaf("AcquisitionLocation", position.coordinates)
            .set_some("timestamp", position.fixed_at)
            .set_some("accuracy", position.accuracy_m.and_then(rounded))
    });
    let (local, repeats) = (&session.local, session.alarm.repeats);
    let local_alarms = local.alarms_s.iter();
    let alarm = Element::new("Alarm")
        .set_some("followUpOf", session.alarm.follow_up_of.as_ref())
        .set_some("repeats", (repeats > 0).then_some(repeats))
        .with_leaves("Value", [session.alarm.raised])
        .with_leaves("TimeStamp", &session.alarm.times)
        .with(local_alarms.filter_map(|&after_s| stamp::of_alarm(local.start, after_s)));
    let start = session.started_at.map(|start| start.to_string());
    Element::new("RecordingSession")
        .with_leaves("Activity", &session.activities)
        .with(location)
        .with_leaves("AcquisitionTimeStamp", start.or(stamp::local(local.start)))
        .with([alarm])
        .with_leaves("SiteID", &session.site)
        .with(protocol::write(session))
}

fn strip_and_beats(xml: &mut Writer<impl Write>, channel: &Channel) -> Result<(), Failure> {
    xml.add(&Element::leaf(
        "Channel",
        channel.lead.as_deref().unwrap_or_default(),
    ))?;
    if let Some(strip) = &channel.strip {
        write_samples::strip(xml, strip)?;
    }
    let points = channel.beats.iter().filter_map(|beat| {
        let mark = Mark::new(MarkKind::Beat(beat.kind), beat.time_s);
        write_marks::point(&mark, None, Dialect::Aware)
    });
    let waves = channel.beats.iter().filter_map(|beat| {
        write_marks::wave_notation(&Vec::from_iter(Mark::of_waves(beat)), Dialect::Aware)
    });
    let annotations = Element::new("ChannelAnnotations")
        .set_some("author", channel.annotator.as_ref())
        .with(points.chain(waves));
    if let Some(annotations) = annotations.unless_empty() {
        xml.add(&annotations)?;
    }
    Ok(())
}

fn measurements(record: &Record, channel: Option<usize>) -> impl Iterator<Item = Element> {
    let name = channel.map_or("GlobalMeasurement", |_| "Measurement");
    let own = record.measurements.iter();
    own.filter(move |m| m.lead == channel).filter_map(move |m| {
        Some(clinical::measurement(name, m)?.set_some("comment", m.comment.as_ref()))
    })
}

fn report(report: &Report) -> Element {
    let (rate, axis) = (report.heart_rate_bpm, report.axis_degrees);
    Element::new("Report")
        .set_some("author", report.author.as_ref())
        .with(with_unit("HeartRate", rate.and_then(rounded), "bpm"))
        .with(with_unit("ElectricalAxis", axis.and_then(rounded), "deg"))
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
