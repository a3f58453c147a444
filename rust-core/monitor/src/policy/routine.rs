//! Decides when the messages that are no alarms are due: heartbeats and streamed signal.

use std::time::Duration;

use sinode_ecg::Span;

pub(crate) const HEARTBEAT_EVERY: Duration = Duration::from_secs(60);
const STREAM_PIECE_S: f64 = 30.0;

/// One heartbeat at the start, and one each minute after it.
pub(crate) struct Heartbeats {
    pub next: Duration,
}

impl Heartbeats {
    /// Whether one is due. A clock that has leapt over several gives one, as it tells of the present.
    pub fn take_due(&mut self, now: Duration) -> bool {
        let Some(late) = now.checked_sub(self.next) else {
            return false;
        };
        let every_s = HEARTBEAT_EVERY.as_secs();
        let step_s = (late.as_secs() / every_s + 1).saturating_mul(every_s);
        self.next = self.next.saturating_add(Duration::from_secs(step_s));
        true
    }
}

/// Pieces that join up, of which the first is the signal just before the center asked.
#[derive(Default)]
pub(crate) struct Streaming {
    sent_s: Option<f64>,
}

impl Streaming {
    pub fn take_due(&mut self, is_wanted: bool, received_s: f64) -> Option<Span> {
        if !is_wanted {
            self.sent_s = None;
            return None;
        }
        // After a long gap it takes up at the present.
        let sent_s = self
            .sent_s
            .filter(|sent_s| received_s - sent_s < 2.0 * STREAM_PIECE_S);
        let start_s = sent_s.unwrap_or(f64::max(received_s - STREAM_PIECE_S, 0.0));
        let end_s = start_s + STREAM_PIECE_S;
        let is_due = end_s <= received_s + 1e-6;
        self.sent_s = Some(if is_due { end_s } else { start_s });
        is_due.then_some(Span { start_s, end_s })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heartbeats_keep_to_the_minute_and_a_sleep_gives_one() {
        let next = Duration::from_secs(5);
        let mut heartbeats = Heartbeats { next };
        let seconds = [5, 6, 64, 66, 124, 125, 4000, 4001, 4024, 4025].into_iter();
        let due = seconds.filter(|&now| heartbeats.take_due(Duration::from_secs(now)));
        assert_eq!(due.collect::<Vec<_>>(), [5, 66, 125, 4000, 4025]);
    }

    #[test]
    fn streamed_pieces_join_up_and_come_only_while_they_are_wanted() {
        let mut streaming = Streaming::default();
        let seconds = (0..200).chain(900..1000).map(f64::from);
        let due = seconds.filter_map(|s| streaming.take_due((100.0..940.0).contains(&s), s));
        let starts_s: Vec<_> = due.map(|span| span.start_s).collect();
        assert_eq!(starts_s, [70.0, 100.0, 130.0, 160.0, 870.0, 900.0]);
    }
}
