//! Time stamps that are clock readings: `0:00.003`, `22:28:51.952`, `2024-04-25T22:28:51.952Z`.

use jiff::{
    SignedDuration,
    civil::{Date, Time, date},
    tz::Offset,
};

use super::number::is_digits;
use crate::Start;

pub(super) const DAY_S: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Clock {
    /// Only where the order of day and month is certain.
    pub date: Option<Date>,
    pub seconds: f64,
    pub offset_s: Option<i32>,
}

impl Clock {
    pub fn parse(cell: &str) -> Option<Self> {
        let cell = cell.trim_matches(['[', ']', '\'']);
        let colon = cell.find(':')?;
        let (day, time) = match cell[..colon].rfind(['T', 't', ' ', '_']) {
            Some(at) => (&cell[..at], &cell[at + 1..]),
            None => ("", cell),
        };
        let end = time.find(|letter| !matches!(letter, '0'..='9' | ':' | '.' | ','));
        let (time, zone) = time.split_at(end.unwrap_or(time.len()));
        let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
        let mut seconds = 0.0;
        for part in time.splitn(3, ':') {
            seconds = seconds * 60.0 + f64::from(part.parse::<u32>().ok()?);
        }
        if !day.is_empty() && time.matches(':').count() == 1 {
            seconds *= 60.0;
        }
        let fraction = &fraction[..fraction.len().min(15)];
        seconds += fraction.parse::<u64>().ok()? as f64 / 10_f64.powi(fraction.len() as i32);
        // rdsamp goes on after midnight with the date behind the time.
        let is_date =
            |text: &str| text.split(['-', '/', '.']).filter(|p| is_digits(p)).count() == 3;
        let mut offset_s = None;
        match zone.trim() {
            "" => {}
            "Z" | "z" | "UTC" => offset_s = Some(0),
            "AM" | "am" => seconds %= DAY_S / 2.0,
            "PM" | "pm" => seconds = seconds % (DAY_S / 2.0) + DAY_S / 2.0,
            zone if is_date(zone) => {}
            zone => offset_s = Some(offset(zone)?),
        }
        let date = parse_date(day);
        let is_clock = date.is_some() || day.is_empty() || is_date(day.trim_end_matches(','));
        is_clock.then_some(Self {
            date,
            seconds,
            offset_s,
        })
    }

    /// Seconds since an earlier reading, as far as the two tell.
    pub fn since(&self, first: &Self) -> f64 {
        let days = match (self.date, first.date) {
            (Some(day), Some(first)) if day != first => day.duration_since(first).as_secs_f64(),
            _ => 0.0,
        };
        let offsets = self.offset_s.zip(first.offset_s);
        days + self.seconds - first.seconds - f64::from(offsets.map_or(0, |(a, b)| a - b))
    }

    /// The start that it stands for. A reading with no date may be a time elapsed, and gives none.
    pub fn start(&self) -> Start {
        let since_midnight = SignedDuration::from_micros((self.seconds * 1e6).round() as i64);
        let time = Time::midnight().checked_add(since_midnight).ok();
        self.date.map_or_else(Start::default, |date| Start {
            date: Some(date),
            time,
            utc_offset: self.offset_s.and_then(|s| Offset::from_seconds(s).ok()),
        })
    }
}

/// `2024-04-25`, `2024/4/25` or `25.04.2024`.
pub(super) fn parse_date(text: &str) -> Option<Date> {
    let mut parts = text.split(['-', '/', '.']).map(|p| p.parse::<i16>().ok());
    let (year, month, day) = match (parts.next()??, parts.next()??, parts.next()??) {
        (day, month, year @ 1000..) if text.contains('.') => (year, month, day),
        parts => parts,
    };
    let found = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok();
    found.filter(|&found| found >= date(1800, 1, 1))
}

/// `+08`, `+0800` or `-03:30`, in seconds.
fn offset(zone: &str) -> Option<i32> {
    let digits = zone.strip_prefix(['+', '-'])?;
    let hours: u8 = digits.get(..2)?.parse().ok()?;
    let minutes: u8 = match digits[2..].trim_start_matches(':') {
        "" => 0,
        minutes => minutes.parse().ok()?,
    };
    let seconds = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    Some(if zone.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}
