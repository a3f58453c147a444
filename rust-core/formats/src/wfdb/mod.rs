//! PhysioNet's WFDB format: a text header, signal files and annotation files.
//!
//! Signals are read through [`Recording`](crate::Recording).

mod annotation;
mod findings;
mod format16;
mod header;
mod packing;
mod record;
mod signal;
mod stream;
mod write;

pub use annotation::{Annotation, Annotations};
pub use findings::{Findings, beat_annotations, wave_annotations};
pub(crate) use record::Record;
pub use stream::RecordWriter;
pub use write::write_record;

pub(crate) const TARGET: crate::output::Target = crate::output::Target {
    holds: &[],
    write: |_, _, output| Err(output.refuse("not written yet")),
};
