//! Readers and writers of ECG files and messages.
//!
//! ```no_run
//! let recording = sinode_formats::Recording::open("mitdb/100.hea")?;
//! for block in recording.read_lead(Some("MLII"))? {
//!     println!("{} more samples", block?.len());
//! }
//! # Ok::<(), sinode_formats::FileError>(())
//! ```

pub mod ecgaware;
mod error;
mod files;
mod lead;
mod recording;
pub mod wfdb;

pub use error::{FileError, FileErrorKind};
pub use files::write_whole;
pub use lead::{Lead, Unit, UnknownUnit};
pub use recording::{Hints, LeadReader, Recording};
