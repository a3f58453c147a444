//! What all charts share: the title, the time axis and the nights.

use super::ticks;
use crate::{
    Clock,
    document::WIDTH_MM,
    drawing::{Drawing, Ink, Shape},
    stretches::Stretch,
};

/// The edges of the plot, which leave room for a lane's name and for half a time.
pub(super) const LEFT: f64 = 17.5;
pub(super) const RIGHT: f64 = WIDTH_MM - 6.3;
pub(super) const TOP: f64 = 5.0;
/// The room under the plot, for the times.
pub(super) const FOOT: f64 = 4.6;
/// Nothing is drawn narrower, however brief.
pub(super) const LEAST_MM: f64 = 0.6;
const TITLE_BASELINE: f64 = 2.8;
const LABEL_SPACE: f64 = 1.5;

pub(super) struct Frame {
    pub drawing: Drawing,
    pub time: Stretch,
    pub bottom: f64,
}

impl Frame {
    /// `key` explains the chart's marks. There is no frame for no time.
    pub fn new(title: &str, key: &str, time: Stretch, clock: &Clock, height: f64) -> Option<Self> {
        let length_s = time.end - time.start;
        if !(length_s > 0.0 && length_s.is_finite()) {
            return None;
        }
        let mut frame = Self {
            drawing: titled(title, height),
            time,
            bottom: height - FOOT,
        };
        let nights = ticks::nights(&frame.time, clock);
        for night in &nights {
            frame.fill(
                Ink::Night,
                frame.x(night.start)..frame.x(night.end),
                TOP..frame.bottom,
            );
        }
        let of_time = match clock {
            Clock::Elapsed => "time from the start",
            _ if nights.is_empty() => "",
            _ => "shaded: night, 22–06",
        };
        let keys: Vec<_> = [key, of_time]
            .into_iter()
            .filter(|key| !key.is_empty())
            .collect();
        let key = keys.join(" · ");
        if !key.is_empty()
            && Ink::Title.width_of(title) + LABEL_SPACE + Ink::Axis.width_of(&key) <= RIGHT
        {
            frame
                .drawing
                .add(Ink::Axis, Shape::Ending((RIGHT, TITLE_BASELINE), key));
        }
        frame.time_axis(clock);
        Some(frame)
    }

    pub fn x(&self, time_s: f64) -> f64 {
        let share = (time_s - self.time.start) / (self.time.end - self.time.start);
        LEFT + share.clamp(0.0, 1.0) * (RIGHT - LEFT)
    }

    /// Where a stretch of time lies, widened to be seen.
    pub fn across(&self, time: &Stretch) -> Stretch {
        let (left, right) = (self.x(time.start), self.x(time.end));
        if right - left >= LEAST_MM {
            return left..right;
        }
        let left = ((left + right - LEAST_MM) / 2.0).clamp(LEFT, RIGHT - LEAST_MM);
        left..left + LEAST_MM
    }

    pub fn fill(&mut self, ink: Ink, across: Stretch, down: Stretch) {
        self.drawing.add(
            ink,
            Shape::Area((across.start, down.start), (across.end, down.end)),
        );
    }

    pub fn rule(&mut self, y: f64) {
        self.drawing.line(Ink::Rule, (LEFT, y), (RIGHT, y));
    }

    /// Writes in the middle of the plot.
    pub fn say(&mut self, text: &str, y: f64) {
        self.drawing.add(
            Ink::Axis,
            Shape::Centred(((LEFT + RIGHT) / 2.0, y + 0.9), text.into()),
        );
    }

    pub fn finish(mut self) -> Drawing {
        self.drawing
            .line(Ink::Axis, (LEFT, self.bottom), (RIGHT, self.bottom));
        self.drawing
    }

    fn time_axis(&mut self, clock: &Clock) {
        let s_per_mm = (self.time.end - self.time.start) / (RIGHT - LEFT);
        let room_s = |label: &str| (Ink::Axis.width_of(label) + LABEL_SPACE) * s_per_mm;
        let mut ticks = ticks::ticks(&self.time, clock, room_s);
        // A change of the clock can bring two ticks close, and then a date has the first claim.
        ticks.sort_by_key(|tick| !tick.is_date);
        let has_hours = ticks.iter().any(|tick| !tick.is_date);
        let mut taken: Vec<Stretch> = Vec::new();
        for tick in ticks {
            let x = self.x(tick.time_s);
            self.drawing.line(Ink::Rule, (x, TOP), (x, self.bottom));
            self.drawing
                .line(Ink::Axis, (x, self.bottom), (x, self.bottom + 0.9));
            let ink = if tick.is_date && has_hours {
                Ink::Title
            } else {
                Ink::Axis
            };
            let half = ink.width_of(&tick.label) / 2.0;
            if taken
                .iter()
                .all(|other| other.end < x - half || x + half < other.start)
            {
                taken.push(x - half..x + half);
                self.drawing
                    .add(ink, Shape::Centred((x, self.bottom + 3.7), tick.label));
            }
        }
    }
}

/// In place of a chart of no time at all.
pub(super) fn empty(title: &str) -> Drawing {
    let mut drawing = titled(title, 8.0);
    drawing.add(
        Ink::Axis,
        Shape::Text((0.0, 6.8), "Nothing was recorded".into()),
    );
    drawing
}

fn titled(title: &str, height: f64) -> Drawing {
    let mut drawing = Drawing {
        width: WIDTH_MM,
        height,
        description: format!("Chart: {title}"),
        shapes: Vec::new(),
    };
    drawing.add(Ink::Title, Shape::Text((0.0, TITLE_BASELINE), title.into()));
    drawing
}
