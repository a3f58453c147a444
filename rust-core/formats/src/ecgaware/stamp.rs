//! Reads and writes time stamps and zones. A recording may know only its day, its time of day, or
//! both without their zone.

use jiff::{SignedDuration, fmt::temporal::Pieces, tz::Offset};

use crate::{
    Start,
    ecgxml::{rounded, value::number},
    xml::Element,
};

/// A stamp in its own zone, or else in `zone`.
pub(super) fn read(text: &str, zone: Option<Offset>) -> Option<Start> {
    match Pieces::parse(text) {
        Ok(pieces) => Some(Start {
            date: Some(pieces.date()),
            time: pieces.time(),
            utc_offset: pieces.to_numeric_offset().or(zone),
        }),
        Err(_) => Some(Start {
            date: None,
            time: Some(text.parse().ok().filter(|_| text.contains(':'))?),
            utc_offset: zone,
        }),
    }
}

/// What is known of a start, without its zone.
pub(super) fn local(start: Start) -> Option<String> {
    let day_or_time = || (start.date.map(|d| d.to_string())).or(start.time.map(|t| t.to_string()));
    let both = start.local().map(|local| local.to_string());
    both.or_else(day_or_time)
}

/// The `TimeStamp` of an alarm in a record whose start is no known instant.
pub(super) fn of_alarm(start: Start, after_s: f64) -> Option<Element> {
    let after_s = rounded(after_s)?;
    let after = SignedDuration::from_micros((after_s * 1e6).round() as i64);
    Some(
        match start.local().and_then(|t| t.checked_add(after).ok()) {
            Some(local) => Element::leaf("TimeStamp", local),
            None => Element::leaf("TimeStamp", after_s).set("unit", "s"),
        },
    )
}

/// The reverse of [`of_alarm`]; `None` for a stamp that is not of that kind.
pub(super) fn seconds_after(start: Start, stamp: &Element) -> Option<f64> {
    if stamp.attribute("unit") == Some("s") {
        return number(stamp.text()?).and_then(rounded);
    }
    let time = read(stamp.text()?, None)?.local()?;
    let after = time.duration_since(start.local()?).as_secs_f64();
    start.instant().is_none().then_some(after)
}

/// `+01:00`, `-0300`, `Z`, `UTC` or `GMT-03`.
pub(super) fn offset(text: &str) -> Option<Offset> {
    let text = text.trim_start_matches("UTC").trim_start_matches("GMT");
    if text.is_empty() {
        return Some(Offset::UTC);
    }
    if let Ok(hours @ -9..=9) = text.parse::<i8>() {
        return Offset::from_hours(hours).ok();
    }
    Pieces::parse(&format!("2000-01-01T00:00{text}"))
        .ok()?
        .to_numeric_offset()
}

pub(super) fn zone(offset: Offset) -> String {
    let sign = if offset.is_negative() { '-' } else { '+' };
    let whole = offset.seconds().abs();
    let zone = format!("{sign}{:02}:{:02}", whole / 3600, whole / 60 % 60);
    match whole % 60 {
        0 => zone,
        seconds => format!("{zone}:{seconds:02}"),
    }
}
