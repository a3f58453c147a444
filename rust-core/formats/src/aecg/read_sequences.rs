//! Reads the sequence sets of aECG, and joins the sequences of each lead.

use std::{collections::HashMap, path::Path};

use super::{
    clock::{Clock, When, duration_s},
    codes::{self, LeadName},
    read_details,
};
use crate::{
    FileError, FileErrorKind, Filters, Hints, Lead, Unit,
    doubts::Doubts,
    files::quote,
    hl7::number,
    limits,
    spool::{Run, Spool},
    xml::Element,
};

/// One lead's samples in one set.
pub(super) struct Sequence {
    name: LeadName,
    /// How many sequences of the same name came before it in its set.
    repeat: usize,
    lead: Lead,
    run: Run,
    pub head: When,
}

pub(super) struct SequenceReader<'a> {
    path: &'a Path,
    hints: Hints,
    spool: Spool,
    /// The open set's sequences, and its first time and rate, which may come last.
    open: Vec<Sequence>,
    timing: Option<(When, f64)>,
}

impl<'a> SequenceReader<'a> {
    pub fn new(path: &'a Path, hints: Hints) -> Self {
        Self {
            path,
            hints,
            spool: Spool::new(path),
            open: Vec::new(),
            timing: None,
        }
    }

    pub fn into_spool(self) -> Spool {
        self.spool
    }

    pub fn add(
        &mut self,
        sequence: &Element,
        line: usize,
        clock: &mut Clock,
        doubts: &mut Doubts,
    ) -> Result<(), FileError> {
        let path = self.path;
        let fault = |fault: &str| {
            FileError::malformed(
                path,
                format!("the sequence that ends at line {line} {fault}; export the file again"),
            )
        };
        let (code, value) = (sequence.child("code"), sequence.child("value"));
        let term = codes::term(code);
        if term.starts_with("TIME_") {
            let repeats = value.attribute("period").is_some()
                || value.attribute("denominator").is_some_and(|d| d != "1");
            let step_s =
                duration_s(value.child("increment")).filter(|&step_s| step_s > 0.0 && !repeats);
            let step_s =
                step_s.ok_or_else(|| fault("has no steady increment above 0 in a unit of time"))?;
            let head = clock.read(value.child("head"), term == "TIME_ABSOLUTE").unwrap_or_else(|| {
                doubts.add("a sequence set's first time cannot be understood; it was put at the start of its series");
                When::Relative(0.0)
            });
            // Fourteen digits undo the rounding of 1 / (1 / rate).
            self.timing = Some((
                head,
                number(&format!("{:.13e}", 1.0 / step_s)).unwrap_or(f64::MAX),
            ));
            return Ok(());
        }
        let name = LeadName::read(code);
        if !value.child("digits").exists() {
            doubts.add(format!(
                "the sequence {} has no digits, and was not read",
                quote(&name.name)
            ));
            return Ok(());
        } else if self.open.len() == limits::LEADS {
            return Err(limits::exceeded(path, limits::LEADS, "signals"));
        }
        let (factor, origin, unit) = calibration(value).ok_or_else(|| {
            fault("needs a scale other than 0, and an origin in the same kind of unit")
        })?;
        let first = self.spool.len(0);
        let mut has_fractions = false;
        for digit in value
            .children("digits")
            .flat_map(|digits| digits.text.split_ascii_whitespace())
        {
            let value = digit.parse::<i32>().map(f64::from).or_else(|_| {
                has_fractions = true;
                digit.parse().map_err(|_| {
                    fault("has digits that are not numbers with white space between them")
                })
            })?;
            self.spool.push(0, value)?;
        }
        let mut variables = read_details::variables(sequence, "controlVariable");
        let count =
            variables.find(|variable| codes::term(variable.child("code")) == "SAMPLE_COUNT");
        let count = count.and_then(|count| count.child("value").attribute("value")?.parse().ok());
        let mut lead = Lead::new(&name.name, unit, 0.0, count.unwrap_or(0));
        lead.step = (!has_fractions).then_some(factor.abs());
        lead.filters = read_details::filters(sequence);
        let run = Run {
            column: 0,
            values: first..self.spool.len(0),
            at: 0,
            factor,
            origin,
        };
        self.open.push(Sequence {
            name,
            repeat: 0,
            lead,
            run,
            head: When::Relative(0.0),
        });
        Ok(())
    }

    pub fn end_set(
        &mut self,
        set: &Element,
        line: usize,
        into: &mut Vec<Sequence>,
    ) -> Result<(), FileError> {
        let hinted = self
            .hints
            .rate_hz
            .map(|rate_hz| (When::Relative(0.0), rate_hz));
        let timing = self.timing.take().or(hinted);
        let filters = read_details::filters(set);
        let mut seen: HashMap<LeadName, usize> = HashMap::new();
        for mut sequence in self.open.drain(..) {
            (sequence.head, sequence.lead.rate_hz) = timing.ok_or_else(|| {
                let message = format!("the sequence set that ends at line {line} has no time sequence; give its rate with --rate");
                FileError::new(FileErrorKind::Ambiguous, self.path, message)
            })?;
            sequence.repeat = *seen
                .entry(sequence.name.clone())
                .and_modify(|count| *count += 1)
                .or_default();
            inherit(&mut sequence.lead.filters, &filters, self.path)?;
            into.push(sequence);
        }
        Ok(())
    }
}

/// The factor, origin and unit of a list's digits. Voltages come in microvolts.
fn calibration(list: &Element) -> Option<(f64, f64, &str)> {
    fn read<'a>(element: &'a Element, other: &'a Element) -> Option<(f64, &'a str)> {
        let value = number(element.attribute("value")?)?;
        let unit = element
            .attribute("unit")
            .or(other.attribute("unit"))
            .unwrap_or_default();
        Some(unit.parse().map_or((value, unit), |unit: Unit| {
            (value * unit.microvolts(), "uV")
        }))
    }
    let (scale, origin) = (list.child("scale"), list.child("origin"));
    let (factor, unit) = read(scale, origin)?;
    let (origin, own) = if origin.exists() {
        read(origin, scale)?
    } else {
        (0.0, unit)
    };
    let fits = origin == 0.0 || (own == unit && origin.is_finite());
    (fits && factor.is_normal()).then_some((factor, origin, unit))
}

/// Each lead gets a copy of the filters around it, so their words are limited.
fn inherit(own: &mut Filters, outer: &Filters, path: &Path) -> Result<(), FileError> {
    const WORDS_BYTES: usize = 4096;
    if outer
        .other
        .iter()
        .map(|words| words.len() + 1)
        .sum::<usize>()
        > WORDS_BYTES
    {
        return Err(limits::exceeded(
            path,
            WORDS_BYTES,
            "bytes that describe the filters of a series",
        ));
    }
    own.high_pass_hz = own.high_pass_hz.or(outer.high_pass_hz);
    own.low_pass_hz = own.low_pass_hz.or(outer.low_pass_hz);
    own.other.extend_from_slice(&outer.other);
    Ok(())
}

/// Sequences are of one lead if they agree in name, device, unit and rate.
#[derive(Default)]
pub(super) struct Leads {
    places: HashMap<(LeadName, usize, usize, String, u64), usize>,
    leads: Vec<(LeadName, Lead, Vec<Run>)>,
    begins_early: bool,
}

impl Leads {
    pub fn add(
        &mut self,
        sequence: Sequence,
        head_s: f64,
        device: usize,
        filters: &Filters,
        path: &Path,
    ) -> Result<(), FileError> {
        let Sequence {
            name,
            repeat,
            mut lead,
            mut run,
            ..
        } = sequence;
        let at = (head_s * lead.rate_hz).round();
        if at < 0.0 {
            self.begins_early = true;
            run.values.start = run
                .values
                .start
                .saturating_add(-at as u64)
                .min(run.values.end);
        }
        run.at = at as u64;
        let key = (
            name.clone(),
            repeat,
            device,
            lead.unit.clone(),
            lead.rate_hz.to_bits(),
        );
        let place = *self.places.entry(key).or_insert(self.leads.len());
        if place == limits::LEADS {
            return Err(limits::exceeded(path, limits::LEADS, "signals"));
        }
        let step = lead.step;
        if place == self.leads.len() {
            lead.device = device;
            inherit(&mut lead.filters, filters, path)?;
            self.leads.push((name, lead, Vec::new()));
        }
        let (_, lead, runs) = &mut self.leads[place];
        lead.step = lead.step.filter(|_| lead.step == step);
        lead.sample_count = lead.sample_count.max(run.end());
        runs.push(run);
        Ok(())
    }

    pub fn finish(mut self, doubts: &mut Doubts) -> Vec<(LeadName, Lead, Vec<Run>)> {
        if self.begins_early {
            doubts.add("samples from before the start of the recording were not read");
        }
        for (name, _, runs) in &mut self.leads {
            runs.sort_by_key(|run| run.at);
            if runs.windows(2).any(|pair| pair[1].at < pair[0].end()) {
                doubts.add(format!(
                    "sequences of lead {} overlap in time; there the earlier one counts",
                    quote(&name.name)
                ));
            }
        }
        self.leads.sort_by_key(|(name, ..)| name.number);
        self.leads
    }
}
