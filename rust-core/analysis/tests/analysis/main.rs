//! The analyser as its callers meet it, on the synthetic patient, whom no model was trained on.
#![allow(clippy::unwrap_used, reason = "test helpers may panic")]

mod beats;
mod quality;
mod rhythms;
mod settings;
mod streaming;
mod support;
