//! WFDB records and annotation files.

mod annotations;
mod faults;
mod findings;
mod public_data;
mod reading;
