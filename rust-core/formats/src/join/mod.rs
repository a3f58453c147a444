//! Joins the parts of one patient's recording by their times: the records of a document, the
//! studies that a phone streamed, or whole files.

mod details;
mod marks;
mod signal;
mod whole;

use std::{collections::HashMap, path::Path, sync::Arc};

use jiff::{SignedDuration, civil::Date};

use self::signal::Placement;
use crate::{
    Details, FileError, FileErrorKind, Lead, Mark, Recording, Start,
    spool::{Run, Spool, Spooled},
};

/// The most parts of one recording; 100 days in parts of 30 s are 288,000.
pub(crate) const PARTS: usize = 1_000_000;

/// One part. Its times count from the start in its details, and its marks and measurements name a
/// lead by its place in `stretches`.
pub(crate) struct Part {
    /// What an error calls it, such as `record 3`.
    pub name: String,
    pub details: Details,
    /// `None` for a channel that has no signal.
    pub stretches: Vec<Option<Stretch>>,
    pub sheets: Vec<Sheet>,
}

/// What a part has of one lead.
pub(crate) struct Stretch {
    pub lead: Lead,
    /// Tells leads of one name apart, from 1.
    pub instance: usize,
    pub start_s: f64,
    pub runs: Vec<Run>,
}

/// What a part has of one tier.
#[derive(Default)]
pub(crate) struct Sheet {
    /// The tier's place among the others, if the file says.
    pub number: Option<usize>,
    pub name: Option<String>,
    pub author: Option<String>,
    pub marks: Vec<Mark>,
}

/// Numbers the leads that share a name.
#[derive(Default)]
pub(crate) struct Instances(HashMap<String, usize>);

impl Instances {
    pub fn next(&mut self, name: &str) -> usize {
        let count = self.0.entry(lead_key(name)).or_default();
        *count += 1;
        *count
    }
}

fn lead_key(name: &str) -> String {
    name.trim().to_lowercase()
}

/// A part, and where it lies in the whole.
struct Placed {
    part: Part,
    /// The time in the whole at which the part's own times begin.
    origin_s: f64,
    /// For each of its stretches.
    placements: Vec<Option<Placement>>,
}

impl Part {
    fn first_sample_s(&self) -> Option<f64> {
        let starts = self.stretches.iter().flatten().map(|s| s.start_s);
        starts.min_by(f64::total_cmp)
    }
}

/// The recording that begins with the earliest sample of any part.
pub(crate) fn assemble(
    path: &Path,
    spool: Spool,
    parts: Vec<Part>,
    warnings: Vec<String>,
) -> Result<Recording, FileError> {
    let refuse = |message| FileError::new(FileErrorKind::Unsupported, path, message);
    details::check_patient(&parts).map_err(refuse)?;
    let (mut parts, start) = in_order(parts).map_err(refuse)?;
    let mut recording = Recording::new(path);
    recording.warnings = warnings;
    let devices = details::equipment(&mut parts);
    let leads = signal::join(&mut parts, start.time.is_some(), &mut recording.warnings);
    let spool = Arc::new(spool);
    for (lead, runs) in leads.map_err(refuse)? {
        let samples = Spooled::new(&spool, runs, lead.sample_count);
        recording.add_signal(lead, samples)?;
    }
    recording.tiers = marks::join(&mut parts);
    recording.details = Details {
        start,
        equipment: devices,
        ..details::join(parts)
    };
    Ok(recording)
}

/// The parts by time, and when the first sample was taken.
fn in_order(parts: Vec<Part>) -> Result<(Vec<Placed>, Start), String> {
    let has_signal = |part: &&Part| part.first_sample_s().is_some();
    let Some(reference) = parts.iter().find(has_signal).or(parts.first()) else {
        return Ok(Default::default());
    };
    let (reference_name, reference) = (reference.name.clone(), reference.details.start);
    let mut placed = Vec::new();
    for part in parts {
        let origin_s = seconds_between(reference, part.details.start);
        if origin_s.is_none() && has_signal(&&part) {
            return Err(format!(
                "{} cannot be placed beside {reference_name}, since one of them lacks its date or \
                time; give each its start",
                part.name
            ));
        }
        placed.push(Placed {
            origin_s: origin_s.unwrap_or(0.0),
            placements: part.stretches.iter().map(|_| None).collect(),
            part,
        });
    }
    let begins_s = |p: &Placed| p.origin_s + p.part.first_sample_s().unwrap_or(0.0);
    placed.sort_by(|a, b| begins_s(a).total_cmp(&begins_s(b)));
    let first = placed.iter().find(|p| has_signal(&&p.part));
    let (zero_s, start) = first.map_or((0.0, reference), |first| {
        let own_s = first.part.first_sample_s().unwrap_or(0.0);
        (begins_s(first), later(first.part.details.start, own_s))
    });
    placed.iter_mut().for_each(|p| p.origin_s -= zero_s);
    Ok((placed, start))
}

fn seconds_between(from: Start, to: Start) -> Option<f64> {
    let between = match (from.instant(), to.instant()) {
        _ if from == to => SignedDuration::ZERO,
        (Some(from), Some(to)) => to.duration_since(from),
        _ if from.date.is_none() && to.date.is_none() => to.time?.duration_since(from.time?),
        _ => to.local()?.duration_since(from.local()?),
    };
    Some(between.as_secs_f64())
}

/// What the clock shows `by_s` after `start`.
pub(crate) fn later(start: Start, by_s: f64) -> Start {
    let Some(time) = start.time else {
        return start;
    };
    let by = SignedDuration::from_micros((by_s * 1e6).round() as i64);
    let moved = start.date.unwrap_or(Date::ZERO).to_datetime(time);
    let moved = moved.checked_add(by).ok();
    Start {
        date: start.date.and(moved.map(|moved| moved.date())),
        time: moved.map(|moved| moved.time()),
        ..start
    }
}
