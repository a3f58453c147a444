//! One SampledData: its numbers, its unit, and its rate, which files often get wrong.

use std::{ops::Range, path::Path};

use serde_json::Value;

use super::json::{number, text};
use crate::{FileError, FileErrorKind, Unit, files::quote, limits, spool::Spool};

/// No ECG is sampled faster. A period in seconds, read as milliseconds, gives at least 50 kHz.
const FASTEST_ECG_HZ: f64 = 32_000.0;

pub(super) struct Sampled {
    /// For each dimension, its values in the spool's column of that number.
    pub values: Vec<Range<u64>>,
    pub origin: f64,
    pub factor: f64,
    pub unit: String,
    pub period_ms: Option<f64>,
    /// Whether all numbers are whole, so that the factor is the signal's step.
    pub is_whole: bool,
    pub mean: f64,
    /// How many were `L` or `U`.
    pub out_of_range: u64,
}

impl Sampled {
    /// `place` names the component in errors.
    pub fn read(
        data: &Value,
        spool: &mut Spool,
        path: &Path,
        place: &str,
    ) -> Result<Self, FileError> {
        let wrong = |what: String| {
            FileError::malformed(
                path,
                format!("{place} {what}; correct it, or export it again"),
            )
        };
        let optional = |within: &Value, key: &str| match within.get(key).map(number) {
            Some(None) => Err(wrong(format!("has no number as its {key}"))),
            found => Ok(found.flatten()),
        };
        let dimensions = optional(data, "dimensions")?.unwrap_or(1.0);
        if dimensions > limits::LEADS as f64 {
            return Err(limits::exceeded(path, limits::LEADS, "signals"));
        } else if dimensions < 1.0 || dimensions.fract() != 0.0 {
            return Err(wrong(format!("has {dimensions:?} dimensions")));
        }
        let dimensions = dimensions as usize;
        let factor = optional(data, "factor")?.unwrap_or(1.0);
        if factor == 0.0 {
            return Err(wrong("has a factor of 0, which makes it flat".into()));
        }
        // R5 has an interval with a unit in place of the period.
        let interval_ms = match text(&data["intervalUnit"]) {
            Some("s") => number(&data["interval"]).map(|s| s * 1e3),
            Some("ms") => number(&data["interval"]),
            Some("us") => number(&data["interval"]).map(|us| us / 1e3),
            _ => None,
        };
        if !(data["data"].is_string() || data["data"].is_null()) {
            return Err(wrong("has no string as its data".into()));
        }

        let starts: Vec<_> = (0..dimensions).map(|column| spool.len(column)).collect();
        let (mut count, mut sum, mut is_whole, mut out_of_range) = (0, 0.0, true, 0);
        for word in text(&data["data"]).unwrap_or("").split_ascii_whitespace() {
            let value = match word.parse::<f64>() {
                Ok(value) if value.is_finite() => {
                    sum += value;
                    is_whole &= value == (value as i64) as f64;
                    value
                }
                _ if matches!(word, "E" | "e") => f64::NAN,
                _ if matches!(word, "L" | "l" | "U" | "u") => {
                    out_of_range += 1;
                    f64::NAN
                }
                _ => {
                    return Err(wrong(format!(
                        "has {} as value {} of its data, which is no number, E, L or U",
                        quote(word),
                        count + 1
                    )));
                }
            };
            spool.push(count % dimensions, value)?;
            count += 1;
        }
        if count % dimensions != 0 {
            let what = format!("has {count} values, which do not fill {dimensions} dimensions");
            return Err(wrong(what));
        }

        let origin = &data["origin"];
        let (code, words) = (text(&origin["code"]), text(&origin["unit"]));
        let voltage = code.filter(|code| code.parse::<Unit>().is_ok());
        let each = (count / dimensions) as u64;
        Ok(Self {
            values: starts.iter().map(|&start| start..start + each).collect(),
            origin: optional(origin, "value")?.unwrap_or(0.0),
            factor,
            unit: voltage.or(words).or(code).unwrap_or("").to_owned(),
            period_ms: optional(data, "period")?.or(interval_ms),
            is_whole,
            mean: sum / count.max(1) as f64,
            out_of_range,
        })
    }

    /// Its samples in each dimension.
    pub fn count(&self) -> u64 {
        self.values[0].end - self.values[0].start
    }
}

/// What else is known of a signal's rate.
pub(super) struct Evidence {
    /// A component that states it.
    pub stated_hz: Option<f64>,
    /// The Observation's samples over its effective period.
    pub measured_hz: Option<f64>,
    pub hint_hz: Option<f64>,
    /// Whether Sinode wrote the period.
    pub is_own: bool,
}

/// The rate, and a warning if it is not simply what the period says.
pub(super) fn rate_hz(
    period_ms: Option<f64>,
    evidence: &Evidence,
    path: &Path,
    place: &str,
) -> Result<(f64, Option<String>), FileError> {
    let unknown = |why: String| {
        let message = format!("{place} {why}; give the rate with --rate");
        FileError::new(FileErrorKind::Ambiguous, path, message)
    };
    let Some(period_ms) = period_ms.filter(|period| *period > 0.0) else {
        let rate_hz = evidence.stated_hz.or(evidence.hint_hz);
        let rate_hz = rate_hz.ok_or_else(|| unknown("has no period above 0".into()))?;
        let warning = format!("the samples have no period, and are read at {rate_hz} Hz");
        return Ok((rate_hz, Some(warning)));
    };
    let (proper_hz, in_seconds_hz) = (inverse(1000.0, period_ms), inverse(1.0, period_ms));
    let witnesses = [evidence.stated_hz, evidence.measured_hz];
    let is_borne_out = |rate_hz: f64| {
        let mut witnesses = witnesses.iter().flatten();
        witnesses.any(|hz| (hz / rate_hz - 1.0).abs() < 0.1)
    };
    if evidence.is_own || is_borne_out(proper_hz) {
        Ok((proper_hz, None))
    } else if is_borne_out(in_seconds_hz) {
        let warning = format!(
            "the period of {period_ms} is read as seconds, not as FHIR's milliseconds, \
            since the rest of the Observation shows {in_seconds_hz} Hz"
        );
        Ok((in_seconds_hz, Some(warning)))
    } else if proper_hz <= FASTEST_ECG_HZ {
        let other_hz = witnesses.into_iter().flatten().next();
        let warning = other_hz.map(|_| {
            format!(
                "the Observation's times or stated rate do not fit the {proper_hz} Hz \
                of its period, at which it is read"
            )
        });
        Ok((proper_hz, warning))
    } else if let Some(rate_hz) = evidence.hint_hz {
        let warning = format!("the period of {period_ms} ms gives way to --rate {rate_hz}");
        Ok((rate_hz, Some(warning)))
    } else {
        Err(unknown(format!(
            "has a period of {period_ms:?} ms, which is {proper_hz:?} Hz, \
            or {in_seconds_hz:?} Hz if seconds were meant"
        )))
    }
}

/// `whole / period`, as the round number that the period was made from, if there is one.
fn inverse(whole: f64, period: f64) -> f64 {
    let rate = whole / period;
    let round = (rate * 1e6).round() / 1e6;
    if (round / rate - 1.0).abs() < 1e-13 {
        round
    } else {
        rate
    }
}
