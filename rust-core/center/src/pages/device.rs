//! The list of devices, and the page of one.

use axum::response::Html;
use maud::html;

use super::{frame, heartbeat, live};
use crate::{
    Error,
    access::{User, token},
    devices::{self, DeviceId},
    store::Store,
};

pub(super) fn list(store: &Store, user: &User) -> Result<Html<String>, Error> {
    let devices = store.read(|db| devices::all(db))?;
    let content = html! {
        nav.back { a href="/" { "← All alarms" } }
        h1 { "Devices" }
        @if devices.is_empty() { p.banner { (token::HOW_TO_REGISTER) } }
        ol.columns {
            @for device in &devices {
                li { a.card.device href={"/devices/" (device.id.0)} {
                    p.lead {
                        bdi { (device.name) }
                        @if device.stream_until.is_some() { " " span.tag { "Live ECG asked for" } }
                    }
                    dl.facts { (heartbeat::facts(device)) }
                } }
            }
        }
    };
    Ok(frame::page(user, "Devices", content))
}

pub(super) fn page(
    store: &Store,
    user: &User,
    id: DeviceId,
) -> Result<Option<Html<String>>, Error> {
    let Some(device) = store.read(|db| devices::one(db, id))? else {
        return Ok(None);
    };
    let content = html! {
        nav.back { a href="/" { "← All alarms" } a href="/devices" { "All devices" } }
        h1 { bdi { (device.name) } }
        section.card { h2 { "Latest state" } dl.facts { (heartbeat::facts(&device)) } }
        (live::section(store, &device, user, None)?)
    };
    Ok(Some(frame::page(
        user,
        &format!("Device {}", id.0),
        content,
    )))
}
