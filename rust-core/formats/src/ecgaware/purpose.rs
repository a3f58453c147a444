//! Why a study that is no new alarm was sent.

use jiff::Timestamp;
use sinode_ecg::Answer;

use super::{Record, Study};

/// What a study is for, if it is not an alarm or a repeat of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// The rest of an alarm's signal.
    Rest,
    /// The patient's answer to an alarm.
    Answer(Answer),
    /// The fault behind a technical alarm is over.
    Cleared,
    /// The latest signal, which the center asked for.
    Stream,
    /// Older signal, sent for keeping.
    Upload,
}

impl Purpose {
    pub(super) const ALL: [Self; 6] = [
        Self::Rest,
        Self::Answer(Answer::Fine),
        Self::Answer(Answer::NeedHelp),
        Self::Cleared,
        Self::Stream,
        Self::Upload,
    ];

    /// The value of the `purpose` attribute, and the words for a reader that does not know it.
    pub(super) fn row(self) -> (&'static str, &'static str) {
        match self {
            Self::Rest => ("rest", "The rest of an earlier alarm's signal."),
            Self::Answer(Answer::Fine) => ("answerFine", "The patient answers: I am fine."),
            Self::Answer(Answer::NeedHelp) => {
                ("answerNeedHelp", "The patient answers: I need help.")
            }
            Self::Cleared => ("cleared", "The fault of an earlier alarm is over."),
            Self::Stream => ("stream", "Live signal, as asked for."),
            Self::Upload => ("upload", "Older signal, sent for keeping."),
        }
    }
}

impl Study {
    /// A study of one record that raises no new alarm. Only "I need help" is flagged as an alarm,
    /// so that no center can overlook it.
    pub fn with_purpose(id: impl Into<String>, purpose: Purpose, mut record: Record) -> Self {
        record.session.alarm.raised = purpose == Purpose::Answer(Answer::NeedHelp);
        Self {
            purpose: Some(purpose),
            comments: Some(purpose.row().1.to_owned()),
            ..Self::of_record(id, record)
        }
    }

    /// The same, about the first alarm `alarm_id`: its rest, answer or clearing, which came `at`.
    pub fn about_alarm(
        id: impl Into<String>,
        purpose: Purpose,
        alarm_id: impl Into<String>,
        at: Timestamp,
        mut record: Record,
    ) -> Self {
        record.session.alarm.follow_up_of = Some(alarm_id.into());
        record.session.alarm.times = vec![at];
        Self::with_purpose(id, purpose, record)
    }
}
