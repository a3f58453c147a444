//! Writes a recording as a study, whose signal and annotations are streamed into it.

use jiff::SignedDuration;

use super::{
    Channel, Diagnosis, Record, Report, Session, Study, model::LocalTimes, write::document,
};
use crate::{
    Details, FileError, Measurement, Recording, axis,
    ecgxml::{self, Dialect, write_marks::Annotations, write_samples},
    facts::Fact::*,
    output::{Failure, Output, Target},
    track::Track,
};

const CHANNELS_A_RECORD: usize = 12;
const AUTHOR: &str = concat!("Sinode ", env!("CARGO_PKG_VERSION"));

#[rustfmt::skip]
pub(crate) const TARGET: Target = Target {
    holds: &[
        Id, Date, Time, UtcOffset, PatientId, Name, Sex, BirthDate, Address, Phone, Fax, Email,
        Build, Conditions, Habits, History, HealthComments, DeviceId, Manufacturer, Model, Firmware,
        DeviceKind, Filters, Site, Position, Activities, Symptoms, Medication, BloodPressure,
        BloodPressureTime, Alarms, LeadMeasurements, GlobalMeasurements, HeartRate, Axis, Diagnoses,
        ReportAuthors, Investigator, Computer, Comments,
    ],
    write,
};

fn write(recording: &Recording, tracks: &[Track], output: &mut Output) -> Result<(), Failure> {
    let groups = ecgxml::records(tracks, CHANNELS_A_RECORD);
    let mut study = study(&recording.details, &groups);
    let mut reports = reports(recording, tracks, output)?.into_iter();
    study.records[0].report = reports.next().unwrap_or_default();
    study.records[0].further_reports = reports.collect();
    let annotations = Annotations::survey(recording, Dialect::Aware, output)?;
    let names = ecgxml::channel_names(recording.leads());
    let out = output.create(output.path)?;
    document(out, &study, |xml, record, channel| match channel {
        Some(channel) => {
            let track = &groups[record][channel];
            xml.add(&names[track.index])?;
            write_samples::track(xml, Dialect::Aware, track, output)?;
            annotations.of_channel(xml, track)
        }
        None if record == 0 => annotations.global(xml),
        None => Ok(()),
    })
}

fn study(details: &Details, groups: &[&[Track]]) -> Study {
    let records = groups.iter().enumerate();
    let mut records: Vec<_> = records
        .map(|(i, tracks)| record(details, i, tracks))
        .collect();
    let lead_count = groups.iter().map(|tracks| tracks.len()).sum();
    let of_all = details.measurements.iter();
    let of_all = of_all.filter(|m| m.lead.is_none_or(|lead| lead >= lead_count));
    let of_all = of_all.map(|m| Measurement {
        lead: None,
        ..m.clone()
    });
    records[0].measurements.extend(of_all);
    add_context(details, &mut records[0].session);
    Study {
        id: details.id.clone().unwrap_or_default(),
        time: details.start.instant(),
        local_time: details.start,
        utc_offset: details.start.utc_offset,
        location: details.position.map(|position| position.coordinates),
        alarm: !details.alarms_s.is_empty(),
        purpose: None,
        computer_id: details.computer.clone(),
        investigator_id: details.investigator.clone(),
        patient: details.patient.clone(),
        fax: details.fax.clone(),
        email: details.email.clone(),
        health: details.health.clone(),
        records,
        comments: None,
        further_comments: details.comments.clone(),
    }
}

fn record(details: &Details, index: usize, tracks: &[Track]) -> Record {
    let equipment = details.equipment.first().cloned().unwrap_or_default();
    let measurements = details.measurements.iter().filter_map(|measurement| {
        let channel = measurement.lead?.checked_sub(tracks[0].index)?;
        (channel < tracks.len()).then(|| Measurement {
            lead: Some(channel),
            ..measurement.clone()
        })
    });
    Record {
        id: Some((index + 1).to_string()),
        device: equipment.device,
        device_kind: equipment.kind,
        filters: tracks[0].lead.filters.clone(),
        session: Session {
            started_at: details.start.instant(),
            local: LocalTimes {
                start: details.start,
                alarms_s: Vec::new(),
            },
            ..Session::default()
        },
        channels: vec![Channel::default(); tracks.len()],
        measurements: measurements.collect(),
        ..Record::default()
    }
}

fn add_context(details: &Details, session: &mut Session) {
    session.activities.clone_from(&details.activities);
    session.location = details.position;
    session.site.clone_from(&details.site);
    session.blood_pressure = details.blood_pressure;
    session.medication.clone_from(&details.medication);
    session.symptoms.clone_from(&details.symptoms);
    session.alarm.raised = !details.alarms_s.is_empty();
    for &alarm_s in details
        .alarms_s
        .iter()
        .filter(|alarm_s| alarm_s.is_finite())
    {
        let after = SignedDuration::from_micros((alarm_s * 1e6).round() as i64);
        match session.started_at.and_then(|t| t.checked_add(after).ok()) {
            Some(time) => session.alarm.times.push(time),
            None => session.local.alarms_s.push(alarm_s),
        }
    }
}

/// The recording's reports, and one of Sinode's with the rate and the axis if those lack them.
fn reports(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<Vec<Report>, FileError> {
    let given = recording.details.reports.iter().map(|report| Report {
        author: report.author.clone(),
        heart_rate_bpm: report.heart_rate_bpm,
        axis_degrees: report.axis_degrees,
        diagnoses: Vec::from_iter(report.diagnoses.iter().map(|text| Diagnosis {
            text: text.clone(),
            ..Diagnosis::default()
        })),
    });
    let mut reports: Vec<_> = given.collect();
    let mut own = Report::default();
    if reports.iter().all(|report| report.heart_rate_bpm.is_none()) {
        own.heart_rate_bpm = axis::heart_rate_bpm(recording, tracks)?;
    }
    if reports.iter().all(|report| report.axis_degrees.is_none()) {
        own.axis_degrees = axis::degrees(recording, tracks, output)?;
    }
    if own != Report::default() {
        own.author = Some(AUTHOR.into());
        reports.push(own);
    }
    Ok(reports)
}
