//! Readers and writers of ECG files and messages. Every format is read into a [`Recording`] and
//! written from one.
//!
//! ```no_run
//! use sinode_formats::{Format, Recording};
//!
//! let recording = Recording::open("mitdb/100.hea")?;
//! for block in recording.read_lead(Some("MLII"))? {
//!     println!("{} more samples", block?.len());
//! }
//! for warning in recording.write("100.edf", Format::Edf)?.warnings {
//!     eprintln!("{warning}");
//! }
//! # Ok::<(), sinode_formats::FileError>(())
//! ```

mod aecg;
mod axis;
mod cardioml;
mod decode;
mod details;
mod doubts;
pub mod ecgaware;
mod ecgml;
mod ecgxml;
mod edf;
mod error;
mod facts;
mod fhir;
mod files;
mod format;
mod hl7;
mod join;
mod lead;
mod limits;
mod mark;
mod mdc;
mod notes;
mod output;
mod recognise;
mod recording;
mod samples;
mod session;
mod spool;
mod text;
mod track;
pub mod wfdb;
mod xml;

pub use details::{Details, Equipment, Health, Measurement, Report, Start};
pub use error::{FileError, FileErrorKind};
pub use files::{copy_whole, write_whole};
pub use format::{Format, UnknownFormat};
pub use lead::{Filters, Lead, Unit, UnknownUnit};
pub use mark::{Mark, MarkKind, Marks, Tier, WaveKind};
pub use output::{SampleEncoding, WriteOptions, Written};
pub use recording::{Hints, Recording};
pub use samples::LeadReader;
pub use session::Events;
