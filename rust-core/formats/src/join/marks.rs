//! Joins the parts' annotations into tiers, with each mark once where parts overlap.

use std::collections::HashMap;

use super::Placed;
use crate::{Mark, MarkKind, Tier};

/// Like marks of two parts that are this close are one. No two beats are.
const SAME_MARK_S: f64 = 0.04;

pub(super) fn join(parts: &mut [Placed]) -> Vec<Tier> {
    let mut indices = HashMap::new();
    let mut tiers = Vec::new();
    for (part, placed) in parts.iter_mut().enumerate() {
        let first = placed.placements.iter().flatten().next().copied();
        for sheet in placed.part.sheets.drain(..) {
            let key = (sheet.number, sheet.name, sheet.author);
            let index = *indices.entry(key).or_insert_with_key(|key| {
                tiers.push((key.clone(), Vec::new()));
                tiers.len() - 1
            });
            for mut mark in sheet.marks {
                let own = mark.lead.and_then(|lead| *placed.placements.get(lead)?);
                let time_s = |own_s| {
                    let placement = own.or(first);
                    placement.map_or(placed.origin_s + own_s, |p| p.time_s(own_s))
                };
                mark.lead = own.map(|placement| placement.lead);
                mark.start_s = time_s(mark.start_s);
                mark.end_s = mark.end_s.map(time_s);
                mark.peak_s = mark.peak_s.map(time_s);
                tiers[index].1.push((part, mark));
            }
        }
    }
    tiers.sort_by_key(|((number, ..), _)| *number);
    let tiers = tiers.into_iter().map(|((_, name, author), marks)| {
        let mut tier = Tier::new(without_repeats(marks));
        (tier.name, tier.author) = (name, author);
        tier
    });
    tiers.collect()
}

/// The later part's mark counts, since it may have ended an episode or relabelled a beat.
fn without_repeats(mut marks: Vec<(usize, Mark)>) -> Vec<Mark> {
    if marks.iter().all(|(part, _)| *part == marks[0].0) {
        return marks.into_iter().map(|(_, mark)| mark).collect();
    }
    marks.sort_by(|a, b| a.1.start_s.total_cmp(&b.1.start_s));
    let mut kept: Vec<(usize, Mark)> = Vec::new();
    let mut latest = HashMap::new();
    for (part, mark) in marks {
        let label = (!matches!(mark.kind, MarkKind::Beat(_))).then(|| mark.kind.to_string());
        let index = latest.entry((mark.lead, label)).or_insert(usize::MAX);
        match kept.get_mut(*index) {
            Some(like) if like.0 != part && mark.start_s - like.1.start_s < SAME_MARK_S => {
                if part > like.0 {
                    *like = (part, mark);
                }
            }
            _ => {
                *index = kept.len();
                kept.push((part, mark));
            }
        }
    }
    kept.into_iter().map(|(_, mark)| mark).collect()
}
