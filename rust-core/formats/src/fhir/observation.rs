//! Reads one Observation: its time, its stretch of each signal, and what else it reports.

use std::{collections::HashMap, path::Path};

use jiff::{Timestamp, fmt::temporal::Pieces};
use serde_json::Value;

use super::{
    component::{self, has_code, own_code, words},
    json::{items, number, text},
    sampled::{self, Evidence, Sampled},
};
use crate::{
    Details, FileError, Hints, Mark, Measurement, Report, Start, files::quote, limits, spool::Spool,
};

const HEALTHKIT: &str = "HKElectrocardiogram";
const HEALTHKIT_RATE: &str = "HKElectrocardiogram.SamplingFrequency";
const HEALTHKIT_COUNT: &str = "HKElectrocardiogram.NumberOfVoltageMeasurements";
const HEALTHKIT_FINDING: &str = "HKElectrocardiogram.Classification";
const LOINC_HEART_RATE: &str = "8867-4";

/// What all Observations of a file are read with.
pub(super) struct Context<'a> {
    pub path: &'a Path,
    pub hints: Hints,
    pub spool: Spool,
    pub warnings: Vec<String>,
}

impl Context<'_> {
    /// Warns once of each thing, and of no more than a user will read.
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.warnings.len() < 50 && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// An Observation's stretch of one signal, or of several that are interleaved.
pub(super) struct Series {
    pub key: String,
    pub name: String,
    pub rate_hz: f64,
    /// One after the other; there is at least one.
    pub parts: Vec<Sampled>,
}

#[derive(Default)]
pub(super) struct Observation {
    pub start: Start,
    /// Seconds from the recording's start, where Sinode has written them.
    pub offset_s: Option<f64>,
    pub series: Vec<Series>,
    pub marks: Vec<Mark>,
}

/// Whether it holds a part of a recording.
pub(super) fn is_recording(resource: &Value) -> bool {
    let mut parts = items(&resource["component"]).iter().chain([resource]);
    parts.any(|part| part["valueSampledData"].is_object() || own_code(&part["code"]).is_some())
}

/// Reads the file's `ordinal`th Observation, and adds its findings to `details`.
pub(super) fn read(
    resource: &Value,
    ordinal: usize,
    details: &mut Details,
    context: &mut Context,
) -> Result<Observation, FileError> {
    let (start, duration_s) = effective(resource, context);
    let mut observation = Observation {
        start,
        ..Observation::default()
    };
    let (mut stated_hz, mut stated_count, mut report) = (None, None, Report::default());
    let mut signals: Vec<(&Value, Vec<Sampled>)> = Vec::new();
    let mut indices = HashMap::new();
    let own_value = resource.get("valueSampledData").map(|_| resource);
    let place = |code| {
        let name = quote(&component::signal_name(code));
        format!("signal {name} of Observation {ordinal}")
    };
    for part in own_value.into_iter().chain(items(&resource["component"])) {
        let (code, quantity) = (&part["code"], &part["valueQuantity"]);
        let (value, label) = (number(&quantity["value"]), words(code).unwrap_or("value"));
        let said = text(&part["valueString"]).or(words(&part["valueCodeableConcept"]));
        if let Some(data) = part.get("valueSampledData") {
            let sampled = Sampled::read(data, &mut context.spool, context.path, &place(code))?;
            doubt(&sampled, context);
            if sampled.count() == 0 && own_code(code).is_none() {
                context.warn(format!("{} has no data, and is left out", place(code)));
                continue;
            }
            let index = *indices
                .entry(component::signal_key(code))
                .or_insert(signals.len());
            if index == signals.len() {
                signals.push((code, Vec::new()));
            }
            signals[index].1.push(sampled);
            if signals.len() > limits::LEADS {
                return Err(limits::exceeded(context.path, limits::LEADS, "signals"));
            }
        } else if let Some(mark) = component::to_mark(part) {
            observation.marks.push(mark);
        } else if own_code(code) == Some(component::OFFSET) {
            observation.offset_s = value.filter(|s| (0.0..1e9).contains(s));
        } else if has_code(code, HEALTHKIT_RATE) {
            stated_hz = value.filter(|hz| *hz > 0.0);
        } else if has_code(code, HEALTHKIT_COUNT) {
            stated_count = value;
        } else if has_code(code, HEALTHKIT_FINDING) {
            report.diagnoses.extend(said.map(str::to_owned));
        } else if has_code(code, LOINC_HEART_RATE) {
            report.heart_rate_bpm = value;
        } else if let Some(value) = value {
            details.measurements.push(Measurement {
                label: label.to_owned(),
                value,
                unit: text(&quantity["unit"]).unwrap_or("").to_owned(),
                ..Measurement::default()
            });
        } else if let Some(said) = said {
            details.comments.push(format!("{label}: {said}"));
        } else {
            context.warn(format!("the component {} is not read", quote(label)));
        }
    }
    let findings = items(&resource["interpretation"]).iter().filter_map(words);
    report.diagnoses.extend(findings.map(str::to_owned));
    details
        .reports
        .extend((report != Report::default()).then_some(report));

    for (code, parts) in signals {
        let (key, name) = (component::signal_key(code), component::signal_name(code));
        let total = parts.iter().map(Sampled::count).sum::<u64>() as f64;
        if stated_count.is_some_and(|count| count != total) {
            context.warn("the Observation states another number of samples than it holds");
        }
        // Components with one code are a lead in parts only if something else says so.
        let fills = |ms: f64| duration_s.is_some_and(|s| (total * ms / 1e3 / s - 1.0).abs() < 0.1);
        let period_ms = parts[0].period_ms;
        let joined = has_code(&resource["code"], HEALTHKIT) || period_ms.is_some_and(fills);
        let joined = joined && parts.iter().all(|part| part.period_ms == period_ms);
        if parts.len() > 1 {
            let (count, name) = (parts.len(), quote(&name));
            let how = if joined {
                "one lead, in their order"
            } else {
                "separate leads"
            };
            context.warn(format!(
                "{count} components are coded {name}, and are read as {how}"
            ));
        }
        let groups = match joined {
            true => vec![parts],
            false => parts.into_iter().map(|part| vec![part]).collect(),
        };
        for (index, parts) in groups.into_iter().enumerate() {
            let count = parts.iter().map(Sampled::count).sum::<u64>() as f64;
            let evidence = Evidence {
                stated_hz,
                measured_hz: duration_s.map(|duration_s| count / duration_s),
                hint_hz: context.hints.rate_hz,
                is_own: own_code(code).is_some(),
            };
            let (rate_hz, warning) =
                sampled::rate_hz(parts[0].period_ms, &evidence, context.path, &place(code))?;
            warning
                .into_iter()
                .for_each(|warning| context.warn(warning));
            observation.series.push(Series {
                key: format!("{key}{index}"),
                name: name.clone(),
                rate_hz,
                parts,
            });
        }
    }
    Ok(observation)
}

fn doubt(sampled: &Sampled, context: &mut Context) {
    if sampled.out_of_range > 0 {
        context.warn("samples past the device's range (L and U) are read as missing");
    }
    let origin = sampled.origin;
    if origin.abs() >= 100.0 && (sampled.mean / origin - 1.0).abs() < 0.1 {
        context.warn(format!(
            "the numbers lie around their origin of {origin}, as if it were the converter's zero; \
            it is added to them as FHIR prescribes, which may offset the signal"
        ));
    }
}

/// When it starts, and for how long it lasts.
fn effective(resource: &Value, context: &mut Context) -> (Start, Option<f64>) {
    let period = &resource["effectivePeriod"];
    let starts = [
        &period["start"],
        &resource["effectiveDateTime"],
        &resource["effectiveInstant"],
    ];
    let Some(written) = starts.into_iter().find_map(text) else {
        return Default::default();
    };
    let Some(start) = moment(written) else {
        context.warn("the Observation's time is no full date, and is left out");
        return Default::default();
    };
    let end = text(&period["end"]).and_then(moment);
    let Some((end, (from, to))) = end.and_then(|end| Some((end, stamp(&start).zip(stamp(&end))?)))
    else {
        return (start, None);
    };
    let duration_s = to.duration_since(from).as_secs_f64();
    if duration_s < 0.0 {
        context
            .warn("the Observation ends before it starts; the earlier time is taken as its start");
    }
    let earlier = if duration_s < 0.0 { end } else { start };
    (earlier, Some(duration_s.abs()).filter(|s| *s > 0.0))
}

fn moment(text: &str) -> Option<Start> {
    let pieces = Pieces::parse(text.trim()).ok()?;
    Some(Start {
        date: Some(pieces.date()),
        time: pieces.time(),
        utc_offset: pieces.to_numeric_offset(),
    })
}

/// A moment for comparing with others of the file, which may all lack their zone.
pub(super) fn stamp(start: &Start) -> Option<Timestamp> {
    let offset = start.utc_offset.unwrap_or(jiff::tz::Offset::UTC);
    offset.to_timestamp(start.local()?).ok()
}
