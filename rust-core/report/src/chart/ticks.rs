//! Round times on the patient's clock, and its nights, as stream times.

use jiff::{
    ToSpan, ZonedDateTime,
    civil::{Date, Time},
};

use crate::{
    Clock,
    stretches::{self, Stretch},
};

const MINUTE: i64 = 60;
const HOUR: i64 = 3600;
const DAY: i64 = 86_400;
#[rustfmt::skip]
const STEPS_S: [i64; 21] = [
    1, 2, 5, 10, 15, 30,
    MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE,
    HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,
    DAY, 2 * DAY, 4 * DAY, 7 * DAY,
];
/// Every zone's offset is a multiple of this, so a change of the clock keeps its multiples round.
const ZONE_GRAIN_S: i64 = 15 * MINUTE;
const NIGHT_FROM_HOUR: i8 = 22;
const NIGHT_UNTIL_HOUR: i8 = 6;
/// More nights than this are too thin to tell apart.
const MOST_NIGHTS: f64 = 120.0;

pub(super) struct Tick {
    pub time_s: f64,
    pub label: String,
    pub is_date: bool,
}

/// In order, and as close as their labels allow; `room_s` is the time that such a label covers.
pub(super) fn ticks(time: &Stretch, clock: &Clock, room_s: impl Fn(&str) -> f64) -> Vec<Tick> {
    let start = clock.at(time.start);
    let widest = |step| match (&start, step) {
        (_, ..MINUTE) | (None, ..HOUR) => "00:00:00",
        _ => "00 Mmm",
    };
    let step = STEPS_S
        .into_iter()
        .find(|&step| step as f64 >= room_s(widest(step)));
    let weeks = (room_s(widest(DAY)) / (7 * DAY) as f64).ceil() as i64;
    let step = step.unwrap_or(weeks.saturating_mul(7 * DAY));
    let Some(start) = start else {
        return multiples(time, 0.0, step)
            .map(|time_s| elapsed(time_s, step))
            .collect();
    };

    let midnights = dates(&start, 0).filter_map(|date| Some((at(clock, &start, date, 0)?, date)));
    let mut ticks: Vec<_> = midnights
        .skip_while(|(time_s, _)| *time_s < time.start)
        .take_while(|(time_s, _)| *time_s <= time.end)
        .step_by((step / DAY).max(1) as usize)
        .map(|(time_s, date)| Tick {
            time_s,
            label: date.strftime("%-d %b").to_string(),
            is_date: true,
        })
        .collect();
    if step < DAY {
        let phase_s = since_midnight(&start).as_secs_f64() - time.start;
        for time_s in multiples(time, phase_s, step.min(ZONE_GRAIN_S)) {
            // Asked in the middle of the second, so that rounding cannot give the one before.
            let Some(now) = clock.at(time_s + 0.5) else {
                continue;
            };
            let is_taken = ticks.iter().any(|tick| (tick.time_s - time_s).abs() < 0.5);
            if since_midnight(&now).as_secs() % step == 0 && !is_taken {
                let form = if step < MINUTE { "%H:%M:%S" } else { "%H:%M" };
                ticks.push(Tick {
                    time_s,
                    label: now.strftime(form).to_string(),
                    is_date: false,
                });
            }
        }
        ticks.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    }
    ticks
}

pub(super) fn nights(time: &Stretch, clock: &Clock) -> Vec<Stretch> {
    let is_short = time.end - time.start <= MOST_NIGHTS * DAY as f64;
    let Some(start) = clock.at(time.start).filter(|_| is_short) else {
        return Vec::new();
    };
    let night = |date: Date| {
        let morning = at(clock, &start, date.tomorrow().ok()?, NIGHT_UNTIL_HOUR)?;
        Some(at(clock, &start, date, NIGHT_FROM_HOUR)?..morning)
    };
    dates(&start, -1)
        .map_while(night)
        .take_while(|night| night.start < time.end)
        .filter_map(|night| stretches::within(night, time))
        .filter(|night| !night.is_empty())
        .collect()
}

/// The times within `time` that are a multiple of `step` once `phase_s` is added.
fn multiples(time: &Stretch, phase_s: f64, step: i64) -> impl Iterator<Item = f64> {
    let step = step as f64;
    let first = ((time.start + phase_s) / step).ceil() as i64;
    let last = ((time.end + phase_s) / step).floor() as i64;
    // No chart needs as many; only a length beyond all reason has more.
    (first..=last)
        .take(10_000)
        .map(move |number| number as f64 * step - phase_s)
}

fn elapsed(time_s: f64, step: i64) -> Tick {
    let second = time_s as i64;
    let label = match step {
        ..HOUR => format!(
            "{:02}:{:02}:{:02}",
            second / HOUR,
            second / MINUTE % 60,
            second % 60
        ),
        HOUR..DAY => format!("{} h", second / HOUR),
        _ => format!("{} d", second / DAY),
    };
    Tick {
        time_s,
        label,
        is_date: false,
    }
}

fn since_midnight(now: &ZonedDateTime) -> jiff::SignedDuration {
    now.time().duration_since(Time::midnight())
}

/// Every date, from so many days after the start.
fn dates(start: &ZonedDateTime, days: i32) -> impl Iterator<Item = Date> {
    start.date().saturating_add(days.days()).series(1.day())
}

/// The stream time of an hour of a date, or of the next moment if the clock skips that.
fn at(clock: &Clock, start: &ZonedDateTime, date: Date, hour: i8) -> Option<f64> {
    let then = date
        .at(hour, 0, 0, 0)
        .to_zoned_datetime(start.time_zone().clone());
    clock.stream_s(then.ok()?.timestamp())
}
