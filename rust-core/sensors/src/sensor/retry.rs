//! When to give a link up, and when to try again.

use std::time::Duration;

const FIRST_BACK_OFF: Duration = Duration::from_secs(1);
/// A patient who is back in range waits no longer than this.
const LONGEST_BACK_OFF: Duration = Duration::from_secs(15);
/// A link that has streamed this long starts the back-off afresh.
const SOUND_AFTER: Duration = Duration::from_secs(30);

/// An H10's first frame has been seen to take 30 s.
const FIRST_FRAME_WITHIN: Duration = Duration::from_secs(45);
/// Longer than a link's supervision timeout, so that a passing fade is left to the radio.
const NEXT_FRAME_WITHIN: Duration = Duration::from_secs(10);

/// A delay is told from this length on.
const NOTABLE_DELAY_S: f64 = 15.0;
/// Help for a group 1 rhythm is due in three minutes. Beyond this delay, live signal is worth more
/// than the backlog that a new connection throws away.
const HARMFUL_DELAY_S: f64 = 60.0;
/// A backlog that a waking phone hands over in one go is gone sooner than this.
const DELAY_LASTS: Duration = Duration::from_secs(10);

/// Spaces the attempts to connect.
///
/// The wait counts from the start of the attempt before, so a link that was up, or a connection
/// that was long pending, is followed at once: iOS wakes an app only for a pending connection.
#[derive(Default)]
pub(crate) struct BackOff {
    attempted_at: Duration,
    wait: Duration,
}

impl BackOff {
    pub fn attempt(&mut self, now: Duration) {
        self.attempted_at = now;
        self.wait = (2 * self.wait).clamp(FIRST_BACK_OFF, LONGEST_BACK_OFF);
    }

    pub fn streamed_for(&mut self, duration: Duration) {
        if duration >= SOUND_AFTER {
            self.wait = Duration::ZERO;
        }
    }

    pub fn slow_down(&mut self) {
        self.wait = LONGEST_BACK_OFF;
    }

    pub fn next_attempt(&self) -> Duration {
        self.attempted_at.saturating_add(self.wait)
    }
}

/// What a frame's delay calls for.
pub(crate) enum Lag {
    Harmless,
    Notable,
    Harmful,
}

/// Watches one connection for ECG that does not come, or comes too late.
#[derive(Default)]
pub(crate) struct Watchdog {
    deadline: Duration,
    notable_since: Option<Duration>,
    harmful_since: Option<Duration>,
}

impl Watchdog {
    pub fn await_first_frame(&mut self, now: Duration) {
        *self = Self {
            deadline: now.saturating_add(FIRST_FRAME_WITHIN),
            ..Self::default()
        };
    }

    pub fn frame(&mut self, now: Duration, delay_s: f64) -> Lag {
        self.deadline = now.saturating_add(NEXT_FRAME_WITHIN);
        let lasts = |since: &mut Option<Duration>, limit_s| {
            *since = (delay_s > limit_s).then(|| since.unwrap_or(now));
            since.is_some_and(|since| now.saturating_sub(since) >= DELAY_LASTS)
        };
        match (
            lasts(&mut self.notable_since, NOTABLE_DELAY_S),
            lasts(&mut self.harmful_since, HARMFUL_DELAY_S),
        ) {
            (_, true) => Lag::Harmful,
            (true, _) => Lag::Notable,
            _ => Lag::Harmless,
        }
    }

    pub fn deadline(&self) -> Duration {
        self.deadline
    }
}
