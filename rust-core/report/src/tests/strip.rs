//! Tests that measure the drawing as a clinician would with a ruler.

use sinode_ecg::{Beat, BeatType, Span, Strip};

use crate::{
    Paper,
    drawing::{Ink, Point, Shape},
    layout,
};

pub(super) fn flat(seconds: usize) -> Strip {
    Strip {
        start_s: 100.0,
        rate_hz: 100.0,
        microvolts: vec![0.0; seconds * 100],
    }
}

fn shapes(paper: &Paper, ink: Ink) -> impl Iterator<Item = Shape> {
    let shapes = layout::draw(paper).shapes.into_iter();
    shapes.filter_map(move |(its_ink, shape)| (its_ink == ink).then_some(shape))
}

pub(super) fn lines(paper: &Paper, ink: Ink) -> Vec<Vec<Point>> {
    let lines = |shape| {
        if let Shape::Lines(lines) = shape {
            lines
        } else {
            vec![]
        }
    };
    shapes(paper, ink).flat_map(lines).collect()
}

/// The left and right edges of each area.
pub(super) fn areas(paper: &Paper, ink: Ink) -> Vec<Point> {
    let edges = |shape| {
        if let Shape::Area(a, b) = shape {
            Some((a.0, b.0))
        } else {
            None
        }
    };
    shapes(paper, ink).filter_map(edges).collect()
}

pub(super) fn texts(paper: &Paper, ink: Ink) -> Vec<(f64, String)> {
    let text = |shape| match shape {
        Shape::Text((x, _), text) | Shape::Centred((x, _), text) => Some((x, text)),
        _ => None,
    };
    shapes(paper, ink).filter_map(text).collect()
}

fn highest(line: &[Point]) -> Point {
    *line.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

#[test]
fn a_second_is_25_mm_and_a_millivolt_10_whatever_the_offset_and_rate() {
    for (rate, offset, peak) in [
        (100, 0.0, 1000.0),
        (130, -19_000.0, 7000.0),
        (8000, 300.0, 500.0),
    ] {
        let mut strip = Strip {
            start_s: 0.0,
            rate_hz: rate as f64,
            microvolts: vec![offset; 4 * rate],
        };
        strip.microvolts[2 * rate] += peak;
        let trace = &lines(&Paper::new(&strip), Ink::Trace)[0];
        let (x, y) = highest(trace);
        assert_eq!(
            (x - trace[0].0, trace[0].1 - y),
            (50.0, f64::from(peak) / 100.0)
        );
    }
    let svg = Paper::new(&flat(10)).svg();
    assert!(
        svg.contains(r#"width="260mm" height="45mm" viewBox="0 0 260 45""#),
        "{}",
        &svg[..200]
    );
}

#[test]
fn each_row_has_a_pulse_of_one_millivolt_and_200_ms() {
    let strip = flat(21);
    let pulses = lines(&Paper::new(&strip), Ink::Calibration);
    assert_eq!(pulses.len(), 3);
    for pulse in pulses {
        assert_eq!(
            (pulse[3].0 - pulse[2].0, pulse[1].1 - pulse[2].1),
            (5.0, 10.0)
        );
    }
    assert_eq!(
        lines(&Paper::new(&strip).row_seconds(3), Ink::Calibration).len(),
        7
    );
}

#[test]
fn a_gap_is_named_and_no_line_crosses_it() {
    let mut strip = flat(10);
    strip.microvolts[200..400].fill(f32::NAN);
    let paper = Paper::new(&strip);
    assert_eq!(areas(&paper, Ink::Gap), [(60.0, 110.0)]);
    let trace = lines(&paper, Ink::Trace);
    assert_eq!(
        (trace.len(), trace[0].last().unwrap().0, trace[1][0].0),
        (2, 59.75, 110.0)
    );
    assert!(texts(&paper, Ink::Note).contains(&(85.0, "no signal".into())));
}

#[test]
fn an_episode_is_marked_on_each_row_that_it_touches() {
    let strip = flat(30);
    let paper = Paper::new(&strip).episode(
        "VT",
        Span {
            start_s: 108.0,
            end_s: 112.0,
        },
    );
    assert_eq!(
        areas(&paper, Ink::EpisodeTint),
        [(210.0, 260.0), (10.0, 60.0)]
    );
    assert_eq!(
        texts(&paper, Ink::Episode),
        [(210.0, "VT onset".into()), (10.0, "VT continues".into())]
    );
}

#[test]
fn an_onset_at_the_turn_of_a_row_is_named_on_the_row_that_shows_it() {
    for (seconds, label_x) in [(15, 10.0), (10, 245.79)] {
        let strip = flat(seconds);
        let span = Span {
            start_s: 109.995,
            end_s: f64::INFINITY,
        };
        let labels = texts(&Paper::new(&strip).episode("V", span), Ink::Episode);
        assert_eq!(labels, [(label_x, "V onset".into())]);
    }
}

#[test]
fn beats_are_labelled_once_above_their_time() {
    let strip = flat(20);
    let beats =
        [99.0, 101.0, 110.0, 121.0].map(|time_s| Beat::new(time_s, BeatType::VentricularPremature));
    let labels = texts(&Paper::new(&strip).beats(&beats), Ink::AbnormalBeat);
    assert_eq!(labels, [(35.0, "V".into()), (10.0, "V".into())]);
}

#[test]
fn the_clock_is_right_across_midnight() {
    let strip = flat(4);
    let notes = texts(
        &Paper::new(&strip).clock("23:59:57.5".parse().unwrap()),
        Ink::Note,
    );
    assert_eq!(
        notes[..2],
        [(22.5, "23:59:58".into()), (72.5, "00:00:00".into())]
    );
}

#[test]
fn what_is_cut_off_is_told_and_the_onset_is_kept() {
    let mut strip = flat(900);
    let span = Span {
        start_s: 600.0,
        end_s: f64::INFINITY,
    };
    assert!(!Paper::new(&strip).svg().contains("cut off"));
    strip.microvolts[50_000] = f32::MAX;
    let svg = Paper::new(&strip).episode("VF", span).svg();
    for words in ["cut off", "Only 300 s of 900 s", "VF onset"] {
        assert!(svg.contains(words), "{words}");
    }
}

#[test]
fn a_strip_with_nothing_to_draw_says_so() {
    for strip in [
        flat(0),
        Strip {
            rate_hz: 0.0,
            ..flat(1)
        },
        Strip {
            start_s: f64::NAN,
            ..flat(1)
        },
    ] {
        assert!(Paper::new(&strip).svg().contains(">No signal<"));
    }
}

#[test]
fn labels_stay_text() {
    let span = Span {
        start_s: 100.0,
        end_s: 101.0,
    };
    let svg = Paper::new(&flat(2))
        .lead("<b>\0")
        .episode("\"<b>", span)
        .svg();
    assert!(
        svg.contains("&lt;b&gt;\u{fffd}")
            && svg.contains("&quot;&lt;b&gt;")
            && !svg.contains("<b>")
    );
}
