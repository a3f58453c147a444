//! Lays a waveform's blocks of samples on its X axis.

use super::{
    Dialect, Doubts,
    clinical::HERTZ,
    samples::{Block, NO_FROM},
    time::{Axis, Place, bare_number},
    value::{field, quantity},
};
use crate::{Lead, Unit, join::Stretch, spool::Run, xml::Element};

pub(super) const NO_RATE: &str = "its SampleRate is missing or not a rate";

/// `None` if its `Xoffset` makes no sense. `assumed_hz` stands in for a rate that is not given.
pub(super) fn axis(waveform: &Element, dialect: Dialect, assumed_hz: Option<f64>) -> Option<Axis> {
    let x_values = waveform.child("XValues");
    let (rate, offset) = (x_values.child("SampleRate"), x_values.child("Xoffset"));
    let rate_hz = rate.text().map_or(assumed_hz, |_| quantity(rate, HERTZ));
    let rate_hz = rate_hz.filter(|&rate_hz| rate_hz > 0.0);
    let start_s = match offset.text() {
        Some(_) => Place::of(offset, dialect)?.length_s(rate_hz)?,
        None => 0.0,
    };
    Some(Axis {
        start_s,
        rate_hz,
        ..Axis::default()
    })
}

/// A stretch with no name yet. `axis` learns how the document counts.
pub(super) fn stretch(
    waveform: &Element,
    blocks: &[Block],
    axis: &mut Axis,
    dialect: Dialect,
    doubts: &mut Doubts,
) -> Result<Stretch, &'static str> {
    let rate_hz = axis.rate_hz.ok_or(NO_RATE)?;
    let duration = waveform.child("XValues").child("Duration");
    let duration_s = doubts.value("A Duration", duration.text(), |_| {
        Place::of(duration, dialect)?.length_s(axis.rate_hz)
    });
    let declared = duration_s.map_or(0, |duration_s| (duration_s * rate_hz).round() as u64);
    let placed = blocks.iter().map(|block| placed(block, rate_hz));
    let blocks = &placed.collect::<Result<Vec<_>, _>>()?;
    learn_counting(axis, blocks, declared);

    let mut runs: Vec<Run> = Vec::new();
    for block in blocks {
        let after_last = runs.last().map_or(0, Run::end);
        let at = match block.from {
            None => after_last as f64,
            Some(from) => number(from, *axis, rate_hz),
        };
        // A clock value has milliseconds, which at a high rate is coarser than a sample.
        let slack = match block.from {
            Some(Place::Seconds(_)) => 1e-3 * rate_hz,
            _ => 0.0,
        };
        let at = match at {
            _ if (at - after_last as f64).abs() < slack => after_last,
            ..-0.5 => return Err("its samples begin before its Xoffset"),
            _ => at.round() as u64,
        };
        check_length(block, at, *axis, rate_hz, declared, doubts)?;
        runs.push(Run {
            column: 0,
            values: block.values.clone(),
            at,
            factor: block.scale,
            origin: 0.0,
        });
    }
    runs.retain(|run| !run.values.is_empty());
    runs.sort_by_key(|run| run.at);
    if runs.windows(2).any(|pair| pair[0].end() > pair[1].at) {
        return Err("its runs of samples overlap");
    }
    let end = runs.last().map_or(0, Run::end);
    let is_off = end.abs_diff(declared) as f64 > rate_hz;
    if declared > 0 && is_off && runs.first().is_some_and(|run| run.at >= declared) {
        doubts.warn("A waveform's From lies past its Duration; the time before it is a gap.");
    } else if end < declared && is_off && bare_number(duration).is_some() {
        doubts.warn("A Duration without a unit is read in samples, and ends in a gap.");
    }
    let count = end.max(declared);
    let unit = field(waveform.child("YValues"), "unit").unwrap_or_default();
    if unit.parse::<Unit>().is_ok() && blocks.iter().any(|b| b.is_whole_numbers && !b.has_scale) {
        doubts.warn("Whole numbers without a Scale are read with a Scale of 1.");
    }
    let mut lead = Lead::new("", unit, rate_hz, count);
    lead.step = blocks.first().map(|block| block.scale.abs());
    let has_step = |block: &Block| block.is_whole_numbers && Some(block.scale.abs()) == lead.step;
    lead.step = lead.step.filter(|_| blocks.iter().all(has_step));
    Ok(Stretch {
        runs,
        ..Stretch::new(lead, 1, axis.start_s)
    })
}

/// Gives a bare `From` and `To` the unit in which they span the block's samples.
fn placed(block: &Block, rate_hz: f64) -> Result<Block, &'static str> {
    let mut block = block.clone();
    let Some((from, to)) = block.bare_span else {
        return Ok(block);
    };
    let count = (block.values.end - block.values.start) as f64;
    let fits = |samples_each: f64| ((to - from) * samples_each - count).abs() <= 1.5;
    if fits(1.0) {
        (block.from, block.to) = (Some(Place::Sample(from)), Some(Place::Sample(to)));
    } else if let Some(unit_s) = [1.0, 1e-3]
        .into_iter()
        .find(|unit_s| fits(unit_s * rate_hz))
    {
        let place = |number: f64| Some(Place::Seconds(number * unit_s));
        (block.from, block.to) = (place(from), place(to));
    }
    block.from.ok_or(NO_FROM)?;
    Ok(block)
}

/// Producers differ in where they count from, but what does not fit gives it away.
fn learn_counting(axis: &mut Axis, blocks: &[Block], declared: u64) {
    let total: u64 = blocks.iter().map(|b| b.values.end - b.values.start).sum();
    let (mut least_sample, mut least_s) = (f64::INFINITY, f64::INFINITY);
    for from in blocks.iter().filter_map(|block| block.from) {
        match from {
            Place::Sample(number) => least_sample = least_sample.min(number),
            Place::Seconds(seconds) => least_s = least_s.min(seconds),
        }
    }
    // Samples that fill the Duration begin with it, whatever number the first one has.
    if total == declared && least_sample.is_finite() && blocks[0].from.is_some() {
        axis.first_sample = least_sample;
    }
    axis.is_relative = least_s < axis.start_s - 1e-3;
}

/// The number of the sample at a place, from 0.
fn number(place: Place, axis: Axis, rate_hz: f64) -> f64 {
    match place {
        Place::Sample(number) => number - axis.first_sample,
        Place::Seconds(seconds) if axis.is_relative => seconds * rate_hz,
        Place::Seconds(seconds) => (seconds - axis.start_s) * rate_hz,
    }
}

/// `To` may be the last sample or the one after it, and a clock value may be whole seconds.
fn check_length(
    block: &Block,
    at: u64,
    axis: Axis,
    rate_hz: f64,
    declared: u64,
    doubts: &mut Doubts,
) -> Result<(), &'static str> {
    let count = (block.values.end - block.values.start) as f64;
    let (expected, slack) = match block.to {
        Some(to @ Place::Sample(_)) => (number(to, axis, rate_hz) - at as f64, 1.0),
        Some(to) => (number(to, axis, rate_hz) - at as f64, rate_hz.max(1.5)),
        None if block.from.is_none() && at == 0 && declared > 0 => (declared as f64, rate_hz),
        None => return Ok(()),
    };
    if (count - expected).abs() <= slack {
        Ok(())
    } else if block.width_is_assumed {
        Err(
            "its binary data has not 16 bits for each sample that it declares, \
            and no bits attribute",
        )
    } else {
        doubts.warn("A waveform does not fit its To or Duration; all its samples are read.");
        Ok(())
    }
}
