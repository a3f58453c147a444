//! ecgAware (Gonçalves, Pereira Filho and Andreão 2008): the XML message that carries an alarm,
//! its strip and the patient's position. `docs/formats/ecgaware.md` describes the document.
//!
//! [`read()`] and [`write()`] are for messages, which are held in memory. A file of any length goes
//! through [`Recording`](crate::Recording), and [`to_recording`] joins messages into one.
//!
//! ```
//! use sinode_ecg::{Alarm, Cause, Rhythm, RiskGroup, Strip};
//! use sinode_formats::ecgaware::{self, Channel, Record, Study};
//!
//! let alarm = Alarm {
//!     cause: Cause::Episode { episode_id: 1, rhythm: Rhythm::Asystole },
//!     risk_group: RiskGroup::Critical,
//!     onset_s: 62.0,
//!     raised_s: 66.0,
//!     evidence: "no beat for 4.0 s".into(),
//! };
//! let strip = Strip { start_s: 56.0, rate_hz: 130.0, microvolts: vec![0.0; 1300] };
//!
//! let mut record = Record::default();
//! record.session.started_at = Some("2026-03-01T09:00:00Z".parse()?);
//! record.session.alarm.raised = true;
//! record.session.alarm.times.push("2026-03-01T09:01:06Z".parse()?);
//! record.channels.push(Channel::new("ECG", strip, Vec::new()));
//! record.report.diagnoses.push((&alarm).into());
//! let study = Study::of_record("alarm-1", record);
//!
//! let xml = ecgaware::write(&study);
//! assert_eq!(ecgaware::read(xml.as_bytes())?.study, study);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diagnosis;
mod export;
mod import;
mod message;
mod model;
mod patient;
mod protocol;
mod purpose;
mod read;
mod stamp;
#[cfg(test)]
mod tests;
mod write;

pub use diagnosis::Diagnosis;
pub(crate) use export::TARGET;
pub(crate) use import::open;
pub use import::to_recording;
pub use message::{Reading, read};
pub use model::{Channel, Record, Report, Session, SessionAlarm, Study};
pub use purpose::Purpose;
pub use write::write;

use crate::xml::XmlError;

// The limits of a message, which are tighter than a file's.
const MAX_BYTES: usize = 64 << 20;
const MAX_DEPTH: usize = 32;
/// Elements and attributes together.
const MAX_NODES: usize = 1_000_000;
/// Over all channels, missing ones included, since a short document can declare a long gap.
const MAX_SAMPLES: usize = 16_000_000;
pub(crate) const TOO_LONG: &str = "the study has more than 16 million samples";

/// Why a document is not an ecgAware study. It never quotes the document, since errors are logged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It is not well-formed XML.
    #[error("the XML is not well-formed at line {line}: {reason}")]
    Malformed {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        reason: &'static str,
    },
    /// Its bytes are not text in the encoding that it declares.
    #[error("the document is not text in the encoding that it declares; save it as UTF-8")]
    Encoding,
    /// It is XML of another kind.
    #[error("the root element is not ECGStudy, so this is not an ecgAware document")]
    NotAStudy,
    /// It is past a limit.
    #[error("the document has more than {limit} {what}, which is the most that can be read")]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// The most that is read.
        limit: usize,
    },
}

impl From<XmlError> for ReadError {
    fn from(error: XmlError) -> Self {
        match error {
            XmlError::Malformed { line, reason } => Self::Malformed { line, reason },
            XmlError::TooLarge { what, limit } => Self::TooLarge {
                what,
                limit: usize::try_from(limit).unwrap_or(usize::MAX),
            },
            // A message is read from memory, where only decoding can fail.
            XmlError::Encoding | XmlError::Io(_) => Self::Encoding,
        }
    }
}
