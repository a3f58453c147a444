//! Lays a strip out as rows of ECG paper, with a caption.

use crate::{
    Paper,
    drawing::{Drawing, Ink, Shape},
    row::{LEAD_IN, MM_PER_S, Row, TIME_BAND},
};

const LONGEST_S: f64 = 300.0;
/// So little over does not begin another row.
const OVERHANG_S: f64 = 0.01;

pub(crate) fn draw(paper: &Paper) -> Drawing {
    let mut drawing = Drawing {
        width: LEAD_IN + paper.row_s * MM_PER_S,
        ..Drawing::default()
    };
    let whole_s = paper.length_s;
    if !(whole_s > 0.0 && whole_s.is_finite()) {
        drawing.description = "No signal".into();
        note(&mut drawing, "No signal".into());
        return drawing;
    }

    // Times from here on count from the paper's start.
    let shown_s = whole_s.min(LONGEST_S);
    let onset = paper.episodes.first();
    let onset_s = onset.map_or(0.0, |marked| marked.span.start_s - paper.start_s);
    let first_s = (onset_s - LONGEST_S / 10.0).max(0.0).min(whole_s - shown_s);
    let mut clipped = false;
    let rows = ((shown_s - OVERHANG_S) / paper.row_s).ceil().max(1.0) as u32;
    for number in 0..rows {
        let from_s = first_s + f64::from(number) * paper.row_s;
        let time = from_s..(from_s + paper.row_s).min(first_s + shown_s);
        let row = Row::new(paper, time, drawing.height, number + 1 == rows);
        row.draw(&mut drawing);
        drawing.height = row.bottom + TIME_BAND;
        clipped |= row.clipped;
    }

    if !paper.is_bare {
        let lead = paper
            .lead
            .map_or(String::new(), |lead| format!(" · {lead}"));
        note(&mut drawing, format!("25 mm/s · 10 mm/mV{lead}"));
    }
    let offset = |time_s| Some(paper.clock.at(paper.clock_s + time_s)?.offset().seconds());
    if let (Some(before), Some(after)) = (offset(first_s), offset(first_s + shown_s - OVERHANG_S))
        && before != after
    {
        let way = if after > before { "forward" } else { "back" };
        let minutes = (after - before).abs() / 60;
        note(&mut drawing, format!("The clock goes {way} {minutes} min"));
    }
    if clipped {
        note(&mut drawing, "Signal past the edge is cut off".into());
    }
    if shown_s < whole_s {
        note(
            &mut drawing,
            format!("Only {shown_s:.0} s of {whole_s:.0} s are shown"),
        );
    }
    drawing.description = format!("ECG strip of {shown_s:.0} seconds");
    for marked in &paper.episodes {
        drawing.description += &format!(", {}", marked.label);
    }
    drawing
}

fn note(drawing: &mut Drawing, text: String) {
    drawing.add(Ink::Note, Shape::Text((0.5, drawing.height + 3.5), text));
    drawing.height += 5.0;
}
