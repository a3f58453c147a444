//! A patient's page: who they are, their phones, live ECG, alarms and recordings.

use axum::response::Html;
use maud::{Markup, html};
use serde::Deserialize;

use super::{document::Document, frame, heartbeat, live, parts, patient, state};
use crate::{
    Error,
    access::{self, User},
    alarm::Alarm,
    app::App,
    board::Selection,
    devices, notify, patients, recordings,
    store::args,
};

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct View {
    /// Of the alarm history.
    page: Option<u32>,
}

pub(super) fn page(
    app: &App,
    user: &User,
    id: i64,
    view: View,
) -> Result<Option<Html<String>>, Error> {
    let Some(mut person) = app.store.read(|db| patients::one(db, id))? else {
        return Ok(None);
    };
    let (mut phones, total, number, alarms) = app.store.read(|db| {
        let history = Selection::Patient(id);
        let total = history.count(db, user)?;
        let number = parts::page_number(view.page, total);
        let phones = devices::of_patients(db, "?1", args![id])?;
        Ok((phones, total, number, history.page(db, user, number)?))
    })?;
    phones.retain(|phone| !phone.is_revoked);
    if let Some(latest) = alarms.iter().map(|alarm| alarm.lead().study_id).max() {
        person = patients::completed(person, &Document::load(&app.store, latest)?.study.patient);
    }
    let content = html! {
        nav.back { a href="/patients" { "← All patients" } }
        .flow #patient data-live {
            h1 { bdi { (person.name.as_deref().unwrap_or_default()) } }
            .columns {
                (patient::details(&person, None))
                section.card {
                    @for phone in &phones {
                        h2 { "Phone: " bdi { (phone.name) } }
                        dl.facts { (heartbeat::facts(phone, app.settings.silent_after)) }
                    }
                    @if phones.is_empty() { h2 { "Phone" } p { "None is enrolled, so this patient is not monitored." } }
                }
            }
            @for phone in &phones { (live::section(&app.store, phone, user, None)?) }
            section.card #history {
                h2 { "Alarms" }
                @if alarms.is_empty() { p { "None so far." } }
                ol.messages { @for alarm in &alarms { (line(alarm)) } }
            }
            (parts::pager(&format!("/patients/{id}?page="), number, total, "alarm"))
        }
        (recordings::section(app, user, id)?)
        (notify::subscription(app, user, id)?)
        (access::section(app, user, id)?)
    };
    // The title ends up in the browser's history, so it names no patient.
    Ok(Some(frame::page(user, &format!("Patient {id}"), content)))
}

fn line(alarm: &Alarm) -> Markup {
    let lead = alarm.lead();
    html! {
        li id={"alarm-" (lead.study_id)} { a href={"/alarms/" (lead.study_id)} {
            strong { (parts::finding(&lead.summary)) } " "
            span.tag { @if alarm.cleared().is_some() { "Fault cleared" } @else { "Risk group " (alarm.urgency()) } } " "
            (state::handled(alarm))
            p { (parts::time(lead.time(), lead.summary.utc_offset())) " " (lead.summary.evidence.as_deref().unwrap_or_default()) }
        } }
    }
}
