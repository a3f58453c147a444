//! The time and date on a header's record line, which come in many spellings and in either order.

use jiff::civil::{Date, Time};

use crate::Start;

/// The start, and whether a field was not understood.
pub(super) fn parse(fields: &[&str]) -> (Start, bool) {
    let mut start = Start::default();
    let mut is_odd = false;
    for &field in fields {
        if field.contains(':') {
            start.time = time(field);
            is_odd |= start.time.is_none();
        } else if field.contains(|letter| !"0/".contains(letter)) {
            start.date = date(field);
            is_odd |= start.date.is_none();
        }
    }
    // Writers that know no start put zeros.
    if start.date.is_none() && start.time == Some(Time::MIN) {
        start.time = None;
    }
    (start, is_odd)
}

/// `[H:]M:S[.fraction]`, padded or not.
fn time(field: &str) -> Option<Time> {
    let (whole, fraction) = field.split_once('.').unwrap_or((field, "0"));
    let parts: Option<Vec<i8>> = whole.split(':').map(|part| part.parse().ok()).collect();
    let nanoseconds = format!("{fraction:0<9.9}").parse().ok()?;
    match parts?[..] {
        [hour, minute, second] => Time::new(hour, minute, second, nanoseconds).ok(),
        [minute, second] => Time::new(0, minute, second, nanoseconds).ok(),
        _ => None,
    }
}

fn date(field: &str) -> Option<Date> {
    let mut dates = ["%d/%m/%Y", "%d-%b-%Y", "%Y-%m-%d", "%d-%m-%Y", "%Y/%m/%d"]
        .into_iter()
        .filter_map(|format| Date::strptime(format, field).ok());
    // A year of two digits could be in any century.
    dates.find(|date| date.year() >= 1000)
}

/// The end of a record line, and the part of the start that it cannot hold.
pub(super) fn write(start: Start) -> (String, Start) {
    let mut rest = start;
    let mut text = String::new();
    let date = start.date.filter(|date| date.year() >= 1000);
    if let Some(time) = start.time {
        // Other programs read six digits of a second at most.
        let fraction = format!(".{:06}", time.subsec_nanosecond() / 1000);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        text = format!(" {}{fraction}", time.strftime("%H:%M:%S"));
        if time.nanosecond() == 0 && (date.is_some() || time > Time::MIN) {
            rest.time = None;
        }
        if let Some(date) = date {
            text += &date.strftime(" %d/%m/%Y").to_string();
            rest.date = None;
        }
    }
    (text, rest)
}
