//! What the center is told, as an ecgAware study: an alarm, news of one, or streamed signal.

use jiff::Timestamp;
use sinode_ecg::{Alarm, Answer, Beat, Context, Device, Episode, Position, RiskGroup, Strip};
use sinode_formats::ecgaware::{self, Channel, Diagnosis, Purpose, Record, Study};
use sinode_store::{Priority, RaisedAlarm};

use crate::Config;

const AUTHOR: &str = concat!("Sinode ", env!("CARGO_PKG_VERSION"));

/// A message and all that was known when it was made.
pub(crate) struct Message {
    pub id: String,
    pub subject: Subject,
    pub at: Timestamp,
    /// The end of its alarm's cause, if that is over.
    pub ended_s: Option<f64>,
    /// The wall time of stream time 0.
    pub origin: Option<Timestamp>,
    pub position: Option<Position>,
    pub context: Context,
    pub device: Device,
    pub strip: Option<Strip>,
    pub beats: Vec<Beat>,
    pub heart_rate_bpm: Option<f64>,
    /// The other episodes that were going on.
    pub other_episodes: Vec<Episode>,
}

#[expect(clippy::large_enum_variant, reason = "a whole message is boxed")]
pub(crate) enum Subject {
    Alarm {
        raised: RaisedAlarm,
        follow_up_of: Option<String>,
        repeats: usize,
    },
    /// The rest of an alarm's signal, its answer or its clearing.
    News {
        purpose: Purpose,
        alarm_id: String,
        alarm: Option<Alarm>,
    },
    Stream,
}

impl Message {
    pub fn priority(&self) -> Priority {
        match &self.subject {
            Subject::Alarm { raised, .. } => Priority::Alarm(raised.alarm.risk_group),
            Subject::News {
                purpose: Purpose::Answer(Answer::NeedHelp),
                ..
            } => Priority::Alarm(RiskGroup::Critical),
            Subject::News { .. } => Priority::FollowUp,
            Subject::Stream => Priority::Signal,
        }
    }

    /// Leaves only what it is, and when and where, for when the whole could not be written.
    pub fn strip_bare(&mut self) {
        (self.strip, self.origin, self.heart_rate_bpm) = (None, None, None);
        (self.context, self.device) = Default::default();
        self.other_episodes.clear();
    }

    pub fn write(&self, config: &Config) -> String {
        let (id, mut record) = (self.id.as_str(), self.record());
        let mut study = match &self.subject {
            Subject::Alarm {
                follow_up_of,
                repeats,
                ..
            } => {
                record.session.alarm.raised = true;
                record.session.alarm.times.push(self.at);
                record.session.alarm.follow_up_of.clone_from(follow_up_of);
                record.session.alarm.repeats = u32::try_from(*repeats).unwrap_or(u32::MAX);
                Study::of_record(id, record)
            }
            Subject::News {
                purpose, alarm_id, ..
            } => Study::about_alarm(id, *purpose, alarm_id, self.at, record),
            Subject::Stream => Study::with_purpose(id, Purpose::Stream, record),
        };
        study.utc_offset = Some(config.time_zone.to_offset(self.at));
        study.patient = config.patient.clone();
        ecgaware::write(&study)
    }

    fn record(&self) -> Record {
        let mut record = Record::default();
        record.device = self.device.clone();
        record.session.location = self.position;
        record.session.started_at = self.origin;
        record.session.set_context(self.context.clone());
        record.channels.extend(self.strip.clone().map(|strip| {
            let mut channel = Channel::new("ECG", strip, self.beats.clone());
            channel.annotator = Some(AUTHOR.into());
            channel
        }));
        let report = &mut record.report;
        report.author = Some(AUTHOR.into());
        report.heart_rate_bpm = self.heart_rate_bpm;
        report.diagnoses.extend(self.subject.alarm().map(|alarm| {
            let mut cause = Diagnosis::from(alarm);
            cause.end_s = self.ended_s;
            cause
        }));
        (report.diagnoses).extend(self.other_episodes.iter().map(Diagnosis::from));
        record
    }
}

impl Subject {
    pub fn alarm(&self) -> Option<&Alarm> {
        match self {
            Self::Alarm { raised, .. } => Some(&raised.alarm),
            Self::News { alarm, .. } => alarm.as_ref(),
            Self::Stream => None,
        }
    }
}
