//! What an Observation's components stand for. Leads have MDC codes. FHIR has no element for marks
//! within a signal, so each is a component with a code of Sinode's and its time as the value.

use serde_json::{Value, json};

use super::json::{items, number, owned, pruned, string, text};
use crate::{Mark, MarkKind, Recording, mdc, output::Output, track::Track};

/// The system of Sinode's own codes.
const OWN: &str = "urn:uuid:5f0c7a52-93d1-4b6e-8a47-1ec9d0b3e6a8";
const MDC_URN: &str = "urn:iso:std:iso:11073:10101";
pub(super) const UCUM: &str = "http://unitsofmeasure.org";
/// The code of how far into the recording an Observation starts.
pub(super) const OFFSET: &str = "seconds-from-recording-start";
const SIGNAL: &str = "signal-";

fn codings(concept: &Value) -> impl Iterator<Item = (&str, &str)> {
    items(&concept["coding"]).iter().map(|coding| {
        let [system, code] = ["system", "code"].map(|key| text(&coding[key]).unwrap_or(""));
        (system, code)
    })
}

pub(super) fn own_code(concept: &Value) -> Option<&str> {
    codings(concept).find_map(|(system, code)| (system == OWN).then_some(code))
}

pub(super) fn has_code(concept: &Value, wanted: &str) -> bool {
    codings(concept).any(|(_, code)| code == wanted)
}

/// A concept in words.
pub(super) fn words(concept: &Value) -> Option<&str> {
    let coding = &concept["coding"][0];
    let words = [&concept["text"], &coding["display"], &coding["code"]];
    words.into_iter().find_map(text)
}

/// What tells a signal from the others, also across Observations.
pub(super) fn signal_key(concept: &Value) -> String {
    let codes: Vec<_> = codings(concept).map(|(_, code)| code).collect();
    format!("{codes:?}{}", concept["text"])
}

pub(super) fn signal_name(concept: &Value) -> String {
    let is_mdc = |system: &str| system == MDC_URN || system.ends_with(mdc::SYSTEM);
    let mut codes = codings(concept).filter(|(system, _)| is_mdc(system));
    let by_code = codes.find_map(|(_, code)| mdc::lead_name(code));
    match by_code {
        _ if own_code(concept).is_some() => owned(&concept["text"]).unwrap_or_default(),
        Some(name) if name != "ECG" => name,
        _ => owned(&concept["text"])
            .or(by_code)
            .or_else(|| words(concept).map(|w| mdc::lead_name(w).unwrap_or(w.to_owned())))
            .unwrap_or_else(|| "signal".into()),
    }
}

pub(super) fn mdc_coding(lead: mdc::LeadCode) -> Value {
    let (code, display) = lead.potential();
    let system = format!("urn:oid:{}", mdc::SYSTEM);
    json!({"system": system, "code": code.to_string(), "display": display})
}

/// The code of a track. Only what may be an ECG is coded as one.
pub(super) fn signal_code(track: &Track) -> Value {
    let is_ecg = track.is_voltage() && track.lead.naming() != crate::lead::Naming::NotEcg;
    let mdc = is_ecg.then(|| mdc_coding(mdc::LeadCode::of_name(&track.lead.name)));
    let own = json!({"system": OWN, "code": format!("{SIGNAL}{}", track.index)});
    json!({"coding": [mdc, own], "text": string(&track.lead.name)})
}

fn seconds(value: f64) -> Value {
    let value = (value * 1e9).round() / 1e9;
    json!({"value": value, "unit": "s", "system": UCUM, "code": "s"})
}

pub(super) fn offset(offset_s: f64) -> Value {
    json!({"code": {"coding": [{"system": OWN, "code": OFFSET}]}, "valueQuantity": seconds(offset_s)})
}

/// A mark, in an Observation that starts at `from_s`.
pub(super) fn of_mark(mark: &Mark, from_s: f64, output: &mut Output) -> Value {
    let (code, label) = match &mark.kind {
        MarkKind::Beat(_) => ("beat-at", mark.kind.to_string()),
        MarkKind::Wave(_) => ("wave-at", mark.kind.to_string()),
        MarkKind::Quality(_) => ("quality-at", mark.kind.to_string()),
        MarkKind::Symbol(_) => ("symbol-at", mark.kind.to_string()),
        MarkKind::Rhythm(code) => ("rhythm-at", code.clone()),
        MarkKind::Note(words) => ("note-at", words.clone()),
    };
    let mut held = |text: &str| {
        let held = string(text);
        if held.as_deref().unwrap_or("") != text {
            output.leave_out("control characters and overlong texts in notes and comments");
        }
        held
    };
    let at = |time_s: f64| seconds(((time_s - from_s) * 1e6).round() / 1e6);
    let component = pruned(json!({
        "code": {"coding": [{"system": OWN, "code": code}], "text": held(&label)},
        "valueQuantity": mark.end_s.is_none().then(|| at(mark.start_s)),
        "valueRange": mark.end_s.map(|end_s| {
            json!({"low": at(mark.start_s), "high": at(end_s.max(mark.start_s))})
        }),
        "interpretation": [{"text": mark.comment.as_deref().and_then(held)}],
    }));
    if mark.peak_s.is_some() {
        output.leave_out("the waves' peaks");
    }
    if mark.lead.is_some() {
        output.leave_out("the leads of annotations");
    }
    component
}

/// The mark that a component is, timed from its Observation's start.
pub(super) fn to_mark(component: &Value) -> Option<Mark> {
    let label = text(&component["code"]["text"]).unwrap_or("");
    let kind = match own_code(&component["code"])? {
        "beat-at" | "wave-at" | "quality-at" | "symbol-at" => MarkKind::from_label(label),
        "rhythm-at" => MarkKind::Rhythm(label.to_owned()),
        "note-at" => MarkKind::Note(label.to_owned()),
        _ => return None,
    };
    let at = |quantity: &Value| number(&quantity["value"]).filter(|s| s.abs() < 1e9);
    let range = &component["valueRange"];
    let start_s = at(&component["valueQuantity"]).or(at(&range["low"]))?;
    Some(Mark {
        end_s: at(&range["high"]).filter(|end_s| *end_s >= start_s),
        comment: owned(&component["interpretation"][0]["text"]),
        ..Mark::new(kind, start_s)
    })
}

/// Names what components do not hold of the leads and tiers.
pub(super) fn tell_of_losses(recording: &Recording, tracks: &[Track], output: &mut Output) {
    let changes = |text: &str| string(text).unwrap_or_default() != text;
    if tracks
        .iter()
        .any(|t| changes(&t.lead.name) || changes(t.unit))
    {
        output.leave_out("control characters in lead names and units");
    }
    output.leave_out_tiers(&recording.tiers);
}
