//! A record's ECG, drawn once for wide screens and once for narrow ones, with its legend.

use std::collections::BTreeSet;

use jiff::tz::Offset;
use maud::{Markup, PreEscaped, html};
use sinode_ecg::{BeatType, Cause, Span};
use sinode_formats::ecgaware::{Channel, Record};
use sinode_report::Paper;

use super::parts;
use crate::summary;

/// As many as ecgAware allows in a record.
const MOST_LEADS: usize = 12;
/// The length of the board's strip.
const SHORT_S: u8 = 5;

pub(super) fn section(title: &str, record: &Record, offset: Offset) -> Markup {
    html! { section.card.strips { h2 { (title) } (papers(record, offset)) } }
}

pub(super) fn papers(record: &Record, offset: Offset) -> Markup {
    let papers = record
        .channels
        .iter()
        .filter_map(|channel| paper(record, channel, offset));
    let papers: Vec<_> = papers.take(MOST_LEADS).collect();
    let beats = record.channels.iter().flat_map(|channel| &channel.beats);
    let kinds: BTreeSet<_> = beats.map(|beat| beat.kind).collect();
    let letters: Vec<_> = kinds
        .into_iter()
        .map(|kind| format!("{} {}", kind.symbol(), name(kind)))
        .collect();
    html! {
        @for paper in &papers {
            .wide { (PreEscaped(paper.svg())) }
            .narrow { (PreEscaped(paper.clone().row_seconds(3).svg())) }
        }
        @if papers.is_empty() {
            p { "This message has no strip that can be shown." }
        } @else {
            p.legend {
                @if !letters.is_empty() { "Beats: " (letters.join(", ")) ". " }
                "A large square is 0.2 s by 0.5 mV. "
                @if record.session.started_at.is_some() { "Times are " (parts::zone(offset)) "." }
                @else { "Times count from the start of the recording." }
            }
        }
    }
}

/// A few seconds of the first lead, from just before the onset if the strip holds that.
pub(super) fn short(record: &Record, offset: Offset) -> Option<String> {
    let mut channels = record.channels.iter();
    let (channel, strip) = channels.find_map(|channel| Some((channel, channel.strip.as_ref()?)))?;
    let length_s = f64::from(SHORT_S);
    let latest_s = strip.end_s() - length_s;
    let onset_s = summary::cause(record).and_then(|cause| cause.onset_s);
    let onset_s = onset_s.filter(|&onset_s| onset_s >= strip.start_s);
    let start_s = onset_s
        .map_or(latest_s, |onset_s| onset_s - 1.0)
        .min(latest_s)
        .max(strip.start_s);
    let span = Span {
        start_s,
        end_s: start_s + length_s,
    };
    let mut paper = Paper::over(span, std::slice::from_ref(strip)).beats(&channel.beats);
    if let Some(start) = record.session.wall_time(start_s) {
        paper = paper.clock(offset.to_datetime(start).time());
    }
    Some(paper.row_seconds(SHORT_S).bare().svg())
}

fn paper<'a>(record: &'a Record, channel: &'a Channel, offset: Offset) -> Option<Paper<'a>> {
    let strip = channel.strip.as_ref()?;
    let mut paper = Paper::new(strip).beats(&channel.beats);
    if let Some(lead) = &channel.lead {
        paper = paper.lead(lead);
    }
    if let Some(start) = record.session.wall_time(strip.start_s) {
        paper = paper.clock(offset.to_datetime(start).time());
    }
    if let Some(cause) = summary::cause(record)
        && let Some(start_s) = cause.onset_s
    {
        let label = match cause.cause() {
            Some(Cause::Episode { rhythm, .. }) => rhythm.code(),
            Some(Cause::Patient) => "Patient's alarm",
            Some(Cause::Technical { .. }) => "Fault",
            None => "Episode",
        };
        let span = Span {
            start_s,
            end_s: cause.end_s.unwrap_or(f64::INFINITY),
        };
        paper = paper.episode(label, span);
    }
    Some(paper)
}

fn name(kind: BeatType) -> &'static str {
    match kind {
        BeatType::Normal => "normal",
        BeatType::LeftBundleBranchBlock => "left bundle branch block",
        BeatType::RightBundleBranchBlock => "right bundle branch block",
        BeatType::AtrialPremature => "atrial premature",
        BeatType::AberratedAtrialPremature => "aberrated atrial premature",
        BeatType::NodalPremature => "nodal premature",
        BeatType::SupraventricularPremature => "supraventricular premature",
        BeatType::VentricularPremature => "ventricular",
        BeatType::Fusion => "fusion",
        BeatType::FlutterWave => "flutter wave",
        BeatType::AtrialEscape => "atrial escape",
        BeatType::NodalEscape => "nodal escape",
        BeatType::VentricularEscape => "ventricular escape",
        BeatType::Paced => "paced",
        BeatType::PacedFusion => "paced fusion",
        BeatType::Artefact => "artefact",
        _ => "unclassified",
    }
}
