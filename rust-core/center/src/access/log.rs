//! The page that shows the audit log.

use std::sync::Arc;

use axum::{
    Extension,
    extract::{Query, State},
    response::{Html, Response},
};
use jiff::{Timestamp, tz::Offset};
use maud::{Markup, html};
use serde::Deserialize;

use super::User;
use crate::{
    Error,
    app::App,
    store::{Db, Row, args},
    web::{Access::Administrator, Route, frame, respond},
};

const PAGE: usize = 100;

pub(super) fn routes() -> Vec<Route> {
    vec![Route::get("/audit", Administrator, "The audit log", show)]
}

#[derive(Deserialize)]
struct View {
    before: Option<i64>,
    patient: Option<i64>,
}

async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Query(view): Query<View>,
) -> Response {
    respond(move || app.store.read(|db| page(db, &user, &view)).map(Some)).await
}

fn page(db: &Db, user: &User, view: &View) -> Result<Html<String>, Error> {
    let (only, link) = match view.patient {
        Some(id) => (
            format!("AND patient_id = {id}"),
            format!("/audit?patient={id}&"),
        ),
        None => (String::new(), "/audit?".into()),
    };
    let sql = format!(
        "SELECT audit.id, made_at, actor, action, patient_id, name, detail
         FROM audit LEFT JOIN patients ON patients.id = patient_id
         WHERE audit.id < ?1 {only} ORDER BY audit.id DESC LIMIT {PAGE} + 1"
    );
    let lines = db.rows(&sql, args![view.before.unwrap_or(i64::MAX)], line)?;
    let content = html! {
        div.heading {
            h1 { "Audit log" }
            p { @if view.patient.is_some() { "Of one patient. " a href="/audit" { "Show all" } } @else { "Newest first" } }
        }
        section.card.scroll tabindex="0" {
            table.audit {
                thead { tr { th { "Time (UTC)" } th { "Who" } th { "What" } th { "Patient" } th { "Detail" } } }
                tbody { @for (_, line) in lines.iter().take(PAGE) { (line) } }
            }
            @if lines.is_empty() { p.hint { "Nothing is logged here." } }
        }
        nav.pages {
            span { @if view.before.is_some() { a.button href=(link) { "Newest" } } }
            @if lines.len() > PAGE { a.button href={ (link) "before=" (lines[PAGE - 1].0) } { "Older" } }
        }
    };
    Ok(frame::page(user, "Audit log", content))
}

fn line(row: &Row) -> Result<(i64, Markup), Error> {
    let time = Offset::UTC.to_datetime(row.get::<Timestamp>(1)?);
    let patient = row
        .get::<Option<i64>>(4)?
        .zip(row.get::<Option<String>>(5)?);
    let line = html! {
        tr {
            td { (time.strftime("%Y-%m-%d %H:%M:%S")) }
            td { (row.get::<String>(2)?) }
            td { (row.get::<String>(3)?) }
            td { @if let Some((id, name)) = patient { a href={ "/patients/" (id) } { (name) } } }
            td { (row.get::<String>(6)?) }
        }
    };
    Ok((row.get(0)?, line))
}
