//! Plays the radio's part between a simulated sensor and a monitor, at any speed.

use std::{
    str::FromStr,
    sync::{Arc, Condvar, Mutex, PoisonError},
    time::{Duration, Instant},
};

use sinode_sensors::SimulatedH10;

use crate::{Monitor, workers::lock};

/// After this many events in a row without a wait, the monitor is given time to catch up.
const BURST: u32 = 64;

/// How fast a simulation runs. It is parsed from a multiple of real time, or `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed(f64);

/// A text or number that is no speed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a speed is max, or a multiple of real time from 0.01 up, such as 1 or 20")]
#[non_exhaustive]
pub struct InvalidSpeed;

impl Speed {
    /// As a real sensor.
    pub const REAL_TIME: Self = Self(1.0);
    /// As fast as the monitor can follow without dropping anything.
    pub const MAX: Self = Self(f64::INFINITY);

    /// A multiple of real time.
    pub fn times(factor: f64) -> Result<Self, InvalidSpeed> {
        let is_valid = factor.is_finite() && factor >= 0.01;
        is_valid.then_some(Self(factor)).ok_or(InvalidSpeed)
    }
}

impl FromStr for Speed {
    type Err = InvalidSpeed;

    fn from_str(text: &str) -> Result<Self, InvalidSpeed> {
        match text {
            "max" => Ok(Self::MAX),
            _ => Self::times(text.parse().map_err(|_| InvalidSpeed)?),
        }
    }
}

/// Ends a simulation early, from any thread. Its clones are the same interrupt.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<(Mutex<bool>, Condvar)>);

impl Interrupt {
    /// One that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the simulation at once.
    pub fn trigger(&self) {
        *lock(&self.0.0) = true;
        self.0.1.notify_all();
    }

    /// Waits up to `timeout`, and says whether it has been triggered.
    pub fn wait(&self, timeout: Duration) -> bool {
        let (triggered, changed) = &*self.0;
        let waited = changed.wait_timeout_while(lock(triggered), timeout, |triggered| !*triggered);
        *waited.unwrap_or_else(PoisonError::into_inner).0
    }
}

/// Why a simulation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The whole signal was played.
    Finished,
    /// It was interrupted, or the monitor was stopped.
    Interrupted,
    /// The monitor closed the link. If a fault was the cause, the listener has been told.
    Disconnected,
}

/// Runs `sensor` against `monitor` until its signal ends, and closes the link. The findings are the
/// same at any speed. Progress shows in the listener's cycles; the monitor is the caller's to stop.
pub fn simulate(
    monitor: &Monitor,
    sensor: &mut SimulatedH10,
    speed: Speed,
    interrupt: &Interrupt,
) -> Ending {
    let (began, began_at) = (Instant::now(), sensor.now());
    let mut burst = 0;
    let ending = loop {
        if !monitor.is_running() {
            return Ending::Interrupted;
        }
        pass_requests(monitor, sensor);
        let Some((now, event)) = sensor.next_event() else {
            if sensor.is_finished() {
                break Ending::Finished;
            }
            monitor.catch_up();
            if pass_requests(monitor, sensor) || !monitor.is_running() {
                continue;
            }
            break Ending::Disconnected;
        };
        let due = now.saturating_sub(began_at).div_f64(speed.0);
        let wait = due.saturating_sub(began.elapsed());
        let is_interrupted = interrupt.wait(wait);
        monitor.radio_event(now, event);
        if is_interrupted {
            break Ending::Interrupted;
        }
        burst = if wait.is_zero() { burst + 1 } else { 0 };
        if burst == BURST {
            monitor.catch_up();
            burst = 0;
        }
    };
    close_link(monitor, sensor);
    ending
}

/// Says whether there were any.
fn pass_requests(monitor: &Monitor, sensor: &mut SimulatedH10) -> bool {
    let mut any = false;
    while let Some(request) = monitor.radio_request(Duration::ZERO) {
        sensor.request(request);
        any = true;
    }
    any
}

fn close_link(monitor: &Monitor, sensor: &mut SimulatedH10) {
    monitor.disconnect();
    loop {
        monitor.catch_up();
        pass_requests(monitor, sensor);
        // No more signal is played, even if the monitor has failed and never asks for the end.
        let reached = sensor.now();
        match sensor.next_event() {
            Some((now, event)) if now == reached => monitor.radio_event(now, event),
            _ => return,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_is_max_or_a_positive_number() {
        assert_eq!("max".parse(), Ok(Speed::MAX));
        assert_eq!("1.0".parse(), Ok(Speed::REAL_TIME));
        for text in ["0", "-2", "1e-300", "NaN", "inf", "fast", ""] {
            assert_eq!(text.parse::<Speed>(), Err(InvalidSpeed), "{text}");
        }
    }
}
