//! The report's charts.

use super::{Case, words::measure};
use crate::{Period, chart, document::Block, drawing::Drawing};

const RATE_HEIGHT_MM: f64 = 46.0;

fn figure(title: &str, caption: impl Into<String>, drawing: Drawing) -> Block {
    let mut title = crate::document::Cell::from(title);
    title.is_strong = true;
    Block::Figure(title, caption.into(), drawing)
}

pub(super) fn overview(case: &Case) -> Vec<Block> {
    let (figures, clock) = (case.figures, &case.history.clock);
    let rate = chart::rate(&figures.trend, clock, RATE_HEIGHT_MM);
    let mut blocks = vec![
        Block::Heading("Heart rate and episodes".into()),
        figure(
            "Heart rate",
            "The line is the mean; the band reaches from lowest to highest.",
            rate,
        ),
        figure("Episodes", "", chart::timeline(case.history)),
    ];
    // One bar says no more than the table does.
    if figures.hours.len() > 2 {
        let mut bars = |title, value: fn(&Period) -> Option<f64>| {
            if value(&figures.whole) > Some(0.0) {
                blocks.push(figure(
                    title,
                    "",
                    chart::bars(&figures.hours, clock, "beats", value),
                ));
            }
        };
        bars("V beats in each hour", |hour| Some(hour.v_beats as f64));
        bars("S beats in each hour", |hour| Some(hour.s_beats as f64));
    }
    blocks
}

pub(super) fn intervals(case: &Case) -> Vec<Block> {
    let (figures, clock) = (case.figures, &case.history.clock);
    let mut charts = Vec::new();
    let mut line = |title, unit, range, value: fn(&Period) -> Option<f64>| {
        if let median @ Some(_) = value(&figures.whole) {
            let drawing = chart::line(&figures.trend, clock, unit, range, value);
            charts.push(figure(
                title,
                format!("Median {}", measure(median, unit)),
                drawing,
            ));
        }
    };
    line("PR interval", "ms", 100.0..=250.0, |period| period.pr_ms);
    line("QRS width", "ms", 50.0..=150.0, |period| period.qrs_ms);
    line("QTc (Fridericia)", "ms", 350.0..=500.0, |period| {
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
