//! Makes a recording of a parsed table: settles its rate and units, and lays its rows out in time.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use jiff::{Timestamp, tz::Offset};

use super::{columns::Heading, number::Decimal, timeline::Timeline};
use crate::{
    Details, FileError, FileErrorKind, Hints, Lead, Mark, Recording, Start, Tier, Unit,
    files::quote,
    spool::{Run, Spool, Spooled},
};

/// The spool's column of time stamps. The series follow it.
pub(super) const STAMPS: usize = 0;

/// What a time column counts in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tick {
    Seconds(f64),
    Clock,
    Unstated,
    Sample,
}

#[derive(Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    pub decimal: Decimal,
    pub tick: Tick,
}

/// A column of samples.
pub(super) struct Series {
    pub column: usize,
    pub heading: Heading,
    pub decimal: Decimal,
    /// The size of one count in the heading's unit, if the values are counts.
    count: Option<f64>,
}

impl Series {
    pub fn new(column: usize, heading: Heading, decimal: Decimal) -> Self {
        Self {
            column,
            heading,
            decimal,
            count: None,
        }
    }

    fn lead(&self, rate_hz: f64, count: u64) -> Lead {
        let unit = self.heading.unit.clone().unwrap_or_default();
        Lead::new(&self.heading.name, unit, rate_hz, count)
    }
}

/// What an app is known to write, though its files do not say so.
pub(super) struct Convention {
    pub app: &'static str,
    pub unit: Unit,
    pub count: Option<f64>,
    pub rate_hz: Option<f64>,
}

pub(super) struct Table {
    pub path: PathBuf,
    pub width: usize,
    pub time: Option<TimeColumn>,
    pub series: Vec<Series>,
    pub mark_columns: Vec<usize>,
    /// The names of columns that are not read.
    pub skipped: Vec<String>,
    /// Whether it starts as Sinode's own do, in which every column with a unit is a lead.
    pub is_own: bool,
    pub is_raw_rdsamp: bool,
    pub convention: Option<Convention>,
    /// The rate, where it does not come from the stamps.
    pub rate_hz: Option<f64>,
    pub details: Details,
    pub warnings: Vec<String>,
    pub spool: Spool,
    pub rows: u64,
    /// Each with its row, from which its times count.
    pub marks: Vec<(u64, Mark)>,
}

impl Table {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            width: 0,
            time: None,
            series: Vec::new(),
            mark_columns: Vec::new(),
            skipped: Vec::new(),
            is_own: false,
            is_raw_rdsamp: false,
            convention: None,
            rate_hz: None,
            details: Details::default(),
            warnings: Vec::new(),
            spool: Spool::new(path),
            rows: 0,
            marks: Vec::new(),
        }
    }

    /// Fills in rate and units: the file's word first, then the user's, then the app's habit.
    pub fn settle(&mut self, hints: Hints) -> Result<(), FileError> {
        let mut lacks_unit = false;
        let is_alone = self.series.len() == 1;
        for (index, series) in self.series.iter_mut().enumerate() {
            if series.heading.name.is_empty() {
                let numbered = || format!("ECG {}", index + 1);
                series.heading.name = if is_alone { "ECG".into() } else { numbered() };
            }
            if !series.lead(1.0, 0).lacks_unit() {
                continue;
            } else if let Some(unit) = hints.unit {
                series.heading.unit = Some(unit.to_string());
            } else if let Some(Convention {
                app, unit, count, ..
            }) = self.convention
            {
                (series.heading.unit, series.count) = (Some(unit.to_string()), count);
                let counts = count.map(|count| format!("counts of {count:.5} "));
                self.warnings.push(format!(
                    "the file gives no unit; it is read in {}{unit}, as {app} writes it; \
                    if that is wrong, give --unit",
                    counts.unwrap_or_default()
                ));
            } else {
                lacks_unit = true;
            }
        }
        lacks_unit &= !self.series.iter().any(|s| s.heading.is_voltage());
        self.rate_hz = self.rate_hz.or(hints.rate_hz);
        if let (
            None,
            Some(Convention {
                app,
                rate_hz: Some(rate_hz),
                ..
            }),
        ) = (self.rate_hz, &self.convention)
        {
            self.rate_hz = Some(*rate_hz);
            self.warnings.push(format!(
                "the file gives no rate; it is read at {rate_hz} Hz, as {app} writes it; \
                if that is wrong, give --rate"
            ));
        }
        let is_timed = self.time.is_some_and(|time| time.tick != Tick::Sample);
        let message = match (self.rate_hz.is_none() && !is_timed, lacks_unit) {
            (false, false) => return Ok(()),
            (true, true) => {
                "gives neither its rate nor its unit; give --rate HZ and --unit mV or uV"
            }
            (true, false) => "does not give its rate; give it with --rate HZ",
            (false, true) => "does not give its unit; give --unit mV or --unit uV",
        };
        let advice = match self.is_raw_rdsamp {
            true => ", or better, as these are raw counts, run rdsamp again with -p",
            false => "",
        };
        Err(self.ambiguous(format!("{message}{advice}")))
    }

    fn ambiguous(&self, message: impl Into<String>) -> FileError {
        FileError::new(FileErrorKind::Ambiguous, &self.path, message)
    }

    pub fn into_recording(mut self, hints: Hints) -> Result<Recording, FileError> {
        let timeline = match self.time {
            Some(time) => Timeline::of(&self.path, &self.spool, time.tick == Tick::Sample)?,
            None => None,
        };
        let rate_hz = match (&timeline, self.time) {
            (Some(timeline), Some(time)) => self.stamped_rate(timeline, time.tick, hints),
            _ => self.rate_hz,
        };
        let rate_hz = rate_hz.ok_or_else(|| {
            self.ambiguous("its time stamps do not tell its rate; give it with --rate HZ")
        })?;
        if timeline.is_none() && self.time.is_some() && self.rows > 1 {
            let warning = "the time stamps do not advance, as when a spreadsheet has rounded or \
                sorted them; the rows are read in their order, and gaps cannot be seen";
            self.warnings.push(warning.into());
        }
        let stretches = timeline.as_ref().map_or(&[(0, 0)][..], |t| &t.stretches);
        let sample = |row: u64| {
            let (first_row, at) = stretches[stretches.partition_point(|s| s.0 <= row) - 1];
            at.saturating_add(row - first_row)
        };
        let mut recording = Recording::new(&self.path);
        let spool = Arc::new(self.spool);
        for (index, series) in self.series.iter().enumerate() {
            let ends = stretches.iter().skip(1).map(|s| s.0).chain([self.rows]);
            let runs = stretches.iter().zip(ends).map(|(&(row, at), end)| Run {
                column: STAMPS + 1 + index,
                values: row..end,
                at,
                factor: series.count.unwrap_or(1.0),
                origin: 0.0,
            });
            let mut lead = series.lead(rate_hz, sample(self.rows));
            lead.step = series.count;
            recording.add_signal(
                lead,
                Spooled::new(&spool, runs.collect(), sample(self.rows)),
            )?;
        }
        if !self.marks.is_empty() {
            let marks = self.marks.into_iter().map(|(row, mut mark)| {
                mark.start_s = sample(row) as f64 / rate_hz;
                mark.end_s = mark.end_s.map(|length_s| mark.start_s + length_s);
                mark
            });
            recording.tiers.push(Tier::new(marks.collect()));
        }
        if !self.skipped.is_empty() {
            let names: Vec<_> = self
                .skipped
                .iter()
                .take(10)
                .map(|name| quote(name))
                .collect();
            let warning = format!(
                "columns that are no signal are skipped: {}",
                names.join(", ")
            );
            self.warnings.push(warning);
        }
        self.warnings
            .extend(timeline.iter().flat_map(|t| t.warnings(rate_hz)));
        recording.details = self.details;
        recording.warnings = self.warnings;
        Ok(recording)
    }

    fn stamped_rate(&mut self, timeline: &Timeline, tick: Tick, hints: Hints) -> Option<f64> {
        // An ECG's rate lies within a factor of 1,000, so one unit fits the stamps at most.
        let fits = |&(_, seconds): &(&str, f64)| (20.0..20e3).contains(&timeline.rate_hz(seconds));
        let units = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)];
        let (name, seconds) = match tick {
            Tick::Seconds(seconds) => ("", seconds),
            Tick::Clock => ("", 1.0),
            Tick::Sample => return self.rate_hz,
            Tick::Unstated => match units.into_iter().find(fits) {
                Some(unit) => unit,
                None => return self.rate_hz,
            },
        };
        // From 2001 to 2096. A Polar strap's own clock, which counts from 2000, lies below.
        let first_s = timeline.first * seconds;
        let is_unix = (1e9..4e9).contains(&first_s);
        if is_unix && self.details.start.date.is_none() {
            let instant = Timestamp::from_millisecond((first_s * 1e3).round() as i64).ok()?;
            self.details.start = Start::at(instant, Offset::UTC);
        }
        let rate_hz = timeline.rate_hz(seconds);
        if tick == Tick::Unstated && !is_unix {
            if self.rate_hz.is_some() {
                return self.rate_hz;
            }
            self.warnings.push(format!(
                "the time stamps have no unit; they are read in {name}, which gives {rate_hz} Hz; \
                if that is wrong, give --rate"
            ));
        }
        // A rate that the file states is exact where the stamps are rounded.
        let stated = self.rate_hz.filter(|_| self.rate_hz != hints.rate_hz);
        match stated {
            Some(stated) if (stated / rate_hz - 1.0).abs() < 1e-5 => return Some(stated),
            Some(stated) if (stated / rate_hz - 1.0).abs() > 0.01 => self.warnings.push(format!(
                "the file says {stated} Hz, but its time stamps give {rate_hz} Hz, which is used"
            )),
            _ => {}
        }
        Some(rate_hz)
    }
}
