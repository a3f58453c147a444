//! The patient list, with the state of each phone.

use axum::response::Html;
use maud::html;
use serde::Deserialize;

use super::{frame, heartbeat, parts};
use crate::{Error, access::User, app::App, patients::Search};

/// Longer than any name, and far shorter than a pattern that the database would refuse.
const LONGEST_SEARCH: usize = 200;

#[derive(Debug, Deserialize)]
pub(super) struct View {
    #[serde(default)]
    q: String,
    silent: Option<String>,
    page: Option<u32>,
}

pub(super) fn page(app: &App, user: &User, view: &View) -> Result<Html<String>, Error> {
    let text: String = view.q.trim().chars().take(LONGEST_SEARCH).collect();
    let only_silent = view.silent.is_some();
    let search = Search::new(user, &text, only_silent);
    let (total, number, patients) = app.store.read(|db| {
        let total = search.count(db)?;
        let number = parts::page_number(view.page, total);
        Ok((total, number, search.page(db, number)?))
    })?;
    let query: String = form_urlencoded::byte_serialize(text.as_bytes()).collect();
    let link = format!(
        "/patients?q={query}{}&page=",
        if only_silent { "&silent" } else { "" }
    );
    let content = html! {
        .heading { h1 { "Patients" }
            @if user.is_administrator { a.button.primary href="/patients/new" { "New patient" } }
        }
        form.fields role="search" action="/patients" {
            label { "Name, patient ID or phone's name" input type="search" name="q" value=(text) maxlength=(LONGEST_SEARCH); }
            label.check { input type="checkbox" name="silent" checked[only_silent]; "Silent only" }
            button.button { "Search" }
        }
        .flow #patients data-live {
            @if patients.is_empty() {
                section.card.empty {
                    h2 { "No patients" }
                    @if only_silent || !text.is_empty() { p { "None matches this search." } }
                    @else if !user.is_administrator { p { "An administrator puts patients in your care." } }
                }
            } @else {
                section.card { h2 { (parts::count(total.into(), "patient")) } ol.patients {
                    @for patient in &patients {
                        li id={"patient-" (patient.id)} {
                            a href={"/patients/" (patient.id)} { bdi { (patient.name) } }
                            div {
                                @for phone in patient.phones.iter().filter(|phone| !phone.is_revoked) {
                                    p {
                                        (heartbeat::state(phone, app.settings.silent_after)) " "
                                        small { bdi { (phone.name) } @if let Some(at) = phone.heard_at { ", heard " (parts::ago(at)) } }
                                    }
                                }
                                @if patient.phones.iter().all(|phone| phone.is_revoked) { span.tag { "No phone" } }
                            }
                            div { @if patient.open_alarms > 0 { span.tag.warn { (parts::count(patient.open_alarms.into(), "open alarm")) } } }
                        }
                    }
                } }
            }
            (parts::pager(&link, number, total, "patient"))
        }
    };
    Ok(frame::page(user, "Patients", content))
}
