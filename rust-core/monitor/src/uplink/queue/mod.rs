//! Which message goes next, and how long to wait after a failure. It has no I/O and no clock.
//!
//! Messages go in rounds, the most urgent first. A failure ends the round, so that the most urgent is
//! still first when the center comes back, unless the trouble may lie with that one message.

mod pending;
#[cfg(test)]
mod tests;

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

pub(crate) use pending::Pending;
use sinode_store::Priority;

use super::client::Failure;
use crate::{Outcome, SendError, Undelivered};

const FIRST_WAIT: Duration = Duration::from_millis(500);
/// The longest back-off while someone is waiting for the end.
const LONGEST_LAST_WAIT: Duration = Duration::from_secs(2);
/// Stored alarms are held in memory too, up to this, in case the database fails before they go.
const MOST_HELD_BYTES: usize = 2 << 20;
/// Ten minutes of streaming that the database could not take.
const MOST_UNSTORED_SIGNAL: usize = 20;
/// The outbox may list a message for a moment after its delivery, so this many are remembered.
const MOST_REMEMBERED: usize = 256;

pub(super) struct Queue {
    /// In order of urgency, and then of age.
    pending: Vec<Pending>,
    failed_rounds: u32,
    round_ended: bool,
    next_round_at: Option<Instant>,
    /// The end of a Retry-After that was meant for all messages.
    held_until: Option<Instant>,
    is_finishing: bool,
    jitter: fastrand::Rng,
    lately_delivered: VecDeque<String>,
    delivered: usize,
    delivered_alarms: usize,
}

/// What a failure shows.
#[derive(Default)]
pub(super) struct Verdict {
    /// The reason is another than last time.
    pub is_news: bool,
    /// It says nothing about the center or the network.
    pub fails_alone: bool,
}

impl Queue {
    pub fn new(jitter: fastrand::Rng) -> Self {
        Self {
            pending: Vec::new(),
            failed_rounds: 0,
            round_ended: false,
            next_round_at: None,
            held_until: None,
            is_finishing: false,
            jitter,
            lately_delivered: VecDeque::new(),
            delivered: 0,
            delivered_alarms: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn has_failed(&self, id: &str) -> bool {
        self.find(id).is_some_and(|one| one.last_error.is_some())
    }

    pub fn priority(&self, id: &str) -> Option<Priority> {
        self.find(id).map(|one| one.priority)
    }

    pub fn body(&self, id: &str) -> Option<&[u8]> {
        self.find(id)?.body.as_deref()
    }

    /// Why the most urgent message that has failed did so.
    pub fn stuck(&self) -> Option<&SendError> {
        self.pending.iter().find_map(|one| one.last_error.as_ref())
    }

    /// A new alarm or answer does not wait out the back-off, nor behind messages that keep failing.
    pub fn add(&mut self, mut message: Pending, now: Instant) {
        if self.find(&message.id).is_some() || self.lately_delivered.contains(&message.id) {
            return;
        }
        if !message.is_urgent() {
            message.hold(now, self.held_until.map_or(Duration::ZERO, |at| at - now));
        }
        if message.priority != Priority::Signal {
            (self.failed_rounds, self.round_ended) = (0, false);
            self.next_round_at = self.next_round_at.map(|at| at.min(now + FIRST_WAIT));
            for other in &mut self.pending {
                other.tried_this_round &= other.is_suspect();
            }
        }
        let place = (self.pending).partition_point(|other| other.priority <= message.priority);
        self.pending.insert(place, message);
        self.hold_bodies(|_| None);

        let is_spare = |one: &Pending| one.priority == Priority::Signal && !one.is_stored;
        if self.pending.iter().filter(|one| is_spare(one)).count() > MOST_UNSTORED_SIGNAL
            && let Some(oldest) = self.pending.iter().position(is_spare)
        {
            self.pending.remove(oldest);
        }
    }

    /// Keeps the most urgent bodies in memory, with the help of `read`, and lets go of the others.
    pub fn hold_bodies(&mut self, mut read: impl FnMut(&str) -> Option<Vec<u8>>) {
        let mut held = 0;
        for message in self.pending.iter_mut().filter(|one| one.is_stored) {
            if held >= MOST_HELD_BYTES || message.priority == Priority::Signal {
                message.body = None;
            } else if message.body.is_none() {
                message.body = read(&message.id).map(Into::into);
            }
            held += message.body.as_ref().map_or(0, |body| body.len());
        }
    }

    /// Starts the next round if it is due. It waits for an attempt in flight, unless it would
    /// bring an urgent alarm that has done nothing wrong.
    pub fn advance(&mut self, now: Instant, is_busy: bool) {
        let may_cut_in =
            |one: &Pending| one.tried_this_round && one.is_urgent() && !one.is_suspect();
        if self.next_round_at.is_some_and(|at| at <= now)
            && (!is_busy || self.pending.iter().any(may_cut_in))
        {
            self.failed_rounds = self.failed_rounds.saturating_add(1);
            self.start_round();
        }
    }

    /// The message to post now.
    pub fn next(&self, now: Instant) -> Option<&Pending> {
        self.due(now).next()
    }

    /// Whether an attempt at a message of this priority should give way.
    pub fn outranks(&self, priority: Priority, now: Instant) -> bool {
        (self.due(now)).any(|one| one.priority < priority && !one.is_suspect())
    }

    /// When something may next become due.
    pub fn wake_at(&self, now: Instant) -> Option<Instant> {
        let holds = self.pending.iter().filter_map(|one| one.not_before);
        holds.chain(self.next_round_at).filter(|&at| at > now).min()
    }

    pub fn delivered(&mut self, id: &str) {
        self.lately_delivered.truncate(MOST_REMEMBERED - 1);
        self.lately_delivered.push_front(id.into());
        self.delivered += 1;
        self.delivered_alarms += usize::from(self.priority(id) != Some(Priority::Signal));
        self.remove(id);
    }

    pub fn remove(&mut self, id: &str) {
        self.pending.retain(|message| message.id != id);
        if self.stuck().is_none() {
            self.hurry();
        }
    }

    pub fn failed(&mut self, id: &str, failure: &Failure, now: Instant) -> Verdict {
        let error = &failure.error;
        let Some(message) = self.pending.iter_mut().find(|message| message.id == id) else {
            return Verdict::default();
        };
        message.tried_this_round = true;
        let is_signal = message.priority == Priority::Signal;
        let mut verdict = Verdict {
            is_news: message.last_error.replace(error.clone()).as_ref() != Some(error),
            fails_alone: false,
        };
        let mut round_goes_on = false;
        if error.has_connected() {
            message.failures = message.failures.saturating_add(1);
            let before = message.failed_after.replace(self.delivered);
            message.fails_alone = error.is_about_message()
                || before.is_some_and(|before| before < self.delivered)
                || message.fails_alone && !verdict.is_news;
            verdict.fails_alone = message.fails_alone;
            // A refusal of the device costs little, and might spare the next alarm.
            let is_refusal = matches!(error, SendError::Unauthorised { .. }) && !is_signal;
            round_goes_on = message.is_suspect() || is_refusal;
        }
        let priority = message.priority;
        match failure.retry_after {
            Some(asked) if round_goes_on => message.hold(now, asked),
            Some(asked) => {
                self.held_until = now.checked_add(asked);
                // An urgent alarm that has arrived during the attempt has its first try.
                let is_new = |one: &Pending| {
                    one.is_urgent() && one.priority < priority && one.last_error.is_none()
                };
                let others = self.pending.iter_mut().filter(|one| !is_new(one));
                others.for_each(|one| one.hold(now, asked));
            }
            None => {}
        }
        // One that arrived during the attempt and outranks it is still tried at once.
        self.round_ended = !round_goes_on && !self.outranks(priority, now);
        // Streaming and uploads, however many fail, never put off an alarm's next try.
        if !is_signal || self.next_round_at.is_none() {
            self.next_round_at = Some(now + self.back_off());
        }
        verdict
    }

    /// Starts a round now, and the back-off afresh. A Retry-After still holds.
    pub fn hurry(&mut self) {
        self.failed_rounds = 0;
        self.start_round();
    }

    /// Hurries, and keeps the waits short from now on.
    pub fn finish(&mut self) {
        self.is_finishing = true;
        self.hurry();
    }

    /// A message that was never tried was held up by the trouble of one before it.
    pub fn outcome(&self) -> Outcome {
        let mut reason = None;
        let left = self.pending.iter().map(|message| {
            reason = message.last_error.as_ref().or(reason);
            Undelivered {
                id: message.id.clone(),
                priority: message.priority,
                reason: reason.cloned(),
            }
        });
        Outcome {
            left: left.collect(),
            delivered: self.delivered_alarms,
        }
    }

    fn find(&self, id: &str) -> Option<&Pending> {
        self.pending.iter().find(|message| message.id == id)
    }

    fn due(&self, now: Instant) -> impl Iterator<Item = &Pending> {
        let is_due = move |one: &&Pending| !one.tried_this_round && !one.is_held(now);
        (self.pending.iter().filter(is_due)).take_while(|_| !self.round_ended)
    }

    /// From half of a doubling wait to all of it, so that phones do not return all at once.
    fn back_off(&mut self) -> Duration {
        let longest = match self.pending.first() {
            Some(most_urgent) if !self.is_finishing => most_urgent.longest_back_off(),
            _ => LONGEST_LAST_WAIT,
        };
        let wait = (FIRST_WAIT * (1 << self.failed_rounds.min(16))).min(longest);
        wait.mul_f64(1.0 - self.jitter.f64() / 2.0)
    }

    fn start_round(&mut self) {
        (self.round_ended, self.next_round_at) = (false, None);
        for message in &mut self.pending {
            message.tried_this_round = false;
        }
    }
}
