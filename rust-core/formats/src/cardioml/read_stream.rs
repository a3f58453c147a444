//! Reads a CardioML `datastream`: its points, where they lie in time, and what they measure.

use std::path::Path;

use super::read_details::field;
use crate::{
    FileError, FileErrorKind, Filters, Hints, Lead, Unit,
    doubts::Doubts,
    hl7::{self, number},
    spool::{Run, Spool},
    xml::Element,
};

/// The spool's columns: every point's value, and the place and time of each that has a time index.
const VALUES: usize = 0;
const TIMED: usize = 1;

/// Names for the unit of a point itself.
const COUNTS: [&str; 6] = ["", "1", "adu", "lsb", "count", "counts"];

pub(super) struct Stream {
    pub id: Option<String>,
    pub device: Option<String>,
    pub lead: Lead,
    pub runs: Vec<Run>,
}

/// The points of all streams. A stream's rate and gain may follow its points, so these wait.
pub(super) struct Points<'a> {
    path: &'a Path,
    spool: Spool,
    /// Where the open stream begins in each column.
    begins: [u64; 2],
    has_fractions: bool,
    /// Whether a point has had an attribute that may be a time index by another name.
    has_odd_attributes: bool,
}

impl<'a> Points<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self {
            path,
            spool: Spool::new(path),
            begins: [0; 2],
            has_fractions: false,
            has_odd_attributes: false,
        }
    }

    pub fn into_spool(self) -> Spool {
        self.spool
    }

    fn fault(&self, line: usize, fault: &str) -> FileError {
        FileError::malformed(
            self.path,
            format!("at line {line}, {fault}; correct the file"),
        )
    }

    /// An empty point, or NaN, is a missing sample.
    pub fn add(&mut self, point: &Element, line: usize) -> Result<(), FileError> {
        if let Some(time) = point.attribute("t").or(point.attribute("time")) {
            let time_s = number(time).filter(|&seconds| seconds >= 0.0);
            let time_s = time_s.ok_or_else(|| {
                self.fault(
                    line,
                    "a time index is not a number of seconds from the start",
                )
            })?;
            self.spool.push(TIMED, self.spool.len(VALUES) as f64)?;
            self.spool.push(TIMED, time_s)?;
        } else if point.attributes.len() > usize::from(point.attribute("value").is_some()) {
            self.has_odd_attributes = true;
        }
        let text = point.text().or(point.attribute("value")).unwrap_or("NaN");
        let value = match text.parse::<i32>() {
            Ok(whole) => f64::from(whole),
            Err(_) => text
                .parse()
                .map_err(|_| self.fault(line, "a pt is not a number such as -12 or 0.5"))?,
        };
        self.has_fractions |= value.is_finite() && value != value as i64 as f64;
        self.spool.push(VALUES, value)
    }

    pub fn end_stream(
        &mut self,
        stream: &Element,
        hints: Hints,
        line: usize,
        doubts: &mut Doubts,
    ) -> Result<Stream, FileError> {
        doubts.unknown_children(
            stream,
            "gain offset fs sfilter sdata channel name device id samples",
        );
        stream
            .children("sdata")
            .for_each(|data| doubts.unknown_children(data, ""));
        if stream.children("sdata").any(|data| data.text().is_some()) {
            return Err(self.fault(line, "a stream's sdata has text outside its pt elements"));
        }
        let quantity = |name: &'static str| {
            let element = stream.child(name);
            let Some(text) = field(stream, name) else {
                return Ok(None);
            };
            let fault = || self.fault(line, &format!("a stream ends whose {name} is not a number"));
            Ok(Some((
                number(text).ok_or_else(fault)?,
                element.attribute("unit"),
            )))
        };
        let rate_hz = match quantity("fs")? {
            Some((value, unit)) => hl7::hertz(value, unit)
                .ok_or_else(|| self.fault(line, "a stream ends whose fs is not in Hz or kHz"))?,
            None => hints.rate_hz.ok_or_else(|| {
                let message = format!(
                    "the stream that ends at line {line} has no fs; give its rate with --rate"
                );
                FileError::new(FileErrorKind::Ambiguous, self.path, message)
            })?,
        };
        let (factor, origin, unit) = calibration(quantity("gain")?, quantity("offset")?)
            .ok_or_else(|| self.fault(line, "a stream ends whose gain is 0, or whose offset is in a unit that does not fit its gain"))?;
        let runs = self.runs(rate_hz, factor, origin, doubts)?;
        let is_alone = |run: &Run| run.values.end - run.values.start == 1;
        if runs.len() > 8 && runs.iter().all(is_alone) && field(stream, "samples").is_none() {
            let fault = "a stream ends whose time indices put a gap after every point; \
                they must be in seconds, not milliseconds or samples, and agree with fs";
            return Err(self.fault(line, fault));
        }
        if self.has_odd_attributes {
            doubts
                .add("attributes of pt were not read; a time index is called t, and is in seconds");
        }
        let held = runs.last().map_or(0, Run::end);
        let declared = doubts.parsed("a stream's length", field(stream, "samples"), |text| {
            text.parse().ok()
        });
        let name = field(stream, "channel")
            .or(field(stream, "name"))
            .unwrap_or_default();
        let mut lead = Lead::new(name, unit, rate_hz, held.max(declared.unwrap_or(0)));
        lead.step = (!self.has_fractions).then_some(factor.abs());
        lead.filters = filters(stream, doubts);
        self.begins = [VALUES, TIMED].map(|column| self.spool.len(column));
        self.has_fractions = false;
        Ok(Stream {
            id: field(stream, "id").map(str::to_owned),
            device: field(stream, "device").map(str::to_owned),
            lead,
            runs,
        })
    }

    /// A time index that is later than its point's turn opens a gap. No point is ever dropped.
    fn runs(
        &self,
        rate_hz: f64,
        factor: f64,
        origin: f64,
        doubts: &mut Doubts,
    ) -> Result<Vec<Run>, FileError> {
        let end = self.spool.len(VALUES);
        let mut run = Run {
            column: VALUES,
            values: self.begins[VALUES]..end,
            at: 0,
            factor,
            origin,
        };
        let mut runs = Vec::new();
        let mut timed = self.begins[TIMED]..self.spool.len(TIMED);
        let mut is_early = false;
        while !timed.is_empty() {
            let pairs = self.spool.read(TIMED, timed.clone())?;
            timed.start += pairs.len() as u64;
            for &[place, time_s] in pairs.as_chunks().0 {
                let (place, at) = (place as u64, (time_s * rate_hz).round() as u64);
                let turn = run.at.saturating_add(place - run.values.start);
                is_early |= at.saturating_add(1) < turn;
                if at > turn {
                    runs.push(Run {
                        values: run.values.start..place,
                        ..run.clone()
                    });
                    (run.values.start, run.at) = (place, at);
                }
            }
        }
        if is_early {
            doubts.add("some time indices are earlier than fs allows; those points were kept in their order");
        }
        runs.push(run);
        runs.retain(|run| !run.values.is_empty());
        Ok(runs)
    }
}

type Quantity<'a> = Option<(f64, Option<&'a str>)>;

/// The factor, origin and unit of the points. A gain is in a unit a count (`uV`) or in counts a
/// unit (`adu/mV`); an offset is added, unless it is in counts, when it is the count for zero.
fn calibration<'a>(gain: Quantity<'a>, offset: Quantity) -> Option<(f64, f64, &'a str)> {
    let is_count = |unit: &str| COUNTS.iter().any(|count| count.eq_ignore_ascii_case(unit));
    let (gain, unit) = gain.map_or((1.0, ""), |(gain, unit)| (gain, unit.unwrap_or("")));
    let (factor, unit) = match unit.split_once('/') {
        Some((per, unit)) if is_count(per) && unit.parse::<Unit>().is_ok() => (1.0 / gain, unit),
        Some((unit, per)) if is_count(per) && unit.parse::<Unit>().is_ok() => (gain, unit),
        _ => (gain, unit),
    };
    let origin = match offset {
        None | Some((0.0, _)) => 0.0,
        Some((offset, None)) => offset,
        Some((offset, Some(own))) if own == unit => offset,
        Some((offset, Some(own))) if is_count(own) => -offset * factor,
        Some((offset, Some(own))) => {
            let microvolts = |unit: &str| unit.parse().ok().map(Unit::microvolts);
            offset * microvolts(own)? / microvolts(unit)?
        }
    };
    (factor.is_normal() && origin.is_finite()).then_some((factor, origin, unit))
}

/// A filter that is more than a cut-off is kept in words, with its frequency response.
fn filters(stream: &Element, doubts: &mut Doubts) -> Filters {
    let mut filters = Filters::default();
    for filter in stream.children("sfilter") {
        let kind = field(filter, "type");
        let plain = kind
            .unwrap_or_default()
            .to_lowercase()
            .replace(['-', ' ', '_'], "");
        let mut cutoff = doubts.parsed("a filter's cut-off", field(filter, "cutoff"), number);
        let is_held = cutoff.is_some()
            && match &*plain {
                "highpass" if filters.high_pass_hz.is_none() => {
                    filters.high_pass_hz = cutoff.take();
                    true
                }
                "lowpass" if filters.low_pass_hz.is_none() => {
                    filters.low_pass_hz = cutoff.take();
                    true
                }
                _ => false,
            };
        doubts.unknown_children(filter, "type cutoff name response");
        let response = filter.children("response").filter_map(|point| {
            Some(format!(
                "{} dB at {} Hz",
                point.attribute("gain")?,
                point.attribute("frequency")?
            ))
        });
        let names = [
            field(filter, "name"),
            filter.text(),
            kind.filter(|_| !is_held),
        ];
        let words: Vec<_> = (names.into_iter().flatten().map(str::to_owned))
            .chain(cutoff.map(|hertz| format!("{hertz} Hz")))
            .chain(response)
            .collect();
        filters
            .other
            .extend((!words.is_empty()).then(|| words.join(", ")));
    }
    filters
}
