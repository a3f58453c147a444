//! The report's charts.

use super::{Case, words::measure};
use crate::{Period, chart, document::Block, drawing::Drawing};

const RATE_HEIGHT_MM: f64 = 46.0;

/// A chart has its title within it.
fn figure(drawing: Drawing) -> Block {
    Block::Figure("".into(), String::new(), drawing)
}

pub(super) fn overview(case: &Case) -> Vec<Block> {
    let (figures, clock) = (case.figures, &case.history.clock);
    let mut blocks = vec![
        Block::Heading("Heart rate and episodes".into()),
        figure(chart::rate(&figures.trend, clock, RATE_HEIGHT_MM)),
        figure(chart::timeline(case.history)),
    ];
    // One or two bars say no more than the table does.
    if figures.hours.len() > 2 {
        let mut bars = |title, value: fn(&Period) -> Option<f64>| {
            if value(&figures.whole) > Some(0.0) {
                blocks.push(figure(chart::bars(&figures.hours, clock, title, value)));
            }
        };
        bars("V beats in each hour", |hour| known(hour, hour.v_beats));
        bars("S beats in each hour", |hour| known(hour, hour.s_beats));
    }
    blocks
}

fn known(period: &Period, count: u64) -> Option<f64> {
    (period.analysable_s > 0.0).then_some(count as f64)
}

pub(super) fn intervals(case: &Case) -> Vec<Block> {
    let (figures, clock) = (case.figures, &case.history.clock);
    let mut charts = Vec::new();
    let mut line = |name, unit, range, value: fn(&Period) -> Option<f64>| {
        if let median @ Some(_) = value(&figures.whole) {
            let title = format!("{name} ({unit}), median {}", measure(median, ""));
            charts.push(figure(chart::line(
                &figures.trend,
                clock,
                &title,
                range,
                value,
            )));
        }
    };
    line("PR interval", "ms", 100.0..=250.0, |period| period.pr_ms);
    line("QRS width", "ms", 50.0..=150.0, |period| period.qrs_ms);
    line("QTc by Fridericia", "ms", 350.0..=500.0, |period| {
        period.qtc_ms
    });
    line("ST level", "µV", -200.0..=200.0, |period| {
        period.st_microvolts
    });
    let note = match charts.is_empty() {
        true => Block::Paragraph("No normal beat could be measured.".into()),
        false => Block::Small(
            "Medians of normal beats, measured automatically in one lead; ST is taken 60 ms after \
            the J point. A strap's filters distort the ST segment. Read these as trends, and \
            confirm on a 12-lead ECG."
                .into(),
        ),
    };
    let mut blocks = vec![Block::Heading("Intervals and ST level".into())];
    blocks.extend(charts);
    blocks.push(note);
    blocks
}
