//! A recording as the viewer's script gets it: an outline of the whole, and stretches of signal.

use std::{io, sync::Arc};

use axum::{
    Json,
    extract::{Path, Query, State},
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde_json::{Value, json};
use sinode_ecg::{Finding, Rhythm, Span, Strip};
use sinode_report::{Clock, History};

use super::{Fields, notes, seconds};
use crate::{Error, app::App, recordings, web};

const LONGEST_S: f64 = 300.0;

pub(super) async fn stretch(
    State(app): State<Arc<App>>,
    Path((patient, recording)): Path<(i64, i64)>,
    Query(query): Query<Fields>,
) -> Response {
    let Some(span) = span(&query) else {
        let error =
            format!("give `from` and `to` in seconds, with 0 <= from < to <= from + {LONGEST_S}");
        return (StatusCode::BAD_REQUEST, Json(json!({ "error": error }))).into_response();
    };
    web::respond(move || {
        let Some(opened) = recordings::open(&app, patient, recording)? else {
            return Ok(None);
        };
        let (history, archive) = (opened.history, opened.archive);
        let unread = |cause| Error::System(io::Error::other(cause));
        let (strips, beats) = match span.start_s < history.duration_s {
            true => (archive.signal(span), archive.beats(span)),
            false => (Ok(Vec::new()), Ok(Vec::new())),
        };
        let meets = |other: &Span| other.start_s < span.end_s && other.end_s >= span.start_s;
        let mut annotations = app.store.read(|db| notes::annotations(db, recording))?;
        annotations.retain(|annotation| {
            let start_s = annotation.start_s;
            let end_s = annotation.end_s.unwrap_or(start_s);
            meets(&Span { start_s, end_s })
        });
        let findings = shown(&history).filter(|finding| meets(&finding.episode.span()));
        Ok(Some(Json(json!({
            "start_s": span.start_s,
            "end_s": span.end_s,
            "strips": Vec::from_iter(strips.map_err(unread)?.iter().map(strip)),
            "beats": beats.map_err(unread)?,
            "findings": Vec::from_iter(findings.map(finding)),
            "gaps": Vec::from_iter(history.gaps.iter().copied().filter(meets)),
            "unreadable": Vec::from_iter(history.unreadable.iter().copied().filter(meets)),
            "annotations": annotations,
        }))))
    })
    .await
}

fn span(query: &Fields) -> Option<Span> {
    let (start_s, end_s) = (seconds(query, "from")?, seconds(query, "to")?);
    // The difference of two decimal fractions can come out a hair too long.
    let is_fit = start_s >= 0.0 && start_s < end_s && end_s - start_s <= LONGEST_S + 1e-6;
    is_fit.then_some(Span { start_s, end_s })
}

/// The findings worth marking: normal rhythm is left blank.
pub(super) fn shown(history: &History) -> impl Iterator<Item = &Finding> {
    let findings = history.findings.iter();
    findings.filter(|finding| finding.episode.rhythm != Rhythm::Normal)
}

/// What the overview bar and the time axis need.
pub(super) fn outline(history: &History, at_s: f64) -> Value {
    let standing = shown(history).filter(|finding| !finding.is_rejected());
    let findings = standing.map(|finding| {
        let Span { start_s, end_s } = finding.episode.span();
        (start_s, end_s, finding.risk_group().number())
    });
    json!({
        "at_s": at_s,
        "duration_s": history.duration_s,
        "clock": clock(&history.clock, history.duration_s),
        "findings": Vec::from_iter(findings),
        "gaps": history.gaps,
        "unreadable": history.unreadable,
    })
}

/// The patient's clock at the start and after each of its changes: the stream time, and what the
/// clock then shows, in seconds from 1970.
fn clock(clock: &Clock, duration_s: f64) -> Vec<(f64, f64)> {
    let Some(start) = clock.at(0.0) else {
        return Vec::new();
    };
    let changes = start.time_zone().following(start.timestamp());
    let changes = changes.map(|change| (change.timestamp(), change.offset()));
    std::iter::once((start.timestamp(), start.offset()))
        .chain(changes)
        .map(|(instant, offset)| {
            let time_s = instant.duration_since(start.timestamp()).as_secs_f64();
            let utc_s = instant.as_millisecond() as f64 / 1e3;
            (time_s, utc_s + f64::from(offset.seconds()))
        })
        .take_while(|&(time_s, _)| time_s <= duration_s)
        .collect()
}

fn strip(strip: &Strip) -> Value {
    let whole = |sample: &f32| sample.is_finite().then(|| sample.round() as i32);
    json!({
        "start_s": strip.start_s,
        "rate_hz": strip.rate_hz,
        "microvolts": Vec::from_iter(strip.microvolts.iter().map(whole)),
    })
}

fn finding(finding: &Finding) -> Value {
    json!({
        "start_s": finding.episode.start_s,
        "end_s": finding.episode.end_s,
        "code": finding.rhythm().code(),
        "name": finding.rhythm().name(),
        "risk_group": finding.risk_group().number(),
        "evidence": finding.episode.evidence,
        "rejected": finding.is_rejected(),
    })
}

#[cfg(test)]
mod tests {
    use jiff::{Timestamp, tz::TimeZone};

    use super::*;

    #[test]
    fn the_time_axis_follows_a_change_to_summer_time() {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let start: Timestamp = "2026-03-29T00:59:00Z".parse().unwrap();
        let settings = clock(&Clock::Zoned(start.to_zoned_datetime(zone)), 120.0);
        let of_day = settings.iter().map(|(at, shows)| (*at, shows % 86_400.0));
        assert_eq!(Vec::from_iter(of_day), [(0.0, 7140.0), (60.0, 10_800.0)]);
    }
}
