//! Joins the stretches that Observations hold into leads.

use std::collections::HashMap;

use super::observation::{Context, Series};
use crate::{FileError, FileErrorKind, Lead, Unit, files::quote, limits, spool::Run};

/// The leads as they grow.
#[derive(Default)]
pub(super) struct Leads {
    pub all: Vec<(Lead, Vec<Run>)>,
    indices: HashMap<(String, usize), usize>,
}

impl Leads {
    /// Adds a series, which follows on if it starts within `doubt_s` of that, and tells its end.
    pub fn add(
        &mut self,
        series: &Series,
        start_s: f64,
        doubt_s: f64,
        context: &mut Context,
    ) -> Result<f64, FileError> {
        let (rate_hz, mut end_s) = (series.rate_hz, start_s);
        for (number, part) in series.parts.iter().enumerate() {
            for (column, values) in part.values.iter().enumerate() {
                let key = (series.key.clone(), column);
                let index = *self.indices.entry(key).or_insert(self.all.len());
                if index == limits::LEADS {
                    return Err(limits::exceeded(context.path, limits::LEADS, "signals"));
                } else if index == self.all.len() {
                    let name = match part.values.len() {
                        1 => series.name.clone(),
                        _ => format!("{} {}", series.name, column + 1),
                    };
                    let mut lead = Lead::new(name, &part.unit, rate_hz, 0);
                    lead.step = Some(part.factor.abs());
                    self.all.push((lead, Vec::new()));
                }
                let (lead, runs) = &mut self.all[index];
                let scale = match (part.unit.parse::<Unit>(), lead.unit.parse::<Unit>()) {
                    (Ok(from), Ok(to)) => Some(from.microvolts() / to.microvolts()),
                    _ => (part.unit == lead.unit).then_some(1.0),
                };
                let Some(scale) = scale.filter(|_| lead.rate_hz == rate_hz) else {
                    let message = format!(
                        "lead {} changes its rate or unit on the way; give each stretch a file",
                        quote(&lead.name)
                    );
                    return Err(FileError::new(
                        FileErrorKind::Unsupported,
                        context.path,
                        message,
                    ));
                };
                let (stamped, end) = ((start_s * rate_hz).round() as u64, lead.sample_count);
                let is_near =
                    stamped.abs_diff(end) as f64 <= (doubt_s * rate_hz).max(doubt_s.ceil());
                let follows = number > 0 || is_near && !runs.is_empty();
                let run = Run {
                    column,
                    values: values.clone(),
                    at: if follows { end } else { stamped },
                    factor: part.factor * scale,
                    origin: part.origin * scale,
                };
                if run.at < end {
                    context
                        .warn("Observations overlap in time; the earlier one's samples are kept");
                }
                lead.step = lead
                    .step
                    .filter(|&step| part.is_whole && step == run.factor.abs());
                lead.sample_count = end.max(run.end());
                end_s = end_s.max(lead.duration_s());
                runs.push(run);
            }
        }
        Ok(end_s)
    }
}
