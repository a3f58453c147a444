//! Sinode's streaming ECG analyser: samples in, findings out.
//!
//! It has no I/O, thread or clock. It is causal, and its findings do not depend on how the input
//! is cut into packets.

mod analyser;
mod settings;

pub use analyser::{Analyser, Cycle};
pub use settings::{Profile, Settings, SettingsError};
