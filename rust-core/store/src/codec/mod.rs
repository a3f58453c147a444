//! The compressed forms of signal and beats.
//!
//! A block is a byte that names its format, a stream of adaptive Rice codes, and a CRC-32 of both:
//! SQLite checks no contents, and one wrong bit would change every sample after it.

pub(crate) mod beats;
mod rice;
pub(crate) mod signal;
