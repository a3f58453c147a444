//! What the center is told of an alarm, as an ecgAware study.

use jiff::Timestamp;
use sinode_ecg::{Alarm, Beat, Device, Episode, Rhythm, Span, Strip};
use sinode_formats::ecgaware::{self, Channel, Diagnosis, Record, Study};
use sinode_store::RaisedAlarm;

use crate::Config;

const AUTHOR: &str = concat!("Sinode ", env!("CARGO_PKG_VERSION"));
/// A strip shows this much before the onset, and after the end if that has been received.
const CONTEXT_S: f64 = 10.0;
/// It ends this long after the onset at the latest, so that it goes quickly over a poor network.
const LONGEST_S: f64 = 60.0;

/// An alarm and all that was known when it was raised.
pub(crate) struct Message {
    pub raised: RaisedAlarm,
    /// The end of its episode, if that is over.
    pub ended_s: Option<f64>,
    pub follow_up_of: Option<String>,
    pub repeats: usize,
    /// The wall time of stream time 0.
    pub origin: Option<Timestamp>,
    pub device: Device,
    pub strip: Option<Strip>,
    pub beats: Vec<Beat>,
    pub heart_rate_bpm: Option<f64>,
    /// The other episodes that were going on.
    pub other_episodes: Vec<Episode>,
}

/// What the strip of an alarm shows, given how far its episode is known to last.
pub(crate) fn strip_span(alarm: &Alarm, episode_end_s: f64) -> Span {
    let end_s = f64::min(episode_end_s + CONTEXT_S, alarm.onset_s + LONGEST_S);
    Span {
        start_s: alarm.onset_s - CONTEXT_S,
        end_s: end_s.min(alarm.raised_s),
    }
}

impl Message {
    pub fn write(self, config: &Config) -> String {
        let raised = self.raised;
        let mut record = Record::default();
        record.device = self.device;
        record.session.location = raised.position;
        record.session.started_at = self.origin;
        record.session.alarm.raised = true;
        record.session.alarm.times.push(raised.raised_at);
        record.session.alarm.follow_up_of = self.follow_up_of;
        record.session.alarm.repeats = self.repeats.try_into().unwrap_or(u32::MAX);
        record.channels.extend(self.strip.map(|strip| {
            let mut channel = Channel::new("ECG", strip, self.beats);
            channel.annotator = Some(AUTHOR.into());
            channel
        }));

        let mut cause = Diagnosis::from(&raised.alarm);
        cause.end_s = self.ended_s;
        let others = self.other_episodes.iter();
        let others = others.filter(|episode| episode.rhythm != Rhythm::Normal);
        record.report.author = Some(AUTHOR.into());
        record.report.heart_rate_bpm = self.heart_rate_bpm;
        record.report.diagnoses.push(cause);
        record.report.diagnoses.extend(others.map(Diagnosis::from));

        let mut study = Study::of_record(raised.id, record);
        study.utc_offset = Some(config.time_zone.to_offset(raised.raised_at));
        study.patient = config.patient.clone();
        ecgaware::write(&study)
    }
}
