//! Makes a recording of a file's study, or of the studies that a phone has sent.

use std::path::Path;

use jiff::{Timestamp, tz::Offset};
use sinode_ecg::Position;

use super::{Record, Study, read::Reader};
use crate::{
    Details, Equipment, FileError, Hints, Lead, Mark, MarkKind, Recording, Report, Start,
    ecgxml::{Collector, Content, Dialect, Doubts, is_time},
    join::{self, Instances, Part, Sheet, Stretch},
    spool::Spool,
    xml,
};

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let mut reader = Reader::new(Collector::of_file(path, Dialect::Aware, hints), true);
    let root = xml::parse_file(path, |open, element| {
        reader.take(&open[open.len() - 1], open.len() == 1, element)
    })?;
    let (study, contents, mut collector) = reader.finish(&root);
    let mut parts = Vec::new();
    add_parts(study, contents, &mut parts, &mut collector.doubts);
    collector.into_recording(path, parts)
}

/// Joins studies of one patient, in any order, into the recording that they are parts of: signal,
/// beats, findings and alarms. Errors call it `name`. See [`Recording::join`] for the rules.
///
/// # Errors
/// If the patients differ, or the records' times or rates cannot be brought together.
pub fn to_recording(
    name: impl AsRef<Path>,
    studies: impl IntoIterator<Item = Study>,
) -> Result<Recording, FileError> {
    let path = name.as_ref();
    let (mut spool, mut parts, mut doubts) = (Spool::new(path), Vec::new(), Doubts::default());
    for mut study in studies {
        let contents = study.records.iter_mut().map(|r| content(r, &mut spool));
        let contents = contents.collect::<Result<_, _>>()?;
        // These words only repeat the purpose of one message.
        let purpose = study.purpose.map(|purpose| purpose.row().1);
        study.comments.take_if(|words| Some(&**words) == purpose);
        add_parts(study, contents, &mut parts, &mut doubts);
    }
    join::assemble(path, spool, parts, doubts.0)
}

/// Takes the strips and beats out of a message's record.
fn content(record: &mut Record, spool: &mut Spool) -> Result<Content, FileError> {
    let (mut content, mut instances) = (Content::default(), Instances::default());
    content.measurements.append(&mut record.measurements);
    for (index, channel) in record.channels.drain(..).enumerate() {
        let name = channel.lead.unwrap_or_default();
        let strip = channel.strip.filter(|strip| is_time(strip.start_s));
        let stretch = strip.map(|strip| {
            let lead = Lead::new(&name, "uV", strip.rate_hz, strip.microvolts.len() as u64);
            let mut stretch = Stretch::new(lead, instances.next(&name), strip.start_s);
            stretch.add(spool, 0, &strip.microvolts).map(|()| stretch)
        });
        content.stretches.push(stretch.transpose()?);
        let marks = channel.beats.iter().flat_map(|beat| {
            let point = Mark::new(MarkKind::Beat(beat.kind), beat.time_s);
            [point].into_iter().chain(Mark::of_waves(beat))
        });
        let marks = marks.filter(|mark| is_time(mark.start_s));
        let lead = Some(index);
        content
            .sheets
            .extend((!channel.beats.is_empty()).then(|| Sheet {
                author: channel.annotator,
                marks: marks.map(|mark| Mark { lead, ..mark }).collect(),
                ..Sheet::default()
            }));
    }
    Ok(content)
}

/// Adds a part for each record. What the study says of all goes into its first.
fn add_parts(
    mut study: Study,
    mut contents: Vec<Content>,
    parts: &mut Vec<Part>,
    doubts: &mut Doubts,
) {
    if study.records.is_empty() {
        study.records.push(Record::default());
        contents.push(Content::default());
    }
    let mut records = std::mem::take(&mut study.records);
    if !records.iter().any(|record| record.session.alarm.raised) {
        records
            .last_mut()
            .into_iter()
            .for_each(|last| last.session.alarm.raised = study.alarm);
    }
    let has_no_starts = records.iter().all(|record| {
        let (session, local) = (&record.session, record.session.local.start);
        session.started_at.is_none() && local.date.is_none() && local.time.is_none()
    });
    let zone = study.utc_offset;
    let study_start = start(study.time, study.local_time, zone);
    // The study's time is that of its latest record's first sample.
    let latest_s = contents
        .iter()
        .filter_map(first_sample_s)
        .max_by(f64::total_cmp);
    let study_start = join::later(study_start, -latest_s.unwrap_or(0.0));
    let mut of_study = Some(details(study));
    for (record, mut content) in records.into_iter().zip(contents) {
        let mut details = of_study.take().unwrap_or_default();
        details.start = match has_no_starts {
            true => study_start,
            false => start(record.session.started_at, record.session.local.start, zone),
        };
        content.sheets.extend(rhythms(&record, &content));
        details.alarms_s = alarms_s(&record, details.start, &content, doubts);
        let filters = record.filters.clone();
        add_record(record, &mut details);
        parts.push(content.into_part(parts.len() + 1, details, &filters));
    }
}

fn first_sample_s(content: &Content) -> Option<f64> {
    let starts = content.stretches.iter().flatten().map(|s| s.start_s);
    starts.min_by(f64::total_cmp)
}

fn start(instant: Option<Timestamp>, local: Start, zone: Option<Offset>) -> Start {
    let utc_offset = zone.or(local.utc_offset);
    let at = |instant| Start::at(instant, utc_offset.unwrap_or(Offset::UTC));
    instant.map_or(
        Start {
            utc_offset,
            ..local
        },
        at,
    )
}

fn details(study: Study) -> Details {
    Details {
        id: Some(study.id).filter(|id| !id.is_empty()),
        patient: study.patient,
        fax: study.fax,
        email: study.email,
        health: study.health,
        position: study.location.map(|coordinates| Position {
            coordinates,
            accuracy_m: None,
            fixed_at: None,
        }),
        investigator: study.investigator_id,
        computer: study.computer_id,
        comments: study
            .comments
            .into_iter()
            .chain(study.further_comments)
            .collect(),
        ..Details::default()
    }
}

fn add_record(record: Record, details: &mut Details) {
    let reports = record.reports().map(|report| {
        let words = report.diagnoses.iter().map(|found| found.text.clone());
        Report {
            author: report.author.clone(),
            signed_at: None,
            heart_rate_bpm: report.heart_rate_bpm,
            axis_degrees: report.axis_degrees,
            diagnoses: words.filter(|words| !words.is_empty()).collect(),
        }
    });
    details.reports = reports.filter(|r| *r != Report::default()).collect();
    let equipment = Equipment {
        device: record.device,
        kind: record.device_kind,
        ..Equipment::default()
    };
    details.equipment = Vec::from_iter((equipment != Equipment::default()).then_some(equipment));
    let session = record.session;
    details.position = session.location.or(details.position);
    details.site = session.site;
    details.activities = session.activities;
    details.symptoms = session.symptoms;
    details.medication = session.medication;
    details.blood_pressure = session.blood_pressure;
}

/// The findings that have a rhythm and an onset. One that lasts does so to the record's end.
fn rhythms(record: &Record, content: &Content) -> Vec<Sheet> {
    let stretches = content.stretches.iter().flatten();
    let last_s = stretches
        .map(|s| s.start_s + s.lead.duration_s())
        .max_by(f64::total_cmp);
    let sheets = record.reports().map(|report| {
        let marks = report.diagnoses.iter().filter_map(|found| {
            let onset_s = found.onset_s.filter(|&onset_s| is_time(onset_s))?;
            let end_s = found.end_s.or(last_s).filter(|&end_s| is_time(end_s));
            Some(Mark {
                end_s: Some(end_s.map_or(onset_s, |end_s| end_s.max(onset_s))),
                comment: found.evidence.clone(),
                ..Mark::new(MarkKind::Rhythm(found.rhythm?.to_string()), onset_s)
            })
        });
        Sheet {
            author: report.author.clone(),
            marks: marks.collect(),
            ..Sheet::default()
        }
    });
    sheets.filter(|sheet| !sheet.marks.is_empty()).collect()
}

fn alarms_s(record: &Record, start: Start, content: &Content, doubts: &mut Doubts) -> Vec<f64> {
    let session = &record.session;
    // The times of a study that is no alarm are those of an answer or a clearing.
    if !session.alarm.raised {
        return Vec::new();
    }
    let since_start = |time: &Timestamp| Some(time.duration_since(start.instant()?).as_secs_f64());
    let stamped = session.alarm.times.iter().filter_map(since_start);
    let mut alarms_s: Vec<_> = stamped.chain(session.local.alarms_s.clone()).collect();
    if alarms_s.is_empty() {
        doubts.warn("An alarm with no time is placed at the start of its record.");
        alarms_s.push(first_sample_s(content).unwrap_or(0.0));
    }
    alarms_s
}
