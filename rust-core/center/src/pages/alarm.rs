//! The page of one alarm message: all that an operator needs to judge it and send help.

use axum::response::Html;
use jiff::{Timestamp, tz::Offset};
use maud::{Markup, Render, html};
use sinode_ecg::{Patient, Sex};
use sinode_formats::ecgaware::{self, Record, Study};

use super::{frame, parts, strips::strips};
use crate::{
    Error,
    board::{self, Alarm, Message},
    store::Store,
    summary,
};

pub(super) fn page(store: &Store, study_id: i64) -> Result<Option<Html<String>>, Error> {
    let found = store.read(|db| {
        let Some((alarm, xml)) = board::alarm_of(db, study_id)?.zip(board::xml(db, study_id)?)
        else {
            return Ok(None);
        };
        let newer = board::alarms_after(db, alarm.last_received().study_id)?;
        Ok(Some((alarm, xml, newer)))
    })?;
    let Some((alarm, xml, newer)) = found else {
        return Ok(None);
    };
    let message = alarm
        .messages
        .iter()
        .find(|message| message.study_id == study_id);
    let message = message.unwrap_or(alarm.lead());
    let (study, warnings) = match ecgaware::read(&xml) {
        Ok(reading) => (reading.study, reading.warnings),
        Err(error) => (Study::default(), vec![error.to_string()]),
    };
    let no_record = Record::default();
    let record = summary::alarm_record(&study).unwrap_or(&no_record);
    let lead = alarm.lead();

    let content = html! {
        nav.back {
            a href="/" { "← All alarms" }
            @if newer > 0 { a.tag.warn href="/" { (parts::count(newer.into(), "newer alarm")) } }
        }
        @if lead.summary.urgency() < message.summary.urgency() {
            p.banner {
                "This alarm has a more urgent message: "
                a href={"/alarms/" (lead.study_id)} { (lead.summary.finding) }
            }
        }
        (headline(message, record))
        .columns { (patient(&study.patient, record)) (position(&alarm)) }
        (strips(record, message.summary.utc_offset()))
        (notes(&study, record, &warnings))
        .columns { (messages(&alarm, message)) (device(&alarm, message, &study, record)) }
    };
    // The title ends up in the browser's history, so it names no patient.
    Ok(Some(frame::page(&format!("Alarm {study_id}"), content)))
}

/// A line of a description list, if there is a value.
fn fact(name: &str, value: Option<impl Render>) -> Markup {
    html! { @if let Some(value) = value { div { dt { (name) } dd { (value) } } } }
}

fn headline(message: &Message, record: &Record) -> Markup {
    let summary = &message.summary;
    let offset = summary.utc_offset();
    let cause = summary::cause(record);
    let evidence = cause
        .and_then(|cause| cause.evidence.as_ref())
        .or(summary.evidence.as_ref());
    let wall_time =
        |stream_s: Option<f64>| Some(parts::time(record.session.wall_time(stream_s?)?, offset));
    let received = html! {
        (parts::ago(message.received_at))
        @if let Some(delay) = parts::delay(summary, message.received_at) { " " span.tag.warn { (delay) } }
    };
    html! {
        section.card.headline.{"group-" (summary.urgency())} {
            (parts::risk(summary.risk_group))
            h1 { (parts::finding(summary)) @if summary.follow_up_of.is_some() { " " span.tag { "Follow-up" } } }
            @if let Some(evidence) = evidence { p.evidence { (evidence) } }
            dl.figures {
                (fact("Heart rate", record.report.heart_rate_bpm.map(|bpm| format!("{bpm:.0} bpm"))))
                (fact("Onset", wall_time(cause.and_then(|cause| cause.onset_s))))
                (fact("Ended", wall_time(cause.and_then(|cause| cause.end_s))))
                (fact("Raised", summary.raised_at.map(|time| parts::time(time, offset))))
                (fact("Received", Some(received)))
            }
        }
    }
}

fn patient(patient: &Patient, record: &Record) -> Markup {
    let today = Offset::UTC.to_datetime(Timestamp::now()).date();
    let born = patient.birth_date.map(|date| {
        let years = today
            .since((jiff::Unit::Year, date))
            .map_or(0, |age| age.get_years());
        format!("{} (age {years})", date.strftime("%-d %b %Y"))
    });
    let sex = patient.sex.map(|sex| match sex {
        Sex::Female => "Female",
        Sex::Male => "Male",
        Sex::Other => "Other",
    });
    let activities = &record.session.activities;
    html! {
        section.card {
            h2 { "Patient" }
            p.lead { bdi { (patient.name.as_deref().unwrap_or("Unnamed patient")) } }
            @if *patient == Patient::default() { p { "The phone sent no details of the patient." } }
            dl.facts {
                (fact("Phone", patient.phone.as_deref().map(phone)))
                (fact("Born", born))
                (fact("Sex", sex))
                (fact("Home", patient.address.as_ref()))
                (fact("Patient ID", patient.id.as_ref()))
                (fact("Activity", (!activities.is_empty()).then(|| activities.join(", "))))
                (fact("Place", record.session.site.as_ref()))
            }
        }
    }
}

/// A link only for a plain number: guessing at "ext. 12" or "(0)" would dial someone else.
fn phone(text: &str) -> Markup {
    let number = text.replace([' ', '-', '.'], "");
    let digits = number.strip_prefix('+').unwrap_or(&number);
    let plain = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    html! { @if plain { a href={"tel:" (number)} { (text) } } @else { (text) } }
}

fn position(alarm: &Alarm) -> Markup {
    let Some((position, message)) = alarm.position() else {
        return html! {
            section.card { h2 { "Position" } p.lead { "No position" } p { "The phone sent none. Call the patient." } }
        };
    };
    let (latitude, longitude) = (
        position.coordinates.latitude(),
        position.coordinates.longitude(),
    );
    let summary = &message.summary;
    let accuracy = position.accuracy_m.map_or("Not known".into(), |metres| {
        format!("Within {} m", metres.ceil())
    });
    let taken = position.fixed_at.map_or(html! { "Not known" }, |time| {
        parts::time(time, summary.utc_offset())
    });
    // Both times are the phone's, so the age is right even if its clock is wrong.
    let age = position.fixed_at.zip(summary.raised_at).map(|(fixed_at, raised_at)| {
        let seconds = raised_at.duration_since(fixed_at).as_secs();
        let event = if summary.follow_up_of.is_some() { "follow-up" } else { "alarm" };
        html! {
            (parts::length(seconds.abs())) @if seconds < 0 { " after the " } @else { " before the " } (event)
            @if seconds >= 300 { " " span.tag.warn { "May have moved" } }
        }
    });
    html! {
        section.card {
            h2 { "Position" }
            p.lead { (format!("{latitude:.5}, {longitude:.5}")) }
            dl.facts { (fact("Accuracy", Some(accuracy))) (fact("Age", age)) (fact("Taken", Some(taken))) }
            a.button.primary target="_blank" rel="noopener noreferrer"
                href=(format!("https://www.openstreetmap.org/?mlat={latitude}&mlon={longitude}#map=17/{latitude}/{longitude}")) {
                "Open in OpenStreetMap"
            }
        }
    }
}

/// The words of the message that the headline has no room for, and what could not be read.
fn notes(study: &Study, record: &Record, warnings: &[String]) -> Markup {
    let in_headline =
        summary::cause(record).filter(|cause| cause.rhythm.is_some() && cause.evidence.is_some());
    let diagnoses = study
        .records
        .iter()
        .flat_map(|record| &record.report.diagnoses);
    let findings: Vec<_> = diagnoses
        .filter(|&found| Some(found) != in_headline && !found.text.is_empty())
        .collect();
    html! {
        @if !findings.is_empty() || study.comments.is_some() || !warnings.is_empty() {
            section.card {
                h2 { "Notes" }
                dl.facts {
                    @for found in findings { (fact("Finding", Some(&found.text))) }
                    (fact("Comments", study.comments.as_ref()))
                    @for warning in warnings { (fact("Not read", Some(warning))) }
                }
            }
        }
    }
}

fn messages(alarm: &Alarm, shown: &Message) -> Markup {
    html! {
        section.card {
            h2 { "Messages" }
            @if alarm.messages[0].summary.follow_up_of.is_some() { p { "The first alarm has not arrived." } }
            ol.messages {
                @for message in &alarm.messages {
                    @let summary = &message.summary;
                    @let is_shown = message.study_id == shown.study_id;
                    li { a href={"/alarms/" (message.study_id)} aria-current=[is_shown.then_some("page")] {
                        strong { @if summary.follow_up_of.is_some() { "Follow-up" } @else { "First alarm" } } " "
                        (parts::time(summary.raised_at.unwrap_or(message.received_at), summary.utc_offset()))
                        @if summary.repeats > 0 { " " span.tag { (parts::count(summary.repeats.into(), "repeat")) } }
                        @if is_shown { " " span.tag { "Shown" } }
                        p { (parts::finding(summary)) " " (summary.evidence.as_deref().unwrap_or_default()) }
                    } }
                }
            }
            @if alarm.follow_ups() == 0 { p.legend { "No follow-up so far." } }
        }
    }
}

fn device(alarm: &Alarm, message: &Message, study: &Study, record: &Record) -> Markup {
    let device = &record.device;
    let sensor: Vec<_> = [&device.manufacturer, &device.model]
        .into_iter()
        .flatten()
        .cloned()
        .collect();
    html! {
        section.card {
            h2 { "Device" }
            dl.facts {
                (fact("Registered as", Some(&alarm.device)))
                (fact("Last check-in", Some(alarm.heartbeat_at.map_or(html! { "Never" }, parts::ago))))
                (fact("Sensor", (!sensor.is_empty()).then(|| sensor.join(" "))))
                (fact("Sensor ID", device.id.as_ref()))
                (fact("Firmware", device.firmware.as_ref()))
                (fact("Computer", study.computer_id.as_ref()))
                (fact("Analysed by", record.report.author.as_ref()))
                (fact("Message ID", Some(&message.key)))
            }
            a.button href={"/alarms/" (message.study_id) "/xml"} download { "Download ecgAware XML" }
        }
    }
}
