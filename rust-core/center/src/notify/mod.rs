//! Tells people of alarms, by text message and by webhook, through a queue in the database.

mod contacts;
mod deliveries;
mod escalation;
mod http;
mod message;
mod page;
mod queue;
mod sender;
mod sms;
mod subscriptions;
mod webhook;
mod webhooks_page;

use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};
pub(crate) use deliveries::of_alarm;
use maud::html;
pub(crate) use subscriptions::subscription;

use crate::{
    access::User,
    web::{
        Access::{Administrator, Staff},
        Route, frame,
    },
    workers::Step,
};

pub(crate) fn routes() -> Vec<Route> {
    let (phone, test) = ("/notifications/phone", "/notifications/test");
    let (subscription, webhooks) = ("/patients/{patient}/subscription", webhooks_page::PATH);
    vec![
        Route::get(page::PATH, Staff, "One's own notifications", page::show),
        Route::post(
            phone,
            Staff,
            "Set or remove one's phone number",
            page::set_phone,
        ),
        Route::post(test, Staff, "Send oneself a test", page::send_test),
        Route::post(
            subscription,
            Staff,
            "Subscribe to a patient, or stop",
            subscriptions::change,
        ),
        Route::get(
            webhooks,
            Administrator,
            "The webhooks, and all failures",
            webhooks_page::show,
        ),
        Route::post(
            webhooks,
            Administrator,
            "Set or remove a user's webhook",
            webhooks_page::set,
        ),
    ]
}

pub(crate) fn workers() -> Vec<(&'static str, Step)> {
    let mut sender = sender::Sender::default();
    vec![
        ("escalation", Box::new(|app| escalation::step(app))),
        ("notifications", Box::new(move |app| sender.step(app))),
    ]
}

/// The page that says why a form was not accepted.
fn refusal(user: &User, status: StatusCode, reason: &str, back: &str) -> Response {
    let title = "Nothing was changed";
    let content = html! {
        section.card.empty { h1 { (title) } p { (reason) } p { a href=(back) { "Go back" } } }
    };
    (status, frame::page(user, title, content)).into_response()
}
