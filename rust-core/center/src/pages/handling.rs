//! The form that acknowledges, notes and closes an alarm, and the log under it.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Path, State},
    response::{Redirect, Response},
};
use jiff::tz::Offset;
use maud::{Markup, html};
use serde::Deserialize;

use super::{parts, respond};
use crate::{
    access::User,
    alarm::Alarm,
    app::App,
    board::{self, Act, Entry},
};

/// The query of an alarm's page after a press that came too late.
pub(super) const REFUSED: &str = "changed";

/// What every form about an alarm carries.
pub(super) fn fields(alarm: &Alarm, user: &User) -> Markup {
    html! { (user.form_field()) input type="hidden" name="round" value=(alarm.round); }
}

pub(super) fn section(
    alarm: &Alarm,
    study: i64,
    user: &User,
    log: &[Entry],
    was_refused: bool,
) -> Markup {
    let to = |act| format!("/alarms/{study}/{act}");
    let offset: Offset = alarm.lead().summary.utc_offset();
    html! {
        section.card #handling {
            h2 { "Response" }
            form #response method="post" action=(to("notes")) {
                (fields(alarm, user))
                label { "Note" textarea name="note" rows="2" maxlength="4000" {} }
                .controls {
                    @if alarm.acknowledged.is_none() {
                        button.button.primary #acknowledge formaction=(to("acknowledge")) { "Acknowledge" }
                    }
                    button.button #add-note { "Add note" }
                    @if alarm.closed.is_none() {
                        button.button #close formaction=(to("close")) { "Close alarm" }
                    }
                }
                @if was_refused && alarm.acknowledged.is_none() {
                    p.banner role="alert" {
                        "This alarm was raised again before you pressed, so it is still open and not acknowledged. "
                        "Look at its latest message first. Any note was kept."
                    }
                }
            }
            ol.log {
                @for entry in log {
                    li {
                        strong { (entry.action) @if let Some(actor) = &entry.actor { " by " bdi { (actor) } } }
                        " at " (parts::time(entry.made_at, offset))
                        @if !entry.note.is_empty() { p { (entry.note) } }
                    }
                }
            }
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Pressed {
    round: Option<i64>,
    #[serde(default)]
    note: String,
    /// Set by the board's own button, which leads back there.
    board: Option<String>,
}

pub(super) async fn press(
    act: Act,
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(study): Path<i64>,
    Form(form): Form<Pressed>,
) -> Response {
    respond(move || {
        let note = form.note.trim();
        let allowed = app
            .store
            .write(|db| board::handle(db, &user, study, act, form.round, note))?;
        Ok(allowed.map(|allowed| {
            Redirect::to(&match allowed {
                false => format!("/alarms/{study}?{REFUSED}#handling"),
                true if form.board.is_some() || act == Act::Close => "/".into(),
                true => format!("/alarms/{study}#handling"),
            })
        }))
    })
    .await
}
