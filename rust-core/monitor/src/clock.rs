//! The caller's steady clock, as a worker knows it between one reading and the next.

use std::time::{Duration, Instant};

pub(crate) struct Clock {
    handed_in: Duration,
    handed_in_at: Instant,
    now: Duration,
    /// Whether it runs on in real time between readings. In a replay it does not.
    pub runs: bool,
}

impl Clock {
    pub fn new(now: Duration, runs: bool) -> Self {
        Self {
            handed_in: now,
            handed_in_at: Instant::now(),
            now,
            runs,
        }
    }

    /// Takes a reading and gives the time, which never goes back.
    pub fn set(&mut self, now: Duration) -> Duration {
        (self.handed_in, self.handed_in_at) = (now, Instant::now());
        self.now = self.now.max(now);
        self.now
    }

    pub fn now(&mut self) -> Duration {
        if self.runs {
            let estimate = self.handed_in.saturating_add(self.handed_in_at.elapsed());
            self.now = self.now.max(estimate);
        }
        self.now
    }

    /// When a worker has to wake itself to meet `deadline`.
    pub fn wake_at(&self, deadline: Option<Duration>) -> Option<Instant> {
        let wait = deadline
            .filter(|_| self.runs)?
            .saturating_sub(self.handed_in);
        self.handed_in_at.checked_add(wait)
    }
}
