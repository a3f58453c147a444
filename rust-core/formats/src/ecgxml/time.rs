//! Places on the X axis: clock values, numbers with a unit, or samples.

use super::{Dialect, value::number};
use crate::xml::Element;

/// Thirty years. What lies further out is no time in a recording.
const FURTHEST_S: f64 = 1e9;

pub(crate) fn is_time(seconds: f64) -> bool {
    seconds.abs() <= FURTHEST_S
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Seconds(f64),
    Sample(f64),
}

impl Place {
    pub fn of(element: &Element, dialect: Dialect) -> Option<Self> {
        let unit = element.attribute("unit").or(element.attribute("dataType"));
        // ecgML has only clock values and samples; in ecgAware a bare number could be anything.
        Self::parse(element.text()?, unit.or(dialect.pick(None, Some("sample"))))
    }

    pub fn parse(text: &str, unit: Option<&str>) -> Option<Self> {
        if text.contains(':') {
            return clock_s(text).map(Self::Seconds);
        }
        let value = number(text)?;
        match unit.unwrap_or_default().to_ascii_lowercase().as_str() {
            "s" | "sec" | "second" | "seconds" => Some(Self::Seconds(value)),
            "ms" => Some(Self::Seconds(value / 1e3)),
            "min" => Some(Self::Seconds(value * 60.0)),
            "h" => Some(Self::Seconds(value * 3600.0)),
            "sample" | "samples" => Some(Self::Sample(value)),
            _ => (value == 0.0).then_some(Self::Sample(0.0)),
        }
    }

    /// As a length of time.
    pub fn length_s(self, rate_hz: Option<f64>) -> Option<f64> {
        match self {
            Self::Sample(0.0) => Some(0.0),
            Self::Sample(count) => Some(count / rate_hz?),
            Self::Seconds(seconds) => Some(seconds),
        }
        .filter(|&seconds| is_time(seconds))
    }
}

/// An element's number, if it has no unit.
pub(super) fn bare_number(element: &Element) -> Option<f64> {
    let unit = element.attribute("unit").or(element.attribute("dataType"));
    number(element.text()?).filter(|_| unit.is_none())
}

/// `HH:MM:SS.SSS`, with any number of hours.
fn clock_s(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |t| (-1.0, t));
    let mut fields = text.splitn(3, ':');
    let hours: u32 = fields.next()?.parse().ok()?;
    let minutes: u8 = fields.next()?.parse().ok()?;
    let seconds = number(&fields.next()?.replace(',', "."))?;
    let whole = f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0;
    let is_clock = minutes < 60 && (0.0..=60.0).contains(&seconds);
    is_clock.then_some(sign * (whole + seconds))
}

/// A channel's X axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Axis {
    /// The time of the waveform's first sample.
    pub start_s: f64,
    pub rate_hz: Option<f64>,
    /// The number that the document gives that sample.
    pub first_sample: f64,
    /// Whether the waveform's own times count from that sample, and not from the record's start.
    pub is_relative: bool,
}

impl Axis {
    /// Seconds from the record's start.
    pub fn time_s(self, place: Place) -> Option<f64> {
        let (origin_s, place) = match place {
            Place::Sample(number) => (self.start_s, Place::Sample(number - self.first_sample)),
            Place::Seconds(_) if self.is_relative => (self.start_s, place),
            Place::Seconds(_) => (0.0, place),
        };
        Some(origin_s + place.length_s(self.rate_hz)?)
    }
}

impl Dialect {
    /// A time as text: seconds in ecgAware, and in ecgML a clock value with `decimals`.
    pub(super) fn time_text(self, time_s: f64, decimals: u32) -> Option<String> {
        let time_s = rounded(time_s).filter(|&time_s| is_time(time_s))?;
        if self == Self::Aware {
            return Some(time_s.to_string());
        }
        let per_second = 10_u64.pow(decimals);
        let ticks = (time_s.abs() * per_second as f64).round() as u64;
        let (whole, fraction) = (ticks / per_second, ticks % per_second);
        let (hours, minutes, seconds) = (whole / 3600, whole / 60 % 60, whole % 60);
        let sign = if time_s < 0.0 { "-" } else { "" };
        let width = decimals as usize;
        Some(format!(
            "{sign}{hours:02}:{minutes:02}:{seconds:02}.{fraction:0width$}"
        ))
    }

    pub(super) fn time(self, name: &str, time_s: f64, decimals: u32) -> Option<Element> {
        let element = Element::leaf(name, self.time_text(time_s, decimals)?);
        Some(element.set_some("unit", self.pick(Some("s"), None)))
    }
}

/// To six decimals, which hides the noise of floating-point sums.
pub(crate) fn rounded(number: f64) -> Option<f64> {
    Some((number * 1e6).round() / 1e6).filter(|number| number.is_finite())
}
