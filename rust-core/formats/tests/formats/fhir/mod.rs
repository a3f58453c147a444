//! FHIR R4.

mod reading;
mod writing;
