//! Plays the radio's part between a simulated sensor and a monitor, at any speed.

use std::{
    str::FromStr,
    sync::{Arc, Condvar, Mutex, PoisonError},
    time::{Duration, Instant},
};

use sinode_sensors::{RadioEvent, SensorStatus, Simulator};

use crate::{
    Monitor,
    workers::{Input, lock},
};

/// After this many events in a row without a wait, the monitor is given time to catch up.
const BURST: u32 = 64;
/// How much time passes in one step while the sensor sends nothing.
const SHORTEST_STEP: Duration = Duration::from_millis(1);
const LONGEST_STEP: Duration = Duration::from_secs(1);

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
    /// The link was closed through [`Monitor::disconnect`].
    Disconnected,
}

/// Runs `sensor` against `monitor` until its signal ends, and closes the link. The findings are the
/// same at any speed. Progress shows in the listener's cycles; the monitor is the caller's to stop.
///
/// From here on the monitor's clock is the sensor's, and stands still when the signal has ended.
pub fn simulate(
    monitor: &Monitor,
    sensor: &mut (impl Simulator + ?Sized),
    speed: Speed,
    interrupt: &Interrupt,
) -> Ending {
    let _ = monitor.hand_in(Input::Replay);
    let (began, began_at) = (Instant::now(), sensor.now());
    let mut burst = 0;
    let ending = loop {
        let step = match step(monitor, sensor) {
            Ok(step) => step,
            Err(ending) => break ending,
        };
        let due = step.now.saturating_sub(began_at).div_f64(speed.0);
        let wait = due.saturating_sub(began.elapsed());
        let is_interrupted = interrupt.wait(wait);
        step.hand_in(monitor);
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

/// The simulator's next event, or else only the time that has passed.
pub(crate) struct Step {
    now: Duration,
    event: Option<RadioEvent>,
}

impl Step {
    pub fn hand_in(self, monitor: &Monitor) {
        match self.event {
            Some(event) => monitor.radio_event(self.now, event),
            None => monitor.tick(self.now),
        }
    }
}

/// The simulator moves only once the monitor has answered all before, which makes runs repeatable.
pub(crate) fn step(
    monitor: &Monitor,
    sensor: &mut (impl Simulator + ?Sized),
) -> Result<Step, Ending> {
    let (status, deadline) = monitor.ask_sensor().ok_or(Ending::Interrupted)?;
    if status == SensorStatus::Stopped {
        return Err(Ending::Disconnected);
    }
    pass_requests(monitor, sensor);
    let (earliest, latest) = (sensor.now() + SHORTEST_STEP, sensor.now() + LONGEST_STEP);
    let limit = deadline.unwrap_or(latest).clamp(earliest, latest);
    let (now, event) = match sensor.next_event_until(limit) {
        Some((now, event)) => (now, Some(event)),
        None if sensor.is_finished() => return Err(Ending::Finished),
        None => (sensor.now(), None),
    };
    Ok(Step { now, event })
}

fn pass_requests(monitor: &Monitor, sensor: &mut (impl Simulator + ?Sized)) {
    while let Some(request) = monitor.radio_request(Duration::ZERO) {
        sensor.request(request);
    }
}

/// No more time passes, so no more signal is played.
fn close_link(monitor: &Monitor, sensor: &mut (impl Simulator + ?Sized)) {
    monitor.disconnect();
    while monitor.ask_sensor().is_some() {
        pass_requests(monitor, sensor);
        match sensor.next_event_until(sensor.now()) {
            Some((now, event)) => monitor.radio_event(now, event),
            None => break,
        }
    }
    monitor.catch_up();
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
