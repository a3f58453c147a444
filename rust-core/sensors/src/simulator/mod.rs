//! Sensors made of software, which answer the radio's requests in the real bytes.

mod front_end;
mod h10;

use std::ops::RangeInclusive;

pub use front_end::measure_as_h10;
pub use h10::SimulatedH10;

/// A simulation that cannot be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// A number outside its limits.
    #[error("{name} is {value}, but must be from {min} to {max}")]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
        /// The lowest allowed.
        min: f64,
        /// The highest allowed.
        max: f64,
    },
    /// A number of beats was asked of a rhythm that has none.
    #[error("fibrillation and asystole have no beats to count; give their length in seconds")]
    NoBeatsToCount,
}

pub(crate) fn within(
    name: &'static str,
    value: f64,
    limits: RangeInclusive<f64>,
) -> Result<(), SimulationError> {
    if limits.contains(&value) {
        return Ok(());
    }
    let (min, max) = limits.into_inner();
    Err(SimulationError::OutOfRange {
        name,
        value,
        min,
        max,
    })
}

pub(crate) fn check_rate(rate_hz: f64) -> Result<(), SimulationError> {
    within("the sampling rate in Hz", rate_hz, 100.0..=1000.0)
}
