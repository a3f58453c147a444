//! Puts the stretches of each lead on one grid of samples. No sample is changed or made up.

use std::collections::HashMap;

use super::{Placed, Stretch, lead_key};
use crate::{Lead, Unit, files::quote, spool::Run};

/// A strap's clock wanders by a tenth of this, and the nearest nominal rates, 128 and 130 Hz,
/// differ by more.
const RATE_TOLERANCE: f64 = 0.01;
/// Stretches of one rate that are this close follow each other; a whole sample is a gap.
const JOINT_SAMPLES: f64 = 0.75;
/// Where the rate wanders, the times are estimates as well.
const WANDERING_JOINT_S: f64 = 0.02;
const NOTABLE_DRIFT_S: f64 = 0.1;

/// Where a stretch has come to lie.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub lead: usize,
    /// The time of its first sample in its part, and in the whole.
    own_start_s: f64,
    start_s: f64,
    /// Its rate over the lead's.
    ratio: f64,
}

impl Placement {
    /// A time of its part as a time of the whole, so that a mark stays on its sample.
    pub fn time_s(self, own_s: f64) -> f64 {
        self.start_s + (own_s - self.own_start_s) * self.ratio
    }
}

struct Piece {
    part: usize,
    channel: usize,
    /// By the clock, in the whole.
    clock_s: f64,
    stretch: Stretch,
}

#[derive(Default)]
struct Seams {
    overlap_s: f64,
    drift_s: f64,
}

/// The leads in the order in which they first appear. `has_clock` is whether the parts' times mean
/// anything, without which an overlap is rather signal from some other time.
pub(super) fn join(
    parts: &mut [Placed],
    has_clock: bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Lead, Vec<Run>)>, String> {
    let mut indices = HashMap::new();
    let mut leads: Vec<Vec<Piece>> = Vec::new();
    for (part, placed) in parts.iter_mut().enumerate() {
        for (channel, stretch) in placed.part.stretches.drain(..).enumerate() {
            let Some(stretch) = stretch else { continue };
            let key = (lead_key(&stretch.lead.name), stretch.instance);
            let index = *indices.entry(key).or_insert_with(|| {
                leads.push(Vec::new());
                leads.len() - 1
            });
            leads[index].push(Piece {
                part,
                channel,
                clock_s: placed.origin_s + stretch.start_s,
                stretch,
            });
        }
    }
    let mut joined = Vec::new();
    let mut worst = Seams::default();
    for (index, mut pieces) in leads.into_iter().enumerate() {
        pieces.sort_by(|a, b| a.clock_s.total_cmp(&b.clock_s));
        let mut lead = common_lead(&mut pieces, parts)?;
        let filters = |piece: &Piece| piece.stretch.lead.filters == lead.filters;
        if !pieces.iter().all(filters) {
            let name = quote(&lead.name);
            warnings.push(format!(
                "the filters of lead {name} change; those of its first part are given"
            ));
        }
        let (runs, seams) = place(pieces, index, &mut lead, parts);
        worst.overlap_s = worst.overlap_s.max(seams.overlap_s);
        worst.drift_s = worst.drift_s.max(seams.drift_s);
        joined.push((lead, runs));
    }
    let Seams { overlap_s, drift_s } = worst;
    if overlap_s > 0.0 && !has_clock {
        return Err(
            "its records have no times and cannot be put in order; give each its start".into(),
        );
    } else if overlap_s > 0.0 {
        warnings.push(format!(
            "the parts overlap by {overlap_s:.3} s in all; there the earlier part's samples count"
        ));
    }
    if drift_s > NOTABLE_DRIFT_S {
        warnings.push(format!(
            "the parts are joined at their mean rate, so times are up to {drift_s:.1} s off the clock"
        ));
    }
    Ok(joined)
}

/// The lead that the pieces make up, whose unit they are all brought to.
fn common_lead(pieces: &mut [Piece], parts: &[Placed]) -> Result<Lead, String> {
    let mut lead = pieces[0].stretch.lead.clone();
    let first_part = &parts[pieces[0].part].part.name;
    let microvolts = |lead: &Lead| lead.unit.parse().ok().map(Unit::microvolts);
    let (mut samples, mut duration_s, mut wanders) = (0.0, 0.0, false);
    for Piece { part, stretch, .. } in pieces {
        let own = &stretch.lead;
        let refusal = |here: String, there: String| {
            format!(
                "lead {} has {here} in {} but {there} in {first_part}, so they cannot be joined; \
                convert each by itself",
                quote(&lead.name),
                parts[*part].part.name,
            )
        };
        if (own.rate_hz / lead.rate_hz - 1.0).abs() > RATE_TOLERANCE {
            let rate = |lead: &Lead| format!("{} Hz", lead.rate_hz);
            return Err(refusal(rate(own), rate(&lead)));
        }
        let factor = match microvolts(own).zip(microvolts(&lead)) {
            Some((own, common)) => own / common,
            None if own.unit == lead.unit => 1.0,
            None => {
                let unit = |lead: &Lead| format!("the unit {}", quote(&lead.unit));
                return Err(refusal(unit(own), unit(&lead)));
            }
        };
        for run in &mut stretch.runs {
            run.factor *= factor;
            run.origin *= factor;
        }
        if lead.step != own.step.map(|step| step * factor) {
            lead.step = None;
        }
        wanders |= own.rate_hz != lead.rate_hz;
        samples += own.sample_count as f64;
        duration_s += own.duration_s();
    }
    if wanders && samples > 0.0 {
        lead.rate_hz = (samples / duration_s * 1e6).round() / 1e6;
    }
    Ok(lead)
}

/// Signal that is unbroken stays so, and after a gap the clock counts again.
fn place(
    pieces: Vec<Piece>,
    index: usize,
    lead: &mut Lead,
    parts: &mut [Placed],
) -> (Vec<Run>, Seams) {
    let rate_hz = lead.rate_hz;
    let wanders = pieces.iter().any(|p| p.stretch.lead.rate_hz != rate_hz);
    let joint = match wanders {
        true => (WANDERING_JOINT_S * rate_hz).max(2.0 * JOINT_SAMPLES),
        false => JOINT_SAMPLES,
    };
    let (mut runs, mut seams) = (Vec::new(), Seams::default());
    // Where the signal so far ends: in samples, and by the clock.
    let mut end: Option<(u64, f64)> = None;
    for piece in pieces {
        let own = &piece.stretch.lead;
        let by_clock = (piece.clock_s * rate_hz).round() as u64;
        let at = end.map_or(by_clock, |(end, end_s)| {
            match (piece.clock_s - end_s) * own.rate_hz {
                apart if apart.abs() < joint => end,
                apart if apart > 0.0 => by_clock.max(end.saturating_add(1)),
                apart => end.saturating_sub((-apart).round() as u64),
            }
        });
        let own_end = at.saturating_add(own.sample_count);
        let shared = end.map_or(0, |(end, _)| end.min(own_end).saturating_sub(at));
        seams.overlap_s += shared as f64 / rate_hz;
        let start_s = at as f64 / rate_hz;
        if wanders {
            seams.drift_s = seams.drift_s.max((start_s - piece.clock_s).abs());
        }
        if end.is_none_or(|(end, _)| own_end > end) {
            end = Some((own_end, piece.clock_s + own.duration_s()));
        }
        parts[piece.part].placements[piece.channel] = Some(Placement {
            lead: index,
            own_start_s: piece.stretch.start_s,
            start_s,
            ratio: own.rate_hz / rate_hz,
        });
        runs.extend(piece.stretch.runs.into_iter().map(|run| Run {
            at: run.at.saturating_add(at),
            ..run
        }));
    }
    lead.sample_count = end.map_or(0, |(end, _)| end);
    (runs, seams)
}
