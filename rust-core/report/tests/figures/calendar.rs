//! Hours and days on the patient's clock.

use jiff::{civil::date, tz::TimeZone};
use sinode_report::{Clock, Period};

use super::*;

const HOUR_S: f64 = 3600.0;

fn lasting(hours: f64, clock: Clock) -> Figures {
    let mut case = Case::default();
    case.history.clock = clock;
    case.history.duration_s = hours * HOUR_S;
    case.figures()
}

fn lengths_h(periods: &[Period]) -> Vec<f64> {
    let length_h = |period: &Period| (period.end_s - period.start_s) / HOUR_S;
    periods.iter().map(length_h).collect()
}

#[test]
fn a_change_of_the_clocks_makes_a_day_of_23_or_25_hours() {
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
    for (eve, day_h) in [(date(2026, 3, 28), 23.0), (date(2026, 10, 24), 25.0)] {
        let start = eve.at(22, 30, 0, 0).to_zoned_datetime(zone.clone());
        let figures = lasting(30.0, Clock::Zoned(start.unwrap()));
        assert_eq!(lengths_h(&figures.days), [1.5, day_h, 28.5 - day_h]);
        let hours = [vec![0.5], vec![1.0; 29], vec![0.5]].concat();
        assert_eq!(lengths_h(&figures.hours), hours);
    }
}

#[test]
fn hours_are_local_in_a_zone_that_is_half_an_hour_off() {
    let zone = TimeZone::posix("IST-5:30").unwrap();
    let start = date(2026, 1, 1).at(9, 45, 0, 0);
    let zoned = Clock::Zoned(start.to_zoned_datetime(zone).unwrap());
    for clock in [zoned, Clock::Local(start)] {
        assert_eq!(lengths_h(&lasting(2.0, clock).hours), [0.25, 1.0, 0.75]);
    }
}

#[test]
fn without_a_clock_hours_and_days_count_from_the_start() {
    let figures = lasting(14.0 * 24.0 + 0.5, Clock::Elapsed);
    let days = [vec![24.0; 14], vec![0.5]].concat();
    assert_eq!(lengths_h(&figures.days), days);
    assert_eq!((figures.hours.len(), figures.trend.len()), (337, 600));
    assert_eq!(figures.trend[599].end_s, figures.whole.end_s);
}

#[test]
fn a_run_across_the_hour_counts_once_and_the_periods_add_up() {
    let case = sinus(3599).then("VVVV", 0.5).then(&"N".repeat(200), 0.5);
    let figures = case.figures();
    let hours = figures.hours.iter().map(|h| (h.v_beats, h.v_runs));
    assert_eq!(hours.collect::<Vec<_>>(), [(1, 1), (3, 0)]);
    assert_eq!(figures.hours[1].mean_bpm, Some(120.0));
    for periods in [figures.hours, figures.days, figures.trend] {
        assert_eq!(periods.iter().map(|p| p.beats).sum::<u64>(), 3803);
        assert_eq!(periods.iter().map(|p| p.v_runs).sum::<u64>(), 1);
    }
}
