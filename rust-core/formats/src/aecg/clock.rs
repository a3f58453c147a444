//! The two kinds of time in aECG: time stamps, and times from the start of a series.

use jiff::SignedDuration;

use crate::{Start, hl7, xml::Element};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum When {
    /// Seconds from the document's first time stamp.
    Absolute(f64),
    /// Seconds from the start of the series.
    Relative(f64),
}

impl When {
    pub fn later(self, by_s: f64) -> Self {
        match self {
            Self::Absolute(seconds) => Self::Absolute(seconds + by_s),
            Self::Relative(seconds) => Self::Relative(seconds + by_s),
        }
    }

    /// Seconds from the document's first time stamp, in a series that starts at `series_s`.
    pub fn seconds(self, series_s: f64) -> f64 {
        match self {
            Self::Absolute(seconds) => seconds,
            Self::Relative(seconds) => series_s + seconds,
        }
    }
}

/// Counts from the first time stamp that it is shown.
#[derive(Default)]
pub(super) struct Clock(Option<Start>);

impl Clock {
    /// The time of an element with a `value`. Without a time of day a stamp places nothing.
    pub fn read(&mut self, element: &Element, is_absolute: bool) -> Option<When> {
        if !is_absolute {
            return duration_s(element).map(When::Relative);
        }
        let stamp = hl7::parse_stamp(element.attribute("value")?)?;
        let local = stamp.local()?;
        let first = self.0.get_or_insert(stamp);
        // A stamp without a zone is taken to be in that of the others.
        first.utc_offset = first.utc_offset.or(stamp.utc_offset);
        let zones = stamp.utc_offset.zip(first.utc_offset);
        let ahead_s = zones.map_or(0, |(own, first)| own.seconds() - first.seconds());
        let elapsed_s = local.duration_since(first.local()?).as_secs_f64();
        Some(When::Absolute(elapsed_s - f64::from(ahead_s)))
    }

    pub fn start_at(&self, seconds: f64) -> Option<Start> {
        later(self.0?, seconds)
    }
}

pub(super) fn later(start: Start, by_s: f64) -> Option<Start> {
    let by = SignedDuration::try_from_secs_f64(by_s).ok()?;
    let local = start.local()?.checked_add(by).ok()?;
    Some(Start {
        utc_offset: start.utc_offset,
        ..local.into()
    })
}

pub(super) fn duration_s(element: &Element) -> Option<f64> {
    hl7::seconds(
        hl7::number(element.attribute("value")?)?,
        element.attribute("unit")?,
    )
}
