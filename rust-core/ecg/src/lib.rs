//! The vocabulary that all parts of Sinode share: beats, rhythms, episodes, patients and positions.
//!
//! Two kinds of time appear. *Stream time* is an `f64` of seconds since the start of a recording
//! or session, gaps included; its names end in `_s`. *Wall time* is a [`jiff::Timestamp`].
//! Signal is `f32` microvolts, and NaN stands for a missing sample.

mod beat;
mod episode;
mod patient;
mod position;
mod rhythm;
mod signal;

pub use beat::{AamiClass, Beat, BeatType, Wave, Waves};
pub use episode::{Alarm, Episode};
pub use patient::{Device, Patient, Sex};
pub use position::{Coordinates, InvalidCoordinates, Position};
pub use rhythm::{InvalidRiskGroup, Rhythm, RiskGroup, UnknownRhythm};
pub use signal::{SignalQuality, Span, Strip};
