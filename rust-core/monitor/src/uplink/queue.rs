//! Which message goes next, and how long to wait after a failure. It has no I/O and no clock.
//!
//! Messages go in rounds, the most urgent first. A failure ends the round, so that the most urgent is
//! still first when the center comes back, unless the trouble may lie with that one message.

use std::{sync::Arc, time::Duration};

use sinode_ecg::RiskGroup;
use sinode_store::Queued;

use crate::{Outcome, SendError, Undelivered};

const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// A message that has reached the other side and failed this often no longer holds up the rest.
const SUSPECT_AFTER: u32 = 3;

/// A message that waits.
pub(crate) struct Pending {
    pub(super) id: String,
    pub(super) risk_group: RiskGroup,
    /// Held for the first attempt, and for all of them if the outbox may not have it.
    pub(super) body: Option<Arc<[u8]>>,
    is_stored: bool,
    tried_this_round: bool,
    failures: u32,
    last_error: Option<SendError>,
}

impl Pending {
    /// The message of an alarm that has just been raised.
    pub fn fresh(id: String, risk_group: RiskGroup, body: Arc<[u8]>, is_stored: bool) -> Self {
        Self {
            body: Some(body),
            is_stored,
            ..Self::stored(id, risk_group)
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.last_error.is_some()
    }

    fn stored(id: String, risk_group: RiskGroup) -> Self {
        Self {
            id,
            risk_group,
            body: None,
            is_stored: true,
            tried_this_round: false,
            failures: 0,
            last_error: None,
        }
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// In order of urgency, and then of age.
    pending: Vec<Pending>,
    failed_rounds: u32,
    round_ended: bool,
    delivered: usize,
}

impl Queue {
    pub fn new(queued: Vec<Queued>) -> Self {
        let stored = |queued: Queued| Pending::stored(queued.id, queued.risk_group);
        Self {
            pending: queued.into_iter().map(stored).collect(),
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    /// A new alarm does not wait out the back-off of those before it.
    pub fn add(&mut self, message: Pending) {
        let place = (self.pending).partition_point(|other| other.risk_group <= message.risk_group);
        self.pending.insert(place, message);
        self.hurry();
    }

    /// The message to post now; `None` when the round is over.
    pub fn next(&self) -> Option<&Pending> {
        let mut untried = self.pending.iter().filter(|one| !one.tried_this_round);
        untried.next().filter(|_| !self.round_ended)
    }

    pub fn delivered(&mut self, id: &str) {
        self.pending.retain(|message| message.id != id);
        self.delivered += 1;
    }

    /// Returns whether the reason is another than last time.
    pub fn failed(&mut self, id: &str, error: &SendError) -> bool {
        let Some(message) = self.pending.iter_mut().find(|message| message.id == id) else {
            return false;
        };
        message.tried_this_round = true;
        message.body.take_if(|_| message.is_stored);
        let is_its_own = match error {
            SendError::Unreachable { .. } => false,
            SendError::Store(_)
            | SendError::Refused {
                status: 400 | 409 | 413 | 422,
            } => true,
            _ => {
                message.failures = message.failures.saturating_add(1);
                message.failures >= SUSPECT_AFTER
            }
        };
        let is_news = message.last_error.replace(error.clone()).as_ref() != Some(error);
        // One that arrived during the attempt and outranks it is still tried at once.
        let risk_group = message.risk_group;
        let is_outranked = self.next().is_some_and(|next| next.risk_group < risk_group);
        self.round_ended = !is_its_own && !is_outranked;
        is_news
    }

    /// How long to wait before the next round.
    pub fn back_off(&self) -> Duration {
        (FIRST_WAIT * (1 << self.failed_rounds.min(16))).min(LONGEST_WAIT)
    }

    pub fn next_round(&mut self) {
        self.failed_rounds = self.failed_rounds.saturating_add(1);
        self.round_ended = false;
        for message in &mut self.pending {
            message.tried_this_round = false;
        }
    }

    /// Starts a round now, and the back-off afresh.
    pub fn hurry(&mut self) {
        self.next_round();
        self.failed_rounds = 0;
    }

    /// A message that was never tried was held up by the trouble of one before it.
    pub fn into_outcome(self) -> Outcome {
        let mut reason = None;
        let left = self.pending.into_iter().map(|message| {
            reason = message.last_error.or(reason.take());
            Undelivered {
                id: message.id,
                risk_group: message.risk_group,
                reason: reason.clone(),
            }
        });
        Outcome {
            left: left.collect(),
            delivered: self.delivered,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wait_doubles_up_to_half_a_minute_and_a_new_alarm_ends_it() {
        let message = |id: &str| Pending::stored(id.into(), RiskGroup::Critical);
        let mut queue = Queue::default();
        queue.add(message("a"));
        let waits_s = [(); 40].map(|()| {
            let wait = queue.back_off();
            queue.next_round();
            wait.as_secs_f64()
        });
        assert_eq!(waits_s[..7], [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0]);
        assert_eq!(waits_s[39], 30.0);

        queue.failed("a", &SendError::NoAnswer);
        assert!(queue.next().is_none());
        queue.add(message("b"));
        assert!(queue.next().is_some());
        assert_eq!(queue.back_off(), FIRST_WAIT);
    }
}
