//! A message that waits, and how long one of its urgency may be made to.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use sinode_store::Priority;

use crate::SendError;

/// A message that has reached the other side and failed this often no longer holds up the rest.
const SUSPECT_AFTER: u32 = 3;
/// No back-off and no Retry-After holds an urgent alarm for longer.
const LONGEST_URGENT_WAIT: Duration = Duration::from_secs(30);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(300);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);

pub(crate) struct Pending {
    pub id: String,
    pub priority: Priority,
    /// Held while there is room, and always if the outbox may not have it.
    pub(super) body: Option<Arc<[u8]>>,
    pub(super) is_stored: bool,
    pub(super) tried_this_round: bool,
    /// The end of a Retry-After.
    pub(super) not_before: Option<Instant>,
    /// How often it has failed on a connection that opened.
    pub(super) failures: u32,
    /// How many messages had been delivered when it last failed.
    pub(super) failed_after: Option<usize>,
    /// It failed both before and after another was delivered, or was refused for what it holds.
    pub(super) fails_alone: bool,
    pub(super) last_error: Option<SendError>,
}

impl Pending {
    /// A message that has just been written.
    pub fn fresh(id: String, priority: Priority, body: Arc<[u8]>, is_stored: bool) -> Self {
        Self {
            body: Some(body),
            is_stored,
            ..Self::stored(id, priority)
        }
    }

    /// One whose body is in the outbox.
    pub fn stored(id: String, priority: Priority) -> Self {
        Self {
            id,
            priority,
            body: None,
            is_stored: true,
            tried_this_round: false,
            not_before: None,
            failures: 0,
            failed_after: None,
            fails_alone: false,
            last_error: None,
        }
    }

    pub(super) fn is_urgent(&self) -> bool {
        matches!(self.priority, Priority::Alarm(group) if group.number() <= 2)
    }

    /// Whether the trouble may lie with this message, and not with the center or the network.
    pub(super) fn is_suspect(&self) -> bool {
        self.fails_alone || self.failures >= SUSPECT_AFTER
    }

    pub(super) fn is_held(&self, now: Instant) -> bool {
        self.not_before.is_some_and(|at| at > now)
    }

    pub(super) fn longest_back_off(&self) -> Duration {
        match self.is_urgent() {
            true => LONGEST_URGENT_WAIT,
            false => LONGEST_BACK_OFF,
        }
    }

    /// Obeys a Retry-After, as far as its urgency allows.
    pub(super) fn hold(&mut self, now: Instant, asked: Duration) {
        let longest = match self.is_urgent() {
            true => LONGEST_URGENT_WAIT,
            false => LONGEST_RETRY_AFTER,
        };
        // A running hold is not renewed, or other messages' failures could prolong it without end.
        if !self.is_held(now) {
            self.not_before = Some(now + asked.min(longest));
        }
    }
}
