//! FHIR R4 as JSON: an Observation with a SampledData component for each lead, or a Bundle of
//! consecutive ones.

mod component;
mod json;
mod leads;
mod observation;
mod people;
mod read;
mod sampled;
mod write;

pub(crate) use read::open;

use crate::{facts::Fact, output::Target};

pub(crate) const TARGET: Target = Target {
    // What has no element of its own goes into the Observation's notes.
    holds: Fact::ALL,
    write: write::write,
};

/// Whether a text that starts so is FHIR. A resource may name its type last, after its samples.
pub(crate) fn resembles(start: &str) -> bool {
    let keys = ["\"resourceType\"", "\"valueSampledData\""];
    start.trim_start().starts_with(['{', '[']) && keys.iter().any(|key| start.contains(key))
}
