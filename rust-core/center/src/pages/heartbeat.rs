//! A device's latest heartbeat in words. Any field may be missing, or of a kind that is not known.

use jiff::Timestamp;
use maud::{Markup, html};
use serde_json::Value;
use sinode_ecg::TechnicalFault;

use super::parts::{self, fact};
use crate::devices::Device;

/// Three heartbeats in a row have not come.
const STALE_S: i64 = 180;

pub(super) fn facts(device: &Device) -> Markup {
    let Some((received_at, fields)) = &device.heartbeat else {
        return fact("Last check-in", Some("Never"));
    };
    let text = |name| fields.get(name).and_then(Value::as_str);
    let number = |name| fields.get(name).and_then(Value::as_f64);
    let ended = fields.get("ended") == Some(&Value::Bool(true));
    let overdue = Timestamp::now().duration_since(*received_at).as_secs() > STALE_S;
    let check_in = html! {
        (parts::ago(*received_at))
        @if ended { " " span.tag.warn { "Monitoring has ended" } }
        @else if overdue { " " span.tag.warn { "Overdue: what follows is old" } }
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
