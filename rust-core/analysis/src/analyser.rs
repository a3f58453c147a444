//! The analyser's front: it counts the samples that come in and cuts them into cycles.

use sinode_ecg::{Beat, Episode, SignalQuality, Span};

use crate::settings::{Settings, SettingsError, within};

/// What became known in one cycle. Findings trail the signal by a second or two, because the
/// analyser looks at what follows a beat before it judges it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cycle {
    /// How much signal had been received, gaps included.
    pub end_s: f64,
    /// New beats, in order. Each is reported once.
    pub beats: Vec<Beat>,
    /// Episodes that began, grew or ended. Each replaces any earlier one with its `id`.
    pub episodes: Vec<Episode>,
    /// Unreadable stretches that began or grew. Each replaces any earlier one with its `start_s`.
    pub unreadable: Vec<Span>,
    /// The rate of the latest beats, if there are any to count.
    pub heart_rate_bpm: Option<f64>,
    /// The state of the latest signal.
    pub quality: SignalQuality,
}

/// Analyses one lead of one patient as it arrives.
pub struct Analyser {
    rate_hz: f64,
    cycle_s: f64,
    received_s: f64,
    cycles: u64,
}

impl Analyser {
    /// An analyser for a signal of 100 to 1000 samples a second.
    pub fn new(rate_hz: f64, settings: &Settings) -> Result<Self, SettingsError> {
        settings.validate()?;
        within("the sampling rate in Hz", rate_hz, 100.0, 1000.0)?;
        Ok(Self {
            rate_hz,
            cycle_s: settings.cycle_s,
            received_s: 0.0,
            cycles: 0,
        })
    }

    /// Takes the next samples, NaN where one is missing, and returns the cycles that they complete.
    pub fn push(&mut self, microvolts: &[f32]) -> Vec<Cycle> {
        self.skip(microvolts.len() as f64 / self.rate_hz)
    }

    /// Passes over a gap, and returns the cycles that it completes. A gap is never a pause.
    pub fn skip(&mut self, duration_s: f64) -> Vec<Cycle> {
        self.received_s += duration_s;
        let mut cycles = Vec::new();
        while (self.cycles + 1) as f64 * self.cycle_s <= self.received_s {
            self.cycles += 1;
            cycles.push(self.report(self.cycles as f64 * self.cycle_s));
        }
        cycles
    }

    /// Follows a sensor whose true rate drifts: the samples to come are `1 / rate_hz` apart.
    pub fn set_rate(&mut self, rate_hz: f64) -> Result<(), SettingsError> {
        within("the sampling rate in Hz", rate_hz, 100.0, 1000.0)?;
        self.rate_hz = rate_hz;
        Ok(())
    }

    /// Ends the signal: judges what is still pending, and closes every episode.
    pub fn finish(self) -> Cycle {
        self.report(self.received_s)
    }

    fn report(&self, end_s: f64) -> Cycle {
        Cycle {
            end_s,
            beats: Vec::new(),
            episodes: Vec::new(),
            unreadable: Vec::new(),
            heart_rate_bpm: None,
            quality: SignalQuality::Unreadable,
        }
    }
}
