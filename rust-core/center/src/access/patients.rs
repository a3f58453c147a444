//! Creating and editing patients, and assigning their clinicians.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Path, State},
    http::StatusCode,
    response::{Html, IntoResponse, Redirect, Response},
};
use jiff::{Timestamp, civil::Date, tz::Offset};
use maud::html;
use serde::Deserialize;
use sinode_ecg::Patient;

use super::{User, accounts, audit, parts};
use crate::{
    Error,
    app::App,
    store::{Db, args},
    web::{Access::Administrator, Route, frame, respond},
};

const LONGEST_FIELD: usize = 200;

pub(super) fn routes() -> Vec<Route> {
    let (new, edit) = ("/patients/new", "/patients/{patient}/edit");
    let care = "/patients/{patient}/clinicians";
    vec![
        Route::get(new, Administrator, "The form for a new patient", blank),
        Route::post(new, Administrator, "Create a patient", create),
        Route::get(edit, Administrator, "The form that edits a patient", show),
        Route::post(edit, Administrator, "Edit a patient", update),
        Route::post(care, Administrator, "Assign or remove a clinician", assign),
    ]
}

/// A patient as the center knows them.
pub(super) fn details(db: &Db, id: i64) -> Result<Patient, Error> {
    let json: String = db.value("SELECT details FROM patients WHERE id = ?1", args![id])?;
    Ok(serde_json::from_str(&json).unwrap_or_default())
}

pub(super) fn name(db: &Db, id: i64) -> Result<String, Error> {
    db.value("SELECT name FROM patients WHERE id = ?1", args![id])
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields {
    name: String,
    id: String,
    birth_date: String,
    phone: String,
    address: String,
}

impl Fields {
    /// The patient with these fields, or why they will not do.
    fn apply(&self, patient: Patient) -> Result<Patient, String> {
        let given = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let texts = [&self.name, &self.id, &self.phone, &self.address];
        if texts.iter().any(|it| it.chars().count() > LONGEST_FIELD) {
            return Err(format!(
                "A field may have at most {LONGEST_FIELD} characters."
            ));
        }
        // It is already tomorrow somewhere.
        let latest = Offset::constant(14).to_datetime(Timestamp::now()).date();
        let born = |text: String| {
            let date = text.parse::<Date>().ok();
            date.filter(|date| date.year() >= 1900 && *date <= latest)
                .ok_or("Give the date of birth as YYYY-MM-DD, between 1900 and today.")
        };
        Ok(Patient {
            name: Some(given(&self.name).ok_or("Give the patient's name.")?),
            id: given(&self.id),
            birth_date: given(&self.birth_date).map(born).transpose()?,
            phone: given(&self.phone),
            address: given(&self.address),
            ..patient
        })
    }

    fn page(&self, user: &User, patient: Option<i64>, objection: Option<&str>) -> Html<String> {
        let title = patient.map_or("New patient", |_| "Edit patient");
        let content = html! {
            section.card.stack.dialog {
                h1 { (title) }
                (parts::objection(objection))
                form.fields.stacked method="post" autocomplete="off" {
                    (user.form_field())
                    label { "Name" input name="name" value=(self.name) maxlength=(LONGEST_FIELD) required; }
                    label { "The clinic's id" input name="id" value=(self.id) maxlength=(LONGEST_FIELD); }
                    label { "Date of birth" input type="date" name="birth_date" value=(self.birth_date); }
                    label { "Phone" input type="tel" name="phone" value=(self.phone) maxlength=(LONGEST_FIELD); }
                    label { "Address" textarea name="address" rows="3" maxlength=(LONGEST_FIELD) { (self.address) } }
                    button.button.primary { "Save" }
                }
                a href={ "/patients" @if let Some(id) = patient { "/" (id) } } { "Cancel" }
            }
        };
        frame::page(user, title, content)
    }

    fn save(&self, db: &Db, user: &User, id: Option<i64>) -> Result<Response, Error> {
        let known = id.map(|id| details(db, id)).transpose()?;
        let patient = match self.apply(known.unwrap_or_default()) {
            Ok(patient) => patient,
            Err(why) => {
                let page = self.page(user, id, Some(&why));
                return Ok((StatusCode::BAD_REQUEST, page).into_response());
            }
        };
        let (name, json) = (self.name.trim(), serde_json::json!(patient).to_string());
        let (id, action) = if let Some(id) = id {
            let sql = "UPDATE patients SET name = ?1, details = ?2 WHERE id = ?3";
            db.execute(sql, args![name, json, id])?;
            (id, "edited a patient")
        } else {
            let sql = "INSERT INTO patients (name, details) VALUES (?1, ?2) RETURNING id";
            (db.value(sql, args![name, json])?, "created a patient")
        };
        audit::record(db, &user.name, action, Some(id), "")?;
        Ok(Redirect::to(&format!("/patients/{id}")).into_response())
    }
}

async fn blank(Extension(user): Extension<User>) -> Html<String> {
    Fields::default().page(&user, None, None)
}

async fn create(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Form(fields): Form<Fields>,
) -> Response {
    respond(move || app.store.write(|db| fields.save(db, &user, None)).map(Some)).await
}

async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(id): Path<i64>,
) -> Response {
    respond(move || {
        let (name, patient) = app.store.read(|db| Ok((name(db, id)?, details(db, id)?)))?;
        let fields = Fields {
            name,
            id: patient.id.unwrap_or_default(),
            birth_date: patient
                .birth_date
                .map(|it| it.to_string())
                .unwrap_or_default(),
            phone: patient.phone.unwrap_or_default(),
            address: patient.address.unwrap_or_default(),
        };
        Ok(Some(fields.page(&user, Some(id), None)))
    })
    .await
}

async fn update(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(id): Path<i64>,
    Form(fields): Form<Fields>,
) -> Response {
    respond(move || {
        app.store
            .write(|db| fields.save(db, &user, Some(id)))
            .map(Some)
    })
    .await
}

#[derive(Deserialize)]
struct Assignment {
    user: i64,
    #[serde(default)]
    remove: bool,
}

async fn assign(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
    Form(form): Form<Assignment>,
) -> Response {
    let (sql, action) = match form.remove {
        true => (
            "DELETE FROM care WHERE user_id = ?1 AND patient_id = ?2",
            "removed a clinician",
        ),
        false => (
            "INSERT INTO care (user_id, patient_id) VALUES (?1, ?2) ON CONFLICT DO NOTHING",
            "assigned a clinician",
        ),
    };
    respond(move || {
        app.store.write(|db| {
            let Some(clinician) = accounts::one(db, form.user)? else {
                return Ok(None);
            };
            if db.execute(sql, args![clinician.id, patient])? > 0 {
                audit::record(db, &user.name, action, Some(patient), &clinician.name)?;
            }
            Ok(Some(Redirect::to(&format!("/patients/{patient}#care"))))
        })
    })
    .await
}
