//! EDF and BDF, with their "plus" variants, which add annotations and gaps. A file is a header and
//! then data records of one duration, each holding a stretch of every signal in turn.

mod annotation;
mod header;
mod identity;
mod layout;
mod packing;
mod read;
mod scale;
mod scan;
mod signal;
mod wording;
mod write;

pub(crate) use header::resembles;
pub(crate) use read::open;

use crate::{facts::Fact, output::Target};

pub(crate) const TARGET: Target = Target {
    holds: &[
        Fact::Id,
        Fact::Date,
        Fact::Time,
        Fact::UtcOffset,
        Fact::PatientId,
        Fact::Name,
        Fact::Sex,
        Fact::BirthDate,
        Fact::Model,
        Fact::Filters,
        Fact::Alarms,
        Fact::Investigator,
    ],
    write: write::write,
};

/// EDF has no value for a missing sample. These words in a signal's transducer field give it one,
/// which unlike an annotation cannot be parted from the samples.
const LOWEST_IS_MISSING: &str = "digital minimum = missing sample";
