//! Cuts a recording into hours, days and the periods of a trend. Each gives the periods' ends.

use jiff::{SignedDuration, ZonedDateTime};

use crate::Clock;

const HOUR_S: f64 = 3600.0;
const MOST_TREND_PERIODS: f64 = 600.0;
/// A shorter period would hold too few beats for a rate.
const SHORTEST_TREND_PERIOD_S: f64 = 10.0;

pub(super) fn hours(clock: &Clock, duration_s: f64) -> Vec<f64> {
    cut(clock, duration_s, HOUR_S, |time| {
        let seconds = i64::from(time.minute()) * 60 + i64::from(time.second());
        let past = SignedDuration::new(seconds, time.subsec_nanosecond());
        time.checked_add(SignedDuration::from_hours(1) - past).ok()
    })
}

pub(super) fn days(clock: &Clock, duration_s: f64) -> Vec<f64> {
    cut(clock, duration_s, 24.0 * HOUR_S, |time| {
        // From the day's start, since a late hour may not exist tomorrow.
        let tomorrow = time.start_of_day().ok()?.tomorrow().ok()?;
        tomorrow.start_of_day().ok()
    })
}

pub(super) fn trend(duration_s: f64) -> Vec<f64> {
    if duration_s <= 0.0 {
        return Vec::new();
    }
    let count = (duration_s / SHORTEST_TREND_PERIOD_S).clamp(1.0, MOST_TREND_PERIODS) as u32;
    let end_s = |index| duration_s * (f64::from(index) / f64::from(count));
    (1..=count).map(end_s).collect()
}

/// Cuts where `next` says on the patient's clock, or every `usual_s` if there is none.
fn cut(
    clock: &Clock,
    duration_s: f64,
    usual_s: f64,
    next: impl Fn(&ZonedDateTime) -> Option<ZonedDateTime>,
) -> Vec<f64> {
    let mut ends = Vec::new();
    let (mut time, mut time_s) = (clock.at(0.0), 0.0);
    while time_s < duration_s {
        time = time.as_ref().and_then(&next);
        let by_clock = time.as_ref().and_then(|t| clock.stream_s(t.timestamp()));
        let later = by_clock.filter(|&next_s| next_s > time_s);
        time_s = later.unwrap_or(time_s + usual_s);
        ends.push(time_s.min(duration_s));
    }
    ends
}
