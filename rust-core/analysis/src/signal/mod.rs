//! Brings any input to one rate and band, so that everything after it sees one kind of signal.

mod conditioner;
mod resampler;

pub(crate) use conditioner::{Conditioner, Sample};

/// The rate at which the analyser works. An ECG holds little above 40 Hz.
pub(crate) const RATE_HZ: f64 = 128.0;
