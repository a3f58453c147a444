//! PhysioNet's WFDB format: a text header, signal files and annotation files.
//!
//! Records are read and written through [`Recording`](crate::Recording). What is public here is
//! for annotation files that stand alone.

mod annotation;
mod extras;
mod findings;
mod flac;
mod from_marks;
mod header;
mod packing;
mod record;
mod segments;
mod signal;
mod start;
mod stitch;
mod storage;
mod tiers;
mod to_marks;
mod write;

pub use annotation::{Annotation, Annotations};
pub use findings::{Findings, beat_annotations, wave_annotations};
pub(crate) use record::Record;
pub(crate) use tiers::TierFile;
pub(crate) use write::TARGET;
