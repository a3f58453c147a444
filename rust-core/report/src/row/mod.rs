//! One row of ECG paper. The scale never changes: a row grows taller to fit its signal.

mod marks;
mod trace;

use std::ops::Range;

use sinode_ecg::BeatType;

use self::{
    marks::{Mark, ROOMY_GAP_MM},
    trace::{Sample, Trace},
};
use crate::{
    Paper,
    drawing::{Drawing, Ink, Shape},
    stretches::{self, Stretch},
};

pub(crate) const MM_PER_S: f64 = 25.0;
const MM_PER_MICROVOLT: f64 = 0.01;
const LARGE_SQUARE: f64 = 5.0;
/// The paper before a row's signal, which holds the calibration pulse.
pub(crate) const LEAD_IN: f64 = 10.0;
/// The bands of a row: lines of names above the paper, beat letters at its top, wave names at its
/// foot, and times below it.
const NAME_LINE: f64 = 3.5;
const BEAT_BAND: f64 = 5.0;
const WAVE_BAND: f64 = 5.0;
pub(crate) const TIME_BAND: f64 = 5.0;
/// The least and most room for the trace. Beyond 10 mV lies artefact, not heart.
const TRACE_HEIGHT: Range<f64> = 25.0..100.0;

/// One row of paper.
pub(crate) struct Row<'a> {
    paper: &'a Paper<'a>,
    /// In seconds from the paper's start.
    time: Stretch,
    trace: Trace,
    marks: Vec<Mark>,
    top: f64,
    /// The foot of the room for the trace.
    floor: f64,
    pub bottom: f64,
    /// The level at the middle of the room for the trace; a sensor's zero can lie anywhere.
    middle_microvolts: f64,
    pub clipped: bool,
}

impl<'a> Row<'a> {
    pub fn new(paper: &'a Paper, time: Stretch, above: f64, is_last: bool) -> Self {
        let trace = Trace::new(paper, &time);
        let marks = marks::marks(paper, &time, &trace.gaps, is_last);
        let mut levels: Vec<_> = trace.strokes.iter().flatten().map(|s| s.1).collect();
        levels.sort_unstable_by(f64::total_cmp);
        let level = |index: usize| levels.get(index).copied().unwrap_or(0.0);
        let (low, high) = (level(0), level(levels.len().saturating_sub(1)));
        let needed = (high - low) * MM_PER_MICROVOLT;
        let room = ((needed + 2.0) / LARGE_SQUARE).ceil() * LARGE_SQUARE;
        let clipped = needed > TRACE_HEIGHT.end;
        let names = marks.iter().filter_map(|mark| mark.name.as_ref());
        let lines = names.map(|name| name.line + 1).max();
        let lines = lines.unwrap_or(usize::from(!paper.is_bare));
        let top = above + 1.5 + lines as f64 * NAME_LINE;
        let floor = top + BEAT_BAND + room.clamp(TRACE_HEIGHT.start, TRACE_HEIGHT.end);
        Self {
            paper,
            time,
            trace,
            marks,
            top,
            floor,
            bottom: floor
                + if paper.has_wave_limits {
                    WAVE_BAND
                } else {
                    0.0
                },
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

    fn middle(&self) -> f64 {
        (self.top + BEAT_BAND + self.floor) / 2.0
    }

    fn y(&self, microvolts: f64) -> f64 {
        let height = (microvolts - self.middle_microvolts) * MM_PER_MICROVOLT;
        (self.middle() - height).clamp(self.top + BEAT_BAND, self.floor)
    }

    pub fn draw(&self, drawing: &mut Drawing) {
        self.fill(drawing, Ink::Paper, &(0.0..drawing.width));
        self.grounds(drawing, Ink::EpisodeTint);
        self.grounds(drawing, Ink::Unreadable);
        self.grid(drawing, Ink::MinorGrid, 1);
        self.grid(drawing, Ink::MajorGrid, LARGE_SQUARE as usize);
        self.grounds(drawing, Ink::Gap);
        // The first episode is the reason for the strip, so it is drawn over the others.
        for mark in self.marks.iter().rev() {
            self.mark(drawing, mark);
        }
        self.calibration(drawing);
        if self.paper.has_wave_limits {
            self.wave_limits(drawing);
        }
        let point = |&(time_s, level): &Sample| (self.x(time_s), self.y(level));
        let lines = self
            .trace
            .strokes
            .iter()
            .map(|stroke| stroke.iter().map(point).collect());
        drawing.add(Ink::Trace, Shape::Lines(lines.collect()));
        self.beats(drawing);
        self.times(drawing);
    }

    fn fill(&self, drawing: &mut Drawing, ink: Ink, across: &Stretch) {
        drawing.add(
            ink,
            Shape::Area((across.start, self.top), (across.end, self.bottom)),
        );
    }

    fn grounds(&self, drawing: &mut Drawing, ground: Ink) {
        for mark in self.marks.iter().filter(|mark| mark.ground == ground) {
            self.fill(drawing, ground, &mark.across);
        }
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

    fn mark(&self, drawing: &mut Drawing, mark: &Mark) {
        let (left, right) = (mark.across.start, mark.across.end);
        if mark.ground == Ink::Gap && right - left >= ROOMY_GAP_MM {
            let centre = ((left + right) / 2.0, self.middle());
            drawing.add(mark.ink, Shape::Centred(centre, "no signal".into()));
            return;
        }
        drawing.add(
            mark.ink,
            Shape::Area((left, self.top - 0.8), (right, self.top)),
        );
        if mark.begins {
            // An onset is most often a beat, so the line spares its letter, and is dashed so that it
            // is not taken for part of the complex or for a pacemaker's spike.
            let tops = (BEAT_BAND as u32..(self.bottom - self.top) as u32).step_by(2);
            let dashes = tops
                .map(|y| self.top + f64::from(y))
                .chain([self.top - 0.2]);
            let dashes = dashes.map(|y| vec![(left, y), (left, y + 0.8)]);
            drawing.add(mark.ink, Shape::Lines(dashes.collect()));
        }
        if let Some(name) = &mark.name {
            let at = (
                name.across.start,
                self.top - 1.7 - name.line as f64 * NAME_LINE,
            );
            drawing.add(mark.ink, Shape::Text(at, name.text.clone()));
        }
    }

    fn beats(&self, drawing: &mut Drawing) {
        for beat in self.paper.beats {
            let time_s = beat.time_s - self.paper.start_s;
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

    /// A tick across the trace at each limit, and a named bar under each wave.
    fn wave_limits(&self, drawing: &mut Drawing) {
        let mut ticks = Vec::new();
        let mut named_until = 0.0;
        let waves = self.paper.beats.iter().map(|beat| &beat.waves);
        for (name, wave) in waves.flat_map(|w| [("P", w.p), ("QRS", w.qrs), ("T", w.t)]) {
            let Some(wave) = wave else { continue };
            let limits = [wave.onset_s, wave.end_s].map(|time_s| time_s - self.paper.start_s);
            let Some(shown) = stretches::within(limits[0]..limits[1], &self.time) else {
                continue;
            };
            for time_s in limits {
                if let Some(level) = self.trace.level_at(time_s) {
                    let (x, y) = (self.x(time_s), self.y(level));
                    ticks.push(vec![(x, y - 1.5), (x, y + 1.5)]);
                }
            }
            let (left, right) = (self.x(shown.start), self.x(shown.end));
            drawing.add(
                Ink::Wave,
                Shape::Area((left, self.floor + 1.2), (right, self.floor + 1.7)),
            );
            let (centre, half) = ((left + right) / 2.0, Ink::Wave.width_of(name) / 2.0 + 0.1);
            if centre - half >= named_until && centre + half <= drawing.width {
                drawing.add(
                    Ink::Wave,
                    Shape::Centred((centre, self.floor + 3.9), name.into()),
                );
                named_until = centre + half;
            }
        }
        drawing.add(Ink::Wave, Shape::Lines(ticks));
    }

    /// A tick at each whole second of the clock, and the time at every other one.
    fn times(&self, drawing: &mut Drawing) {
        let Paper { clock, clock_s, .. } = self.paper;
        let fraction_s = clock
            .at(0.0)
            .map_or(0.0, |start| f64::from(start.subsec_nanosecond()) / 1e9);
        let origin_s = clock_s + fraction_s;
        let first_tick = (origin_s + self.time.start).ceil();
        for step in 0..self.paper.row_s as u32 {
            let tick = first_tick + f64::from(step);
            // Asked in the middle of the second, so that rounding cannot give the one before.
            let second = match clock.at(tick - fraction_s + 0.5) {
                Some(now) => now
                    .time()
                    .duration_since(jiff::civil::Time::midnight())
                    .as_secs(),
                None => tick as i64,
            };
            if second < 0 || tick - origin_s >= self.time.end {
                continue;
            }
            let x = self.x(tick - origin_s);
            drawing.line(Ink::Note, (x, self.bottom), (x, self.bottom + 1.0));
            if second % 2 == 0 {
                let text = format!(
                    "{:02}:{:02}:{:02}",
                    second / 3600,
                    second / 60 % 60,
                    second % 60
                );
                let x = x.min(drawing.width - Ink::Note.width_of(&text) / 2.0);
                drawing.add(Ink::Note, Shape::Centred((x, self.bottom + 3.8), text));
            }
        }
    }
}
