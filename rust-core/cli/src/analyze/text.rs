//! A recording's summary for people to read.

use std::collections::BTreeMap;

use sinode_ecg::Span;

use super::summary::{BeatCounts, Summary};
use crate::{
    console::one_line,
    words::{self, clock, count},
};

pub fn describe(summary: &Summary) -> String {
    let mut text = one_line(format_args!(
        "{}: lead {}, {} Hz, {} long",
        summary.file,
        summary.lead,
        summary.rate_hz,
        clock(summary.duration_s)
    ));
    text.push('\n');
    for (label, known) in [("Patient", &summary.patient_id), ("Start", &summary.start)] {
        if let Some(known) = known {
            text += &format!("  {label:<12}{}\n", one_line(known));
        }
    }
    for (label, lines) in [
        ("Beats", beats(summary)),
        ("Heart rate", vec![heart_rate(summary)]),
        ("Unreadable", unreadable(summary)),
        ("Episodes", episodes(summary)),
        ("Alarms", alarms(summary)),
    ] {
        let lines = if lines.is_empty() {
            "none".to_owned()
        } else {
            lines.join(&format!("\n{:14}", ""))
        };
        text += &format!("  {label:<12}{lines}\n");
    }
    text
}

fn beats(summary: &Summary) -> Vec<String> {
    let BeatCounts {
        total,
        n,
        s,
        v,
        f,
        q,
    } = summary.beat_counts;
    let classes = [
        (n, "normal"),
        (s, "supraventricular"),
        (v, "ventricular"),
        (f, "fusion"),
        (q, "paced or unclassified"),
    ];
    let found = classes.iter().filter(|(number, _)| *number > 0);
    let found: Vec<_> = found.map(|(n, name)| format!("{n} {name}")).collect();
    Vec::from_iter((total > 0).then(|| format!("{total}: {}", found.join(", "))))
}

fn heart_rate(summary: &Summary) -> String {
    let mean = summary.mean_heart_rate_bpm;
    mean.map_or("unknown".into(), |bpm| format!("{bpm:.0} bpm on average"))
}

fn unreadable(summary: &Summary) -> Vec<String> {
    let total_s: f64 = summary.unreadable.iter().map(Span::duration_s).sum();
    let percent = 100.0 * total_s / summary.duration_s;
    let line = || format!("{} ({percent:.1} % of the recording)", clock(total_s));
    Vec::from_iter((total_s > 0.0).then(line))
}

/// One line a rhythm, the most dangerous first.
fn episodes(summary: &Summary) -> Vec<String> {
    let mut rhythms = BTreeMap::<_, Vec<Span>>::new();
    for episode in &summary.episodes {
        let spans = rhythms.entry((episode.risk_group, episode.rhythm));
        spans.or_default().push(episode.span());
    }
    let lines = rhythms.into_iter().map(|((group, rhythm), spans)| {
        format!(
            "{}: {}, {} in all, from {}",
            words::rhythm(rhythm, group),
            count(spans.len(), "episode"),
            clock(spans.iter().map(Span::duration_s).sum()),
            clock(spans[0].start_s)
        )
    });
    lines.collect()
}

fn alarms(summary: &Summary) -> Vec<String> {
    let lines = summary.alarms.iter().map(|alarm| {
        let (raised, onset) = (clock(alarm.raised_s), clock(alarm.onset_s));
        let (rhythm, evidence) = (alarm.cause.code(), &alarm.evidence);
        format!("{raised}  {rhythm} from {onset}: {evidence}")
    });
    lines.collect()
}
