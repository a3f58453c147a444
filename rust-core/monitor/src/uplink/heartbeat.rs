//! When a heartbeat goes, and whether the replies ask for streaming. It has no I/O and no clock.

use std::{
    mem,
    time::{Duration, Instant},
};

/// A replay makes a minute's heartbeat many times a second; only the latest goes, and no more often.
const LEAST_GAP: Duration = Duration::from_secs(1);
/// Streaming ends after this many heartbeats without a reply, or an outage would fill the outbox.
const MOST_MISSED: u32 = 3;

#[derive(Default)]
pub(super) struct Heartbeats {
    latest: Option<String>,
    is_waiting: bool,
    not_before: Option<Instant>,
    missed: u32,
    streaming: bool,
}

impl Heartbeats {
    pub fn set(&mut self, state: &serde_json::Value) {
        self.latest = Some(state.to_string());
        self.is_waiting = true;
    }

    /// Sends the latest again, to learn whether the center can be reached now.
    pub fn repeat(&mut self) {
        self.is_waiting = self.latest.is_some();
    }

    /// The last of a session does not wait for its turn.
    pub fn hurry(&mut self) {
        self.not_before = None;
    }

    /// When the one that waits may go.
    pub fn due(&self, now: Instant) -> Option<Instant> {
        self.is_waiting.then(|| self.not_before.unwrap_or(now))
    }

    pub fn take(&mut self, now: Instant) -> Option<String> {
        self.due(now).filter(|&due| due <= now)?;
        self.is_waiting = false;
        self.not_before = Some(now + LEAST_GAP);
        self.latest.clone()
    }

    /// Takes what a reply asked, or `None` for no reply. Gives the new state of streaming, if any.
    pub fn answered(&mut self, streaming: Option<bool>) -> Option<bool> {
        self.missed = streaming.map_or(self.missed.saturating_add(1), |_| 0);
        let streaming = streaming.unwrap_or(self.streaming && self.missed < MOST_MISSED);
        (mem::replace(&mut self.streaming, streaming) != streaming).then_some(streaming)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn of_a_burst_only_the_latest_goes_a_second_later() {
        let (mut heartbeats, now) = (Heartbeats::default(), Instant::now());
        let sent = (0..100).filter_map(|number| {
            heartbeats.set(&json!(number));
            heartbeats.take(now)
        });
        assert_eq!(sent.collect::<Vec<_>>(), ["0"]);
        assert_eq!(heartbeats.take(now + LEAST_GAP).unwrap(), "99");
        assert_eq!(heartbeats.due(now), None);
    }

    #[test]
    fn streaming_follows_the_replies_and_ends_when_they_do() {
        let mut heartbeats = Heartbeats::default();
        let (on, off) = (Some(true), Some(false));
        let replies = [off, on, on, off, on, None, None, None, None];
        let changes = replies.map(|reply| heartbeats.answered(reply));
        assert_eq!(changes, [None, on, None, off, on, None, None, off, None]);
    }
}
