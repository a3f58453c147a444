//! The ECG viewer: its page, the signal that its script draws, and what clinicians write on it.

mod forms;
mod notes;
mod page;
mod signal;

use std::collections::HashMap;

use axum::{http::StatusCode, response::Response};

pub(crate) use notes::annotate;

use crate::web::{Access::Staff, Route, frame};

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::get(
            "/patients/{patient}/recordings/{recording}",
            Staff,
            "The ECG viewer, opened `at` a second of the recording",
            page::show,
        ),
        Route::get(
            "/patients/{patient}/recordings/{recording}/signal",
            Staff,
            "Up to five minutes of a recording as JSON, `from` one second `to` another",
            signal::stretch,
        ),
        Route::post(
            "/patients/{patient}/recordings/{recording}/annotations",
            Staff,
            "Annotates a point or a stretch",
            forms::add_annotation,
        ),
        Route::post(
            "/patients/{patient}/recordings/{recording}/diagnoses",
            Staff,
            "Signs a diagnosis",
            forms::sign,
        ),
        Route::post(
            "/patients/{patient}/recordings/{recording}/diagnoses/{diagnosis}/withdrawal",
            Staff,
            "Withdraws one's own diagnosis",
            forms::withdraw,
        ),
    ]
}

/// The fields of a query or a form.
type Fields = HashMap<String, String>;

fn seconds(fields: &Fields, name: &str) -> Option<f64> {
    let value: f64 = fields.get(name)?.parse().ok()?;
    value.is_finite().then_some(value)
}

fn address(patient: i64, recording: i64) -> String {
    format!("/patients/{patient}/recordings/{recording}")
}

fn refuse(title: &str, remedy: &str) -> Response {
    frame::problem(StatusCode::BAD_REQUEST, title, remedy)
}
