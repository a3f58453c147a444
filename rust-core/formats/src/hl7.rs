//! The data types of HL7 version 3 that aECG and CardioML share: time stamps, names, sex and
//! quantities.

use jiff::{
    civil::{Date, Time},
    tz::Offset,
};
use sinode_ecg::Sex;

use crate::{Start, xml::Element};

/// Reads `YYYYMMDD[hh[mm[ss[.fff]]]][+hhmm]`.
pub(crate) fn parse_stamp(text: &str) -> Option<Start> {
    let (local, zone) = text.split_at(text.find(['+', '-', 'Z']).unwrap_or(text.len()));
    let (whole, fraction) = local.split_once('.').unwrap_or((local, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if !(is_digits(whole) && is_digits(fraction) && matches!(whole.len(), 8 | 10 | 12 | 14)) {
        return None;
    }
    let pair = |at: usize| whole.get(at..at + 2).map_or(Ok(0), str::parse).ok();
    let nanoseconds = format!("{fraction:0<9.9}").parse().ok()?;
    let time = Time::new(pair(8)?, pair(10)?, pair(12)?, nanoseconds).ok()?;
    let utc_offset = match zone {
        "" => None,
        "Z" => Some(Offset::UTC),
        _ => {
            let number = i32::from(zone.replace(':', "").parse::<i16>().ok()?);
            let minutes = match zone.len() {
                ..=3 => number * 60,
                _ => number / 100 * 60 + number % 100,
            };
            Some(Offset::from_seconds(minutes * 60).ok()?)
        }
    };
    Some(Start {
        date: Some(Date::new(whole[..4].parse().ok()?, pair(4)?, pair(6)?).ok()?),
        time: (whole.len() > 8).then_some(time),
        utc_offset,
    })
}

/// As much of `start` as a time stamp can say; nothing without a date of our era.
pub(crate) fn stamp(start: Start) -> Option<String> {
    let mut text = start
        .date
        .filter(|date| date.year() >= 0)?
        .strftime("%Y%m%d")
        .to_string();
    if let Some(time) = start.time {
        text += &time.strftime("%H%M%S%.f").to_string();
        if let Some(offset) = start.utc_offset.filter(|offset| offset.seconds() % 60 == 0) {
            let sign = if offset.is_negative() { '-' } else { '+' };
            let minutes = offset.seconds().abs() / 60;
            text += &format!("{sign}{:02}{:02}", minutes / 60, minutes % 60);
        }
    }
    Some(text)
}

/// The `birthTime` element.
pub(crate) fn birth_time(date: Date) -> Option<Element> {
    let start = Start {
        date: Some(date),
        ..Start::default()
    };
    Some(Element::new("birthTime").set("value", stamp(start)?))
}

/// A date as HL7 or ISO 8601 writes it.
pub(crate) fn parse_date(text: &str) -> Option<Date> {
    parse_stamp(text)
        .and_then(|start| start.date)
        .or_else(|| text.parse().ok())
}

/// The `administrativeGenderCode` element. HL7 has no code for another sex: it is `UN` in words.
pub(crate) fn gender(sex: Sex) -> Element {
    let element =
        Element::new("administrativeGenderCode").set("codeSystem", "2.16.840.1.113883.5.1");
    match sex {
        Sex::Female => element.set("code", "F"),
        Sex::Male => element.set("code", "M"),
        Sex::Other => element.set("code", "UN").set("displayName", "Other"),
    }
}

/// A bare `UN` is what devices write when nothing was entered, so it is unknown.
pub(crate) fn sex(gender: &Element) -> Option<Sex> {
    let texts = [
        gender.attribute("code"),
        gender.attribute("displayName"),
        gender.text(),
    ];
    texts
        .into_iter()
        .flatten()
        .find_map(|text| match &*text.to_lowercase() {
            "f" | "female" => Some(Sex::Female),
            "m" | "male" => Some(Sex::Male),
            "other" | "undifferentiated" => Some(Sex::Other),
            _ => None,
        })
}

/// The text of a name or an address, which may be in parts such as `given` and `family`.
pub(crate) fn words(element: &Element) -> Option<String> {
    let parts = element.children.iter().filter_map(Element::text);
    let words: Vec<_> = element.text().into_iter().chain(parts).collect();
    (!words.is_empty()).then(|| words.join(" "))
}

/// A finite number.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A time in seconds.
pub(crate) fn seconds(value: f64, unit: &str) -> Option<f64> {
    let seconds = match &*unit.to_lowercase() {
        "h" => value * 3600.0,
        "min" => value * 60.0,
        "s" | "sec" => value,
        "ms" | "msec" => value / 1e3,
        "us" | "\u{b5}s" | "\u{3bc}s" => value / 1e6,
        "ns" => value / 1e9,
        _ => return None,
    };
    seconds.is_finite().then_some(seconds)
}

/// A frequency in hertz, which is also what one without a unit is in.
pub(crate) fn hertz(value: f64, unit: Option<&str>) -> Option<f64> {
    match &*unit.unwrap_or("hz").to_lowercase() {
        "hz" | "1/s" | "/s" => Some(value),
        "khz" => Some(value * 1e3).filter(|hertz| hertz.is_finite()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stamps_keep_their_fraction_and_zone() {
        for text in [
            "20021122",
            "20021122091000",
            "20021122091000.25-0330",
            "00011122091000+0000",
        ] {
            assert_eq!(parse_stamp(text).and_then(stamp).as_deref(), Some(text));
        }
        let short = parse_stamp("200211220910+01").and_then(stamp);
        assert_eq!(short.as_deref(), Some("20021122091000+0100"));
    }

    #[test]
    fn what_is_no_stamp_is_refused() {
        for text in [
            "",
            "432432",
            "20021322",
            "20021122250000",
            "2002112é",
            "20021122+9999",
        ] {
            assert_eq!(parse_stamp(text), None, "{text}");
        }
    }
}
