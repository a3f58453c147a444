//! Annotating, signing and withdrawing. The author is always the session's user, and a form that
//! is sent twice counts once.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Path, State},
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};
use jiff::Timestamp;

use super::{Fields, address, refuse, seconds};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    recordings,
    store::{Db, args},
    web::{self, frame},
};

pub(super) const ANNOTATION_CHARACTERS: usize = 200;
pub(super) const DIAGNOSIS_CHARACTERS: usize = 4000;

pub(super) async fn add_annotation(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path((patient, recording)): Path<(i64, i64)>,
    Form(fields): Form<Fields>,
) -> Response {
    web::respond(move || {
        let Some(opened) = recordings::open(&app, patient, recording)? else {
            return Ok(None);
        };
        let Some(text) = text(&fields, ANNOTATION_CHARACTERS) else {
            return Ok(Some(refuse_text(ANNOTATION_CHARACTERS)));
        };
        let Some((start_s, end_s)) = place(&fields, opened.history.duration_s) else {
            let remedy = "It must lie within the recording, and end after it starts. \
                Go back and mark its place on the ECG.";
            return Ok(Some(refuse("The annotation was not saved", remedy)));
        };
        app.store.write(|db| {
            db.lock("notes", recording)?;
            let sql =
                "INSERT INTO annotations (recording_id, user_id, made_at, start_s, end_s, text)
                SELECT ?1, ?2, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (
                    SELECT 1 FROM annotations WHERE recording_id = ?1 AND user_id = ?2
                    AND start_s = ?4 AND end_s IS NOT DISTINCT FROM ?5 AND text = ?6)";
            let values = args![recording, user.id, Timestamp::now(), start_s, end_s, &text];
            if db.execute(sql, values)? > 0 {
                log(db, &user, "annotated a recording", patient, recording)?;
            }
            Ok(())
        })?;
        Ok(Some(back(patient, recording, Some(start_s), "")))
    })
    .await
}

pub(super) async fn sign(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path((patient, recording)): Path<(i64, i64)>,
    Form(fields): Form<Fields>,
) -> Response {
    web::respond(move || {
        if recordings::open(&app, patient, recording)?.is_none() {
            return Ok(None);
        }
        let Some(text) = text(&fields, DIAGNOSIS_CHARACTERS) else {
            return Ok(Some(refuse_text(DIAGNOSIS_CHARACTERS)));
        };
        if fields.get("sign").is_none_or(|sign| sign != "yes") {
            let remedy = "Go back and tick the box that signs it in your name.";
            return Ok(Some(refuse("The diagnosis was not signed", remedy)));
        }
        app.store.write(|db| {
            db.lock("notes", recording)?;
            let sql = "INSERT INTO diagnoses (recording_id, user_id, signed_at, text)
                SELECT ?1, ?2, ?3, ?4 WHERE NOT EXISTS (
                    SELECT 1 FROM diagnoses WHERE recording_id = ?1 AND user_id = ?2
                    AND text = ?4 AND withdrawn_at IS NULL)";
            if db.execute(sql, args![recording, user.id, Timestamp::now(), &text])? > 0 {
                log(db, &user, "signed a diagnosis", patient, recording)?;
            }
            Ok(())
        })?;
        let at = seconds(&fields, "at");
        Ok(Some(back(patient, recording, at, "#diagnoses")))
    })
    .await
}

pub(super) async fn withdraw(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path((patient, recording, diagnosis)): Path<(i64, i64, i64)>,
    Form(fields): Form<Fields>,
) -> Response {
    web::respond(move || {
        app.store.write(|db| {
            let sql = "SELECT d.user_id FROM diagnoses d JOIN recordings r ON r.id = d.recording_id
                WHERE d.id = ?1 AND r.id = ?2 AND r.patient_id = ?3";
            let Some(author) = db.find::<i64>(sql, args![diagnosis, recording, patient])? else {
                return Ok(None);
            };
            if author != user.id {
                return Ok(Some(frame::problem(
                    StatusCode::FORBIDDEN,
                    "The diagnosis still stands",
                    "Only its author can withdraw it. If you disagree, sign one of your own.",
                )));
            }
            let sql =
                "UPDATE diagnoses SET withdrawn_at = ?2 WHERE id = ?1 AND withdrawn_at IS NULL";
            if db.execute(sql, args![diagnosis, Timestamp::now()])? > 0 {
                log(db, &user, "withdrew a diagnosis", patient, recording)?;
            }
            let at = seconds(&fields, "at");
            Ok(Some(back(patient, recording, at, "#diagnoses")))
        })
    })
    .await
}

/// The form's text, with a line break counted as one character, as a browser counts it.
fn text(fields: &Fields, most: usize) -> Option<String> {
    let text = fields.get("text")?.trim().replace("\r\n", "\n");
    (1..=most).contains(&text.chars().count()).then_some(text)
}

fn refuse_text(most: usize) -> Response {
    let remedy = format!("The text must have 1 to {most} characters. Go back and change it.");
    refuse("Nothing was saved", &remedy)
}

/// The start, and the end unless it is a point.
fn place(fields: &Fields, duration_s: f64) -> Option<(f64, Option<f64>)> {
    let within = |name| seconds(fields, name).filter(|time| (0.0..=duration_s).contains(time));
    let start_s = within("start")?;
    if fields.get("end").is_none_or(String::is_empty) {
        return Some((start_s, None));
    }
    let end_s = within("end").filter(|&end_s| end_s > start_s)?;
    Some((start_s, Some(end_s)))
}

fn log(db: &Db, user: &User, action: &str, patient: i64, recording: i64) -> Result<(), Error> {
    let detail = format!("recording {recording}");
    audit::record(db, &user.name, action, Some(patient), &detail)
}

fn back(patient: i64, recording: i64, at: Option<f64>, fragment: &str) -> Response {
    let query = at.map_or(String::new(), |at| format!("?at={at:.3}"));
    let address = address(patient, recording);
    Redirect::to(&format!("{address}{query}{fragment}")).into_response()
}
