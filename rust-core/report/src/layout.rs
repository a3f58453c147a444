//! Lays a strip out as rows of ECG paper, with a caption.

use crate::{
    Paper,
    drawing::{Drawing, Ink, Shape},
    row::{LEAD_IN, MM_PER_S, Row, TIME_BAND},
};

const LONGEST_S: f64 = 300.0;

pub(crate) fn draw(paper: &Paper) -> Drawing {
    let strip = paper.strip;
    let mut drawing = Drawing {
        width: LEAD_IN + paper.row_s * MM_PER_S,
        ..Drawing::default()
    };
    let timed = strip.rate_hz >= 1.0 && strip.rate_hz.is_finite() && strip.start_s.is_finite();
    if !timed || strip.microvolts.is_empty() {
        drawing.description = "No signal".into();
        note(&mut drawing, "No signal".into());
        return drawing;
    }

    // Times from here on count from the first sample.
    let whole_s = strip.microvolts.len() as f64 / strip.rate_hz;
    let shown_s = whole_s.min(LONGEST_S);
    let onset_s = paper
        .episodes
        .first()
        .map_or(0.0, |(_, span)| span.start_s - strip.start_s);
    let first_s = (onset_s - LONGEST_S / 10.0).max(0.0).min(whole_s - shown_s);
    let mut clipped = false;
    // Less than a sample over does not begin another row.
    let rows = ((shown_s - 0.5 / strip.rate_hz) / paper.row_s).ceil();
    for number in 0..rows as u32 {
        let from_s = first_s + f64::from(number) * paper.row_s;
        let row = Row::new(
            paper,
            from_s..(from_s + paper.row_s).min(first_s + shown_s),
            drawing.height,
        );
        row.draw(&mut drawing);
        drawing.height = row.bottom + TIME_BAND;
        clipped |= row.clipped;
    }

    let lead = paper
        .lead
        .map_or(String::new(), |lead| format!(" · {lead}"));
    note(&mut drawing, format!("25 mm/s · 10 mm/mV{lead}"));
    if clipped {
        note(
            &mut drawing,
            "Signal past the paper's edge is cut off".into(),
        );
    }
    if shown_s < whole_s {
        note(
            &mut drawing,
            format!("Only {shown_s:.0} s of {whole_s:.0} s are shown"),
        );
    }
    drawing.description = format!("ECG strip of {shown_s:.0} seconds");
    for (label, _) in &paper.episodes {
        drawing.description += &format!(", {label}");
    }
    drawing
}

fn note(drawing: &mut Drawing, text: String) {
    drawing.add(Ink::Note, Shape::Text((0.5, drawing.height + 3.5), text));
    drawing.height += 5.0;
}
