//! The page of one alarm message: all that an operator needs to judge it and send help.

use axum::response::Html;
use maud::{Markup, html};
use sinode_formats::ecgaware::{Record, Study};

use super::{
    document::Document,
    frame, handling, heartbeat, live,
    parts::{self, fact},
    patient, state, strips,
};
use crate::{
    Error,
    access::User,
    alarm::{Alarm, Message},
    app::App,
    board,
    devices::{self, Device},
    notify, patients, recordings,
    summary::{self, Role},
};

/// How many later strips are drawn under a message's own. Each also has its own page.
const MOST_RESTS: usize = 3;

pub(super) fn page(
    app: &App,
    user: &User,
    study_id: i64,
    was_refused: bool,
) -> Result<Option<Html<String>>, Error> {
    let store = &app.store;
    let found = store.read(|db| {
        let Some(alarm) = board::alarm_of(db, study_id)? else {
            return Ok(None);
        };
        let newer = board::alarms_after(db, user, alarm.last_received().study_id)?;
        Ok(devices::one(db, alarm.device_id)?.map(|device| (alarm, device, newer)))
    })?;
    let Some((alarm, phone, newer)) = found else {
        return Ok(None);
    };
    let lead = alarm.lead();
    let message = alarm.messages.iter().find(|m| m.study_id == study_id);
    let message = message.unwrap_or(lead);
    let shown = Document::load(store, study_id)?;
    let (record, offset) = (shown.record(), message.summary.utc_offset());
    // An answer or a clearing means nothing without what it is about.
    let raises = message.summary.role == Role::Alarm;
    let lead_document = (!raises).then(|| Document::load(store, lead.study_id));
    let lead_document = lead_document.transpose()?;
    let (subject, about) = match &lead_document {
        Some(document) => (lead, document),
        None => (message, &shown),
    };
    let rests = alarm
        .with_role(Role::Rest)
        .filter(|rest| raises && rest.time() >= message.time());

    let (log, recording) = store.read(|db| {
        Ok((
            board::log(db, alarm.id)?,
            recordings::of_study(db, subject.study_id)?,
        ))
    })?;
    let person = patients::completed(about.study.patient.clone(), &alarm.patient);

    let content = html! { .flow #alarm data-live {
        nav.back {
            a href="/" { "← All alarms" }
            @if newer > 0 { a.tag.warn href="/" { (parts::count(newer.into(), "newer alarm")) } }
        }
        @if lead.summary.urgency() < subject.summary.urgency() {
            p.banner {
                "This alarm has a more urgent message: "
                a href={"/alarms/" (lead.study_id)} { (lead.summary.finding) }
            }
        }
        (headline(&alarm, subject, about.record()))
        .columns #whereabouts { (patient::details(&person, Some(alarm.patient_id))) (patient::position(&alarm)) }
        (patient::context(&record.session, offset))
        (strips::section("ECG", record, offset))
        @if let Some((recording, at_s)) = recording {
            p { a.button href=(format!("/patients/{}/recordings/{recording}?at={at_s}", alarm.patient_id)) { "Open in the ECG viewer" } }
        }
        @for rest in rests.take(MOST_RESTS) {
            (strips::section("ECG, continued", Document::load(store, rest.study_id)?.record(), offset))
        }
        (handling::section(&alarm, study_id, user, &log, was_refused))
        @if !phone.is_revoked { (live::section(store, &phone, user, Some(study_id))?) }
        (notify::of_alarm(app, alarm.id)?)
        (notes(&shown.study, record, &shown.warnings))
        .columns { (messages(&alarm, message)) (device(app, &phone, message, &shown.study, record)) }
    } };
    // The title ends up in the browser's history, so it names no patient.
    Ok(Some(frame::page(
        user,
        &format!("Alarm {study_id}"),
        content,
    )))
}

fn headline(alarm: &Alarm, message: &Message, record: &Record) -> Markup {
    let summary = &message.summary;
    let offset = summary.utc_offset();
    let cause = summary::cause(record);
    let evidence = cause
        .and_then(|cause| cause.evidence.as_ref())
        .or(summary.evidence.as_ref());
    let wall_time =
        |stream_s: Option<f64>| Some(parts::time(record.session.wall_time(stream_s?)?, offset));
    let (class, sign) = if alarm.cleared().is_some() || alarm.calls_for_help() {
        (state::class(alarm), state::sign(alarm))
    } else {
        (
            format!("group-{}", summary.urgency()),
            parts::risk(summary.risk_group),
        )
    };
    let received = html! {
        (parts::ago(message.received_at))
        @if let Some(delay) = parts::delay(summary, message.received_at) { " " span.tag.warn { (delay) } }
    };
    html! {
        section.card.headline.(class) {
            (sign)
            h1 { (parts::finding(summary)) @if summary.follow_up_of.is_some() { " " span.tag { "Follow-up" } } }
            @if let Some(evidence) = evidence { p.evidence { (evidence) } }
            (state::answer(alarm))
            p.handled { (state::handled(alarm)) " " a href="#handling" { "Respond ↓" } }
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

/// The words of the message that the headline has no room for, and what could not be read.
fn notes(study: &Study, record: &Record, warnings: &[String]) -> Markup {
    let in_headline =
        summary::cause(record).filter(|cause| cause.cause().is_some() && cause.evidence.is_some());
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
                        strong { @match summary.role {
                            Role::Alarm if summary.follow_up_of.is_none() => "First alarm",
                            Role::Alarm => "Follow-up",
                            Role::Rest => "More signal",
                            Role::Answer(answer) => { "Answer: " (state::words(answer)) }
                            Role::Cleared => "Fault cleared",
                        } } " "
                        (parts::time(message.time(), summary.utc_offset()))
                        @if summary.repeats > 0 { " " span.tag { (parts::count(summary.repeats.into(), "repeat")) } }
                        @if is_shown { " " span.tag { "Shown" } }
                        @if summary.role == Role::Alarm {
                            p { (parts::finding(summary)) " " (summary.evidence.as_deref().unwrap_or_default()) }
                        }
                        @if let Some(symptoms) = &summary.symptoms { p { "Symptoms: " (symptoms) } }
                    } }
                }
            }
            @if alarm.messages.len() == 1 { p.legend { "No follow-up so far." } }
        }
    }
}

fn device(app: &App, phone: &Device, message: &Message, study: &Study, record: &Record) -> Markup {
    let device = &record.device;
    let sensor: Vec<_> = [&device.manufacturer, &device.model]
        .into_iter()
        .flatten()
        .cloned()
        .collect();
    html! {
        section.card {
            h2 { "Device, at its last check-in" }
            dl.facts {
                (fact("Registered as", Some(html! { a href={"/patients/" (phone.patient)} { (phone.name) } })))
                (heartbeat::facts(phone, app.settings.silent_after))
            }
            h2 { "Source of this message" }
            dl.facts {
                (fact("Sensor model", (!sensor.is_empty()).then(|| sensor.join(" "))))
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
