//! Stretches of signal and of time, and how far a signal can be trusted.

use serde::{Deserialize, Serialize};

/// A stretch of stream time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// Where it begins.
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
}

impl Span {
    /// Its length in seconds.
    pub fn duration_s(&self) -> f64 {
        self.end_s - self.start_s
    }
}

/// Evenly spaced samples of one lead.
#[derive(Clone, Debug, PartialEq)]
pub struct Strip {
    /// The stream time of the first sample.
    pub start_s: f64,
    /// Samples a second.
    pub rate_hz: f64,
    /// The samples; NaN where one is missing.
    pub microvolts: Vec<f32>,
}

impl Strip {
    /// The stream time just after the last sample.
    pub fn end_s(&self) -> f64 {
        self.start_s + self.microvolts.len() as f64 / self.rate_hz
    }
}

/// How far the signal can be trusted, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SignalQuality {
    /// Beats and their types can be read.
    Good,
    /// Beats and fibrillation can be found, but beat types are doubtful.
    Noisy,
    /// Nothing can be said of the heart: missing, railed or drowned in noise.
    Unreadable,
}
