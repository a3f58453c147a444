//! What goes on a sheet of ECG paper.

use jiff::civil::Time;
use sinode_ecg::{Beat, Span, Strip};

use crate::{layout, svg};

/// A strip on standard ECG paper: 25 mm/s and 10 mm/mV, in rows that each open with a 1 mV pulse.
///
/// At most five minutes are drawn, from shortly before the first episode; the caption says so.
#[derive(Clone, Debug)]
#[must_use]
pub struct Paper<'a> {
    pub(crate) strip: &'a Strip,
    pub(crate) lead: Option<&'a str>,
    pub(crate) beats: &'a [Beat],
    pub(crate) episodes: Vec<(&'a str, Span)>,
    pub(crate) clock: Option<Time>,
    pub(crate) row_s: f64,
}

impl<'a> Paper<'a> {
    /// The bare signal, in rows of ten seconds, timed from the start of its recording.
    pub fn new(strip: &'a Strip) -> Self {
        Self {
            strip,
            lead: None,
            beats: &[],
            episodes: Vec::new(),
            clock: None,
            row_s: 10.0,
        }
    }

    /// Names the lead.
    pub fn lead(mut self, name: &'a str) -> Self {
        self.lead = Some(name);
        self
    }

    /// Writes each beat's letter above it.
    pub fn beats(mut self, beats: &'a [Beat]) -> Self {
        self.beats = beats;
        self
    }

    /// Marks an episode. One that still lasts can end at infinity.
    pub fn episode(mut self, label: &'a str, span: Span) -> Self {
        self.episodes.push((label, span));
        self
    }

    /// Shows the time of day, given what it was at the strip's first sample.
    pub fn clock(mut self, at_first_sample: Time) -> Self {
        self.clock = Some(at_first_sample);
        self
    }

    /// Sets the seconds in a row, from 2 to 60. Three suit a phone held upright.
    pub fn row_seconds(mut self, seconds: u8) -> Self {
        self.row_s = seconds.clamp(2, 60).into();
        self
    }

    /// An SVG image, sized in millimetres. It has no scripts, styles or ids, so any number can
    /// stand inside a page with a strict content security policy.
    pub fn svg(&self) -> String {
        svg::render(&layout::draw(self))
    }
}
