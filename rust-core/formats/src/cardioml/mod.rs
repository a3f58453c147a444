//! CardioML: XML for the signals of several devices, with diagnoses and tiers of annotations.
//! `schemas/cardioml.xsd` gives its structure.

mod read;
mod read_details;
mod read_stream;
mod write;
mod write_details;

pub(crate) use read::open;

use crate::{facts::Fact, output::Target};

pub(crate) const TARGET: Target = Target {
    holds: Fact::ALL,
    write: write::write,
};
