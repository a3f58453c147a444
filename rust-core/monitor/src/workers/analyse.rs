//! Analysis: runs the analyser and the alarm policy, and warns the patient before anything else.

use std::{collections::BTreeMap, mem, time::Duration, time::Instant};

use crossbeam_channel::{Receiver, Sender};
use jiff::Timestamp;
use sinode_analysis::{Analyser, Cycle, SettingsError};
use sinode_ecg::{Device, Episode, Rhythm, Strip};
use sinode_store::{CycleRecord, RaisedAlarm};
use uuid::Uuid;

use super::{Barrier, Shared, alarms::Job, lock, storage::Storage};
use crate::{
    AlarmPolicy, Event, Fault,
    message::{self, Message},
    policy::Decision,
    recent::Recent,
};

pub(super) enum Acquired {
    Packet(Packet),
    Device(Device),
    Barrier(Barrier),
}

pub(super) struct Packet {
    /// How much signal is missing just before it.
    pub gap_s: f64,
    pub strip: Strip,
    pub arrived_at: Timestamp,
}

struct Analysis<'a> {
    shared: &'a Shared,
    alarms: Sender<Job>,
    storage: Storage,
    /// It is made for the rate of the first packet.
    analyser: Option<Analyser>,
    rate_hz: f64,
    cannot_analyse: bool,
    policy: AlarmPolicy,
    recent: Recent,
    ongoing: BTreeMap<u64, Episode>,
    /// The id of each rhythm's latest alarm that was no follow-up.
    first_alarms: BTreeMap<Rhythm, String>,
    device: Device,
    /// The wall time of stream time 0, known from the first packet on.
    origin: Option<Timestamp>,
    now: Timestamp,
    received_s: f64,
    unstored: CycleRecord,
}

/// Returns how much signal was received.
pub(super) fn run(
    shared: &Shared,
    queue: &Receiver<Acquired>,
    alarms: Sender<Job>,
    storage: Storage,
) -> f64 {
    let mut analysis = Analysis {
        shared,
        alarms,
        storage,
        analyser: None,
        rate_hz: 0.0,
        cannot_analyse: false,
        policy: AlarmPolicy::new(),
        recent: Recent::default(),
        ongoing: BTreeMap::new(),
        first_alarms: BTreeMap::new(),
        device: Device::default(),
        origin: None,
        now: shared.config.started_at,
        received_s: 0.0,
        unstored: CycleRecord::default(),
    };
    for acquired in queue {
        match acquired {
            Acquired::Packet(packet) => analysis.take(packet),
            Acquired::Device(device) => {
                analysis.unstored.device = Some(device.clone());
                analysis.device = device;
            }
            Acquired::Barrier(barrier) => drop(analysis.alarms.send(Job::Barrier(barrier))),
        }
    }
    if let Some(analyser) = analysis.analyser.take() {
        analysis.report(analyser.finish(), true);
    }
    analysis.unstored.end_s = analysis.received_s;
    analysis.storage.record(analysis.unstored);
    analysis.storage.finish_session();
    analysis.received_s
}

impl Analysis<'_> {
    fn take(&mut self, packet: Packet) {
        self.now = packet.arrived_at;
        self.received_s = packet.strip.end_s();
        if self.origin.is_none() {
            let received = Duration::try_from_secs_f64(self.received_s).unwrap_or_default();
            self.origin = Some(self.now.checked_sub(received).unwrap_or(self.now));
            self.unstored.started_at = self.origin;
        }
        let cycles = self.analyse(&packet).unwrap_or_else(|error| {
            if !mem::replace(&mut self.cannot_analyse, true) {
                self.shared.lose(Fault::Analysis(error));
            }
            Vec::new()
        });
        self.recent.add_signal(packet.strip.clone());
        self.unstored.signal.push(packet.strip);
        let is_due = !cycles.is_empty() || self.cannot_analyse;
        for cycle in cycles {
            self.report(cycle, false);
        }
        // The many cycles of a long gap make one record.
        if is_due {
            self.storage.record(mem::take(&mut self.unstored));
        }
    }

    fn analyse(&mut self, packet: &Packet) -> Result<Vec<Cycle>, SettingsError> {
        let rate_hz = packet.strip.rate_hz;
        let analyser = match &mut self.analyser {
            Some(analyser) if rate_hz == self.rate_hz => analyser,
            Some(analyser) => analyser.set_rate(rate_hz).map(|()| analyser)?,
            none => none.insert(Analyser::new(rate_hz, &self.shared.config.settings)?),
        };
        self.rate_hz = rate_hz;
        let mut cycles = Vec::new();
        if packet.gap_s > 0.0 {
            cycles = analyser.skip(packet.gap_s);
        }
        cycles.extend(analyser.push(&packet.strip.microvolts));
        Ok(cycles)
    }

    fn report(&mut self, cycle: Cycle, is_last: bool) {
        self.recent.add_beats(&cycle.beats);
        for episode in &cycle.episodes {
            match episode.ongoing {
                true => self.ongoing.insert(episode.id, episode.clone()),
                false => self.ongoing.remove(&episode.id),
            };
        }
        for decision in self.policy.decide(&cycle, is_last) {
            self.raise(decision, cycle.heart_rate_bpm);
        }
        self.recent.forget_old(cycle.end_s);

        let record = &mut self.unstored;
        record.end_s = cycle.end_s;
        record.beats.extend(&cycle.beats);
        record.episodes.extend(cycle.episodes.iter().cloned());
        record.unreadable.extend(&cycle.unreadable);
        record.heart_rate_bpm = cycle.heart_rate_bpm;
        self.shared.screen.tell(Event::Cycle(cycle));
    }

    fn raise(&mut self, decision: Decision, heart_rate_bpm: Option<f64>) {
        let (id, alarm) = (Uuid::new_v4().to_string(), decision.alarm);
        let mut raised = RaisedAlarm::new(id, self.shared.session, alarm.clone(), self.now);
        raised.follow_up = decision.follow_up;
        raised.position = *lock(&self.shared.position);
        self.shared.screen.tell(Event::Alarm(raised.clone()));

        if !decision.follow_up {
            self.first_alarms.insert(alarm.rhythm, raised.id.clone());
        }
        let first_alarm = self.first_alarms.get(&alarm.rhythm);
        let span = message::strip_span(&alarm, decision.end_s);
        let others = self.ongoing.values();
        let others = others.filter(|episode| episode.id != alarm.episode_id);
        let message = Message {
            raised,
            ended_s: (!self.ongoing.contains_key(&alarm.episode_id)).then_some(decision.end_s),
            follow_up_of: first_alarm.filter(|_| decision.follow_up).cloned(),
            repeats: decision.repeats,
            origin: self.origin,
            device: self.device.clone(),
            strip: self.recent.strip(span),
            beats: self.recent.beats(span),
            heart_rate_bpm,
            other_episodes: others.cloned().collect(),
        };
        let _ = self
            .alarms
            .send(Job::Send(Box::new(message), Instant::now()));
    }
}
