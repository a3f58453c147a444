//! A device's latest heartbeat in words. Any field may be missing, or of a kind that is not known.

use std::time::Duration;

use jiff::Timestamp;
use maud::{Markup, html};
use serde_json::Value;
use sinode_ecg::TechnicalFault;

use super::parts::{self, fact};
use crate::devices::Device;

/// What an operator must know first of a phone.
pub(super) fn state(device: &Device, silent_after: Duration) -> Markup {
    let fields = device.heartbeat.as_ref().map(|(_, fields)| fields);
    let field = |name| fields.and_then(|fields| fields.get(name));
    let is_silent =
        |at| Timestamp::now().duration_since(at).as_secs_f64() > silent_after.as_secs_f64();
    let faults = field("faults").and_then(Value::as_array);
    let (class, words) = match device.heard_at {
        _ if device.is_revoked => ("", "Revoked"),
        None => ("", "Never heard from"),
        _ if device.has_ended => ("", "Monitoring has ended"),
        Some(at) if is_silent(at) => ("bad", "Silent"),
        _ if field("sensor").is_some_and(|state| state != "streaming") => ("warn", "No sensor"),
        _ if field("signal").is_some_and(|state| state == "unreadable") => {
            ("warn", "Unreadable signal")
        }
        _ if faults.is_some_and(|faults| !faults.is_empty()) => ("warn", "Fault"),
        _ if field("sensor").is_none() => ("", "In contact"),
        _ => ("good", "Monitoring"),
    };
    html! { span.tag.(class) { (words) } }
}

pub(super) fn facts(device: &Device, silent_after: Duration) -> Markup {
    let state = html! {
        (fact("State", Some(state(device, silent_after))))
        (fact("Last heard", device.heard_at.map(parts::ago)))
    };
    let Some((received_at, fields)) = &device.heartbeat else {
        return state;
    };
    let text = |name| fields.get(name).and_then(Value::as_str);
    let number = |name| fields.get(name).and_then(Value::as_f64);
    let overdue =
        Timestamp::now().duration_since(*received_at).as_secs_f64() > silent_after.as_secs_f64();
    let check_in = html! {
        (parts::ago(*received_at))
        @if overdue && !device.has_ended { " " span.tag.warn { "Overdue: what follows is old" } }
    };
    let queued = fields.get("queued").and_then(Value::as_u64);
    let queued = queued.map(|count| match count {
        0 => "Nothing".into(),
        _ => parts::count(count, "message"),
    });
    let faults = fields.get("faults").and_then(Value::as_array);
    let faults = faults.map(|codes| {
        html! {
            @if codes.is_empty() { "None" }
            @for code in codes { span.tag.warn { (fault(code)) } " " }
        }
    });
    let activity = fields.get("context").and_then(|c| c["activity"].as_str());
    html! {
        (state)
        (fact("Last check-in", Some(check_in)))
        (fact("Sensor", text("sensor").map(sensor)))
        (fact("Signal", text("signal").map(signal)))
        (fact("Heart rate", number("heart_rate_bpm").map(|bpm| format!("{bpm:.0} bpm"))))
        (fact("Activity", activity))
        (fact("Sensor battery", number("battery_percent").map(|percent| format!("{percent:.0} %"))))
        (fact("Yet to send", queued))
        (fact("Faults", faults))
    }
}

fn sensor(state: &str) -> &str {
    match state {
        "streaming" => "Connected and sending ECG",
        "connecting" => "Connecting",
        "lost" => "Lost; the phone keeps trying",
        "stopped" => "Disconnected on request",
        other => other,
    }
}

fn signal(quality: &str) -> &str {
    match quality {
        "good" => "Good",
        "noisy" => "Noisy: beat types are doubtful",
        "unreadable" => "Unreadable: the heart is not being watched",
        other => other,
    }
}

/// A fault from a newer phone is shown by its code.
fn fault(code: &Value) -> &str {
    let code = code.as_str().unwrap_or("unknown fault");
    let known = TechnicalFault::ALL
        .iter()
        .find(|fault| fault.code() == code);
    known.map_or(code, |fault| fault.name())
}
