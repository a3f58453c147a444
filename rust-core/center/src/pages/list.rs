//! The alarm board.

use axum::response::Html;
use maud::{Markup, html};
use serde::Deserialize;
use sinode_ecg::RiskGroup;

use super::{frame, handling, parts, patient, state};
use crate::{
    Error,
    access::User,
    alarm::Alarm,
    board::{Selection, Tally},
    devices,
    store::Store,
};

/// Which part of the board is asked for.
#[derive(Debug, Deserialize)]
pub(super) struct View {
    group: Option<RiskGroup>,
    closed: Option<String>,
    page: Option<u32>,
}

pub(super) fn page(store: &Store, user: &User, view: &View) -> Result<Html<String>, Error> {
    let is_closed = view.closed.is_some();
    let group = view.group.filter(|_| !is_closed);
    let (selection, link) = match group {
        _ if is_closed => (Selection::Closed, "/?closed&page=".into()),
        Some(number) => (Selection::Open(group), format!("/?group={number}&page=")),
        None => (Selection::Open(None), "/?page=".into()),
    };
    let (has_devices, tally, total, number, alarms) = store.read(|db| {
        let tally = Tally::of(db, user)?;
        let total = if is_closed {
            selection.count(db, user)?
        } else {
            tally.open(group)
        };
        let number = parts::page_number(view.page, total);
        Ok((
            devices::any(db)?,
            tally,
            total,
            number,
            selection.page(db, user, number)?,
        ))
    })?;
    let title = if is_closed { "Closed alarms" } else { "Alarms" };
    let content = html! { .flow #board data-live {
        @if !has_devices {
            p.banner { "No phone is enrolled, so no alarm can arrive. Enrol one from a " a href="/patients" { "patient's page" } "." }
        }
        .heading {
            h1 { (title) }
            @if is_closed {
                p { "Last closed first · " a href="/" { "Open alarms" } }
            } @else if let Some(group) = group {
                p { strong { "Only risk group " (group) " is shown. " } a href="/" { "Show all " (tally.open(None)) } }
            } @else {
                p { "Most urgent first · " a href="/?closed" { "Closed alarms" } }
            }
        }
        nav.tiles aria-label="Open alarms by risk group" {
            @for tile in [RiskGroup::Critical, RiskGroup::Serious, RiskGroup::Warning] {
                a.card.{"group-" (tile)} href={"/?group=" (tile)} aria-current=[(group == Some(tile)).then_some("page")] {
                    (parts::risk(Some(tile)))
                    span.total { (tally.open(Some(tile))) " " small { "open" } }
                }
            }
        }
        @if let Some((hidden, count)) = tally.waiting_beside(&alarms) {
            p.banner {
                "Not on this page: "
                a href={"/?group=" (hidden)} { (parts::count(count.into(), "unacknowledged alarm")) " of risk group " (hidden) }
            }
        }
        @if alarms.is_empty() {
            section.card.empty {
                @if is_closed { h2 { "No closed alarms" } }
                @else { h2 { "No open alarms" } p { "A new one appears here by itself." } }
            }
        } @else {
            ol.alarms #alarms { @for alarm in &alarms { (row(alarm, user)) } }
        }
        (parts::pager(&link, number, total, "alarm"))
    } };
    Ok(frame::page(user, title, content))
}

fn row(alarm: &Alarm, user: &User) -> Markup {
    let lead = alarm.lead();
    let (study, summary) = (lead.study_id, &lead.summary);
    let evidence = summary.evidence.as_deref().unwrap_or_default();
    let symptoms = alarm.symptoms().filter(|text| !evidence.ends_with(text));
    let waits = alarm.acknowledged.is_none() && alarm.cleared().is_none();
    html! {
        li.card.alarm.(state::class(alarm)).waiting[waits] id={"alarm-" (study)} data-study=(study) {
            (state::sign(alarm))
            .what {
                h2 { a href={"/alarms/" (study)} { (parts::finding(summary)) } }
                @if let Some(evidence) = &summary.evidence { p { (evidence) } }
                @if let Some(symptoms) = symptoms { p { "Symptoms: " (symptoms) } }
                (state::answer(alarm))
                @if alarm.follow_ups() > 0 {
                    span.tag {
                        (parts::count(alarm.follow_ups(), "follow-up"))
                        @if alarm.repeats() > 0 { ", " (parts::count(alarm.repeats(), "repeat")) }
                    }
                }
            }
            .when {
                @if summary.has_strip { img src={"/alarms/" (study) "/strip.svg"} alt="The alarm's ECG" loading="lazy"; }
                strong { "Received " (parts::ago(alarm.last_received().received_at)) }
                @if let Some(raised_at) = summary.raised_at { p { "Raised " (parts::time(raised_at, summary.utc_offset())) } }
                @if let Some(delay) = parts::delay(summary, lead.received_at) { span.tag.warn { (delay) } }
            }
            .who {
                div {
                    strong { a href={"/patients/" (alarm.patient_id)} { bdi { (alarm.patient_name()) } } }
                    p { @if let Some(number) = alarm.phone() { (patient::phone(number)) } @else { "No phone number" } }
                }
                div { (patient::brief_position(alarm)) }
            }
            .act {
                @if waits {
                    form method="post" action={"/alarms/" (study) "/acknowledge"} {
                        (handling::fields(alarm, user))
                        button.button.primary name="board" value="1" { "Acknowledge" }
                    }
                    @if alarm.round > 1 { span.tag.bad { "Raised again" } }
                } @else {
                    (state::handled(alarm))
                }
            }
        }
    }
}
