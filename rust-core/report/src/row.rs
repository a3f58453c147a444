//! One row of ECG paper. The scale never changes: a row grows taller to fit its signal.

use std::ops::Range;

use sinode_ecg::{BeatType, Span};

use crate::{
    Paper,
    drawing::{Drawing, Ink, Point, Shape},
};

pub(crate) const MM_PER_S: f64 = 25.0;
const MM_PER_MICROVOLT: f64 = 0.01;
const LARGE_SQUARE: f64 = 5.0;
/// The paper before a row's signal, which holds the calibration pulse.
pub(crate) const LEAD_IN: f64 = 10.0;
/// The bands of a row: episode names above the paper, beat letters at its top, times below it.
const EPISODE_BAND: f64 = 5.0;
const BEAT_BAND: f64 = 5.0;
pub(crate) const TIME_BAND: f64 = 5.0;
/// The least and most room for the trace. Beyond 10 mV lies artefact, not heart.
const TRACE_HEIGHT: Range<f64> = 25.0..100.0;
/// An onset this near the end of a row is named at the start of the next, where it can be seen.
const SLIVER_S: f64 = 0.04;
/// Faster signal is thinned to its extremes, which no eye can tell from the whole.
const FASTEST_DRAWN_HZ: f64 = 1000.0;

/// One row of paper.
pub(crate) struct Row<'a> {
    paper: &'a Paper<'a>,
    /// In seconds from the strip's first sample.
    time: Range<f64>,
    samples: Range<usize>,
    top: f64,
    pub bottom: f64,
    /// The level at the middle of the room for the trace; a sensor's zero can lie anywhere.
    middle_microvolts: f64,
    pub clipped: bool,
}

impl<'a> Row<'a> {
    pub fn new(paper: &'a Paper, time: Range<f64>, above: f64) -> Self {
        let all = &paper.strip.microvolts;
        let index = |time_s: f64| ((time_s * paper.strip.rate_hz).round() as usize).min(all.len());
        // With the next row's first sample, so that no stroke is lost between two rows.
        let samples = index(time.start)..(index(time.end) + 1).min(all.len());
        let mut levels: Vec<_> = all[samples.clone()]
            .iter()
            .copied()
            .filter(|s| s.is_finite())
            .collect();
        levels.sort_unstable_by(f32::total_cmp);
        let level = |index: usize| levels.get(index).copied().map_or(0.0, f64::from);
        let (low, high) = (level(0), level(levels.len().saturating_sub(1)));
        let needed = (high - low) * MM_PER_MICROVOLT;
        let room = ((needed + 2.0) / LARGE_SQUARE).ceil() * LARGE_SQUARE;
        let clipped = needed > TRACE_HEIGHT.end;
        let top = above + EPISODE_BAND;
        Self {
            paper,
            time,
            samples,
            top,
            bottom: top + BEAT_BAND + room.clamp(TRACE_HEIGHT.start, TRACE_HEIGHT.end),
            middle_microvolts: if clipped {
                level(levels.len() / 2)
            } else {
                (low + high) / 2.0
            },
            clipped,
        }
    }

    fn x(&self, time_s: f64) -> f64 {
        LEAD_IN + (time_s - self.time.start) * MM_PER_S
    }

    fn sample_x(&self, index: usize) -> f64 {
        self.x((index as f64 / self.paper.strip.rate_hz).min(self.time.end))
    }

    fn middle(&self) -> f64 {
        (self.top + BEAT_BAND + self.bottom) / 2.0
    }

    fn y(&self, microvolts: f32) -> f64 {
        let height = (f64::from(microvolts) - self.middle_microvolts) * MM_PER_MICROVOLT;
        (self.middle() - height).clamp(self.top + BEAT_BAND, self.bottom)
    }

    pub fn draw(&self, drawing: &mut Drawing) {
        drawing.add(
            Ink::Paper,
            Shape::Area((0.0, self.top), (drawing.width, self.bottom)),
        );
        // The first episode is the reason for the strip, so it is drawn over the others.
        for (label, span) in self.paper.episodes.iter().rev() {
            self.episode(drawing, label, *span);
        }
        self.grid(drawing, Ink::MinorGrid, 1);
        self.grid(drawing, Ink::MajorGrid, LARGE_SQUARE as usize);
        self.calibration(drawing);
        self.trace(drawing);
        self.beats(drawing);
        self.times(drawing);
    }

    fn grid(&self, drawing: &mut Drawing, ink: Ink, step: usize) {
        let marks = |length: f64| (0..=length.round() as u32).step_by(step).map(f64::from);
        let down = marks(drawing.width).map(|x| vec![(x, self.top), (x, self.bottom)]);
        let across = marks(self.bottom - self.top)
            .map(|y| vec![(0.0, self.top + y), (drawing.width, self.top + y)]);
        drawing.add(ink, Shape::Lines(down.chain(across).collect()));
    }

    /// 1 mV for 200 ms.
    fn calibration(&self, drawing: &mut Drawing) {
        let low =
            self.top + ((self.middle() - self.top) / LARGE_SQUARE + 1.0).floor() * LARGE_SQUARE;
        let high = low - 1000.0 * MM_PER_MICROVOLT;
        let (rise, fall) = (2.0, 2.0 + 0.2 * MM_PER_S);
        let pulse = vec![
            (0.5, low),
            (rise, low),
            (rise, high),
            (fall, high),
            (fall, low),
            (8.5, low),
        ];
        drawing.add(Ink::Calibration, Shape::Lines(vec![pulse]));
    }

    /// The pen lifts at a gap: a line across it would look like a heart that has stopped.
    fn trace(&self, drawing: &mut Drawing) {
        let samples = &self.paper.strip.microvolts[self.samples.clone()];
        let mut lines = Vec::new();
        let mut first = self.samples.start;
        for run in samples.chunk_by(|a, b| a.is_finite() == b.is_finite()) {
            if run[0].is_finite() {
                lines.push(self.points(first, run));
            } else {
                self.gap(
                    drawing,
                    self.sample_x(first),
                    self.sample_x(first + run.len()),
                );
            }
            first += run.len();
        }
        drawing.add(Ink::Trace, Shape::Lines(lines));
    }

    fn points(&self, first: usize, run: &[f32]) -> Vec<Point> {
        let size = 2 * (self.paper.strip.rate_hz / FASTEST_DRAWN_HZ).ceil() as usize;
        let mut points = Vec::new();
        for (number, chunk) in run.chunks(size).enumerate() {
            let by_level = |a: &usize, b: &usize| chunk[*a].total_cmp(&chunk[*b]);
            let low = (0..chunk.len()).min_by(by_level).unwrap_or(0);
            let high = (0..chunk.len()).max_by(by_level).unwrap_or(0);
            for index in [low.min(high), low.max(high)] {
                points.push((
                    self.sample_x(first + number * size + index),
                    self.y(chunk[index]),
                ));
            }
        }
        points
    }

    fn gap(&self, drawing: &mut Drawing, left: f64, right: f64) {
        if right > left {
            drawing.add(
                Ink::Gap,
                Shape::Area((left, self.top), (right, self.bottom)),
            );
        }
        if right - left >= 16.0 {
            let centre = ((left + right) / 2.0, self.middle());
            drawing.add(Ink::Note, Shape::Centred(centre, "no signal".into()));
        }
    }

    fn episode(&self, drawing: &mut Drawing, label: &str, span: Span) {
        let origin_s = self.paper.strip.start_s;
        let (start_s, end_s) = (span.start_s - origin_s, span.end_s - origin_s);
        let is_last = self.samples.end == self.paper.strip.microvolts.len();
        let until_s = self.time.end - if is_last { 0.0 } else { SLIVER_S };
        if !(start_s < until_s && end_s >= self.time.start && start_s <= end_s) {
            return;
        }
        let (left, right) = (
            self.x(start_s.max(self.time.start)),
            self.x(end_s.min(self.time.end)),
        );
        drawing.add(
            Ink::EpisodeTint,
            Shape::Area((left, self.top), (right, self.bottom)),
        );
        drawing.add(
            Ink::Episode,
            Shape::Area((left, self.top - 0.8), (right, self.top)),
        );
        let begins = start_s >= self.time.start - SLIVER_S;
        if begins {
            drawing.add(
                Ink::Episode,
                Shape::Lines(vec![vec![(left, self.top), (left, self.bottom)]]),
            );
        }
        let text = format!("{label} {}", if begins { "onset" } else { "continues" });
        let width = 1.9 * text.chars().count() as f64;
        let x = left.min(drawing.width - width).max(0.0);
        drawing.add(Ink::Episode, Shape::Text((x, self.top - 1.7), text));
    }

    fn beats(&self, drawing: &mut Drawing) {
        for beat in self.paper.beats {
            let time_s = beat.time_s - self.paper.strip.start_s;
            if self.time.contains(&time_s) {
                let ink = if beat.kind == BeatType::Normal {
                    Ink::Beat
                } else {
                    Ink::AbnormalBeat
                };
                let at = (self.x(time_s).min(drawing.width - 1.3), self.top + 3.8);
                drawing.add(ink, Shape::Centred(at, beat.kind.symbol().into()));
            }
        }
    }

    /// A tick at each whole second of the clock, and the time at every other one.
    fn times(&self, drawing: &mut Drawing) {
        let first_sample_s = self.paper.clock.map_or(self.paper.strip.start_s, |clock| {
            clock
                .duration_since(jiff::civil::Time::midnight())
                .as_secs_f64()
        });
        let first_tick = (first_sample_s + self.time.start).ceil();
        for step in 0..self.paper.row_s as u32 {
            let second = first_tick + f64::from(step);
            if second < 0.0 || !self.time.contains(&(second - first_sample_s)) {
                continue;
            }
            let x = self.x(second - first_sample_s);
            drawing.add(
                Ink::Note,
                Shape::Lines(vec![vec![(x, self.bottom), (x, self.bottom + 1.0)]]),
            );
            let second = second as u64;
            let hours = second / 3600;
            let hours = if self.paper.clock.is_some() {
                hours % 24
            } else {
                hours
            };
            if second.is_multiple_of(2) {
                let text = format!("{hours:02}:{:02}:{:02}", second / 60 % 60, second % 60);
                drawing.add(
                    Ink::Note,
                    Shape::Centred((x.min(drawing.width - 7.0), self.bottom + 3.8), text),
                );
            }
        }
    }
}
