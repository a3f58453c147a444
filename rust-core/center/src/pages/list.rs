//! The alarm board.

use axum::response::Html;
use maud::{Markup, html};
use serde::Deserialize;
use sinode_ecg::RiskGroup;

use super::{frame, parts, state};
use crate::{
    Error,
    access::{User, token},
    alarm::Alarm,
    board::{self, PAGE_SIZE},
    store::Store,
};

/// Which part of the board is asked for.
#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct View {
    group: Option<RiskGroup>,
    page: Option<u32>,
}

pub(super) fn page(store: &Store, user: &User, view: View) -> Result<Html<String>, Error> {
    let has_devices = store.read(crate::devices::any)?;
    let (counts, total, shown, number, alarms) = store.read(|db| {
        let (counts, total) = (board::counts(db)?, board::total(db)?);
        let shown = view.group.map_or(total, |group| count_of(counts, group));
        let number = view.page.unwrap_or(1).min(shown.div_ceil(PAGE_SIZE)).max(1);
        Ok((
            counts,
            total,
            shown,
            number,
            board::page(db, view.group, number)?,
        ))
    })?;
    let standing: u32 = counts.iter().sum();
    let pages = shown.div_ceil(PAGE_SIZE);
    let link = |number: u32| match view.group {
        Some(group) => format!("/?group={group}&page={number}"),
        None => format!("/?page={number}"),
    };
    let content = html! {
        @if !has_devices { p.banner { (token::HOW_TO_REGISTER) } }
        .heading {
            h1 { "Alarms" }
            @if let Some(group) = view.group {
                p { strong { "Only risk group " (group) " is shown. " } a href="/" { "Show all " (total) } }
            } @else {
                p { "Most urgent first, then newest" }
            }
        }
        nav.tiles aria-label="Risk groups" {
            @for group in [RiskGroup::Critical, RiskGroup::Serious, RiskGroup::Warning] {
                a.card.{"group-" (group)} href={"/?group=" (group)}
                    aria-current=[(view.group == Some(group)).then_some("page")] {
                    (parts::risk(Some(group)))
                    span.total { (count_of(counts, group)) " " small { "alarm" @if count_of(counts, group) != 1 { "s" } } }
                }
            }
        }
        @if alarms.is_empty() {
            section.card.empty { h2 { "No alarms" } p { "A new one appears here by itself." } }
        } @else {
            ol.alarms { @for alarm in &alarms { li { (row(alarm)) } } }
        }
        @if pages > 1 {
            nav.pages aria-label="Pages" {
                @if number > 1 { a.button href=(link(number - 1)) { "Previous" } }
                span { "Page " (number) " of " (pages) ", " (shown) " alarms" }
                @if number < pages { a.button href=(link(number + 1)) { "Next" } }
            }
        }
    };
    Ok(frame::page(user, &format!("Alarms ({standing})"), content))
}

fn count_of(counts: [u32; 5], group: RiskGroup) -> u32 {
    counts[usize::from(group.number()) - 1]
}

fn row(alarm: &Alarm) -> Markup {
    let lead = alarm.lead();
    let summary = &lead.summary;
    let evidence = summary.evidence.as_deref().unwrap_or_default();
    let symptoms = alarm.symptoms().filter(|text| !evidence.ends_with(text));
    html! {
        a.card.alarm.(state::class(alarm)) href={"/alarms/" (lead.study_id)} {
            (state::sign(alarm))
            .what {
                h2 { (parts::finding(summary)) }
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
            .who {
                strong { bdi { (summary.patient.as_deref().unwrap_or("Unnamed patient")) } }
                @if summary.patient.is_none() { p { "Device " (alarm.device) } }
                @if let Some((position, _)) = alarm.position() {
                    p { (format!("{:.4}, {:.4}", position.coordinates.latitude(), position.coordinates.longitude())) }
                } @else {
                    span.tag.warn { "No position" }
                }
            }
            .when {
                strong { "Received " (parts::ago(alarm.last_received().received_at)) }
                @if let Some(raised_at) = summary.raised_at { p { (parts::time(raised_at, summary.utc_offset())) } }
                @if let Some(delay) = parts::delay(summary, lead.received_at) { span.tag.warn { (delay) } }
            }
        }
    }
}
