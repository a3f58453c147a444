//! Joins a monitor to a real sensor, through this computer's Bluetooth.

use std::{
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{Receiver, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use anyhow::Result;
use sinode_monitor::{Ending, Monitor};
use sinode_sensors::{RadioEvent, bluetooth::Radio};

use crate::{console, interrupt};

/// How soon a request to stop is noticed. Signal and requests pass at once.
const LOOK_UP_EVERY: Duration = Duration::from_millis(250);
/// A sensor that is not told to stop runs its battery flat, so the end is worth a wait.
const STOP_WITHIN: Duration = Duration::from_secs(4);

/// A sensor that has been found.
pub struct Link {
    radio: Radio,
    events: Receiver<RadioEvent>,
}

impl Link {
    pub fn find(name: String, timeout: Duration) -> Result<Self> {
        let _spinner = console::spinner(format_args!("Looking for {name}"));
        let search = move || Radio::find(&name, timeout);
        let (radio, events) = interrupt::abandon_on_request(search, " before monitoring began")??;
        Ok(Self { radio, events })
    }

    /// Runs until the user asks to stop, and closes the link. A lost sensor does not end it.
    pub fn run(self, monitor: &Monitor) -> Ending {
        let Self { radio, events } = self;
        let is_over = AtomicBool::new(false);
        thread::scope(|scope| {
            scope.spawn(|| {
                while !is_over.load(Ordering::Relaxed) {
                    if let Some(request) = monitor.radio_request(LOOK_UP_EVERY) {
                        radio.request(request);
                    }
                }
            });
            let ending = pass_events(&events, monitor);
            is_over.store(true, Ordering::Relaxed);
            ending
        })
    }
}

fn pass_events(events: &Receiver<RadioEvent>, monitor: &Monitor) -> Ending {
    let now = clock();
    let mut is_connected = false;
    let mut stop_by = None;
    loop {
        match events.recv_timeout(LOOK_UP_EVERY) {
            Ok(event) => {
                match event {
                    RadioEvent::Connected { .. } => is_connected = true,
                    RadioEvent::Disconnected => is_connected = false,
                    _ => {}
                }
                monitor.radio_event(now(), event);
            }
            Err(RecvTimeoutError::Timeout) => monitor.tick(now()),
            Err(RecvTimeoutError::Disconnected) => return Ending::Disconnected,
        }
        if !monitor.is_running() {
            return Ending::Disconnected;
        }
        if stop_by.is_none() && interrupt::is_requested() {
            monitor.disconnect();
            stop_by = Some(now() + STOP_WITHIN);
        }
        if stop_by.is_some_and(|deadline| !is_connected || now() >= deadline) {
            return Ending::Interrupted;
        }
    }
}

/// The time since this call. It runs on while the computer sleeps, so that a gap keeps its length.
#[cfg(target_os = "linux")]
fn clock() -> impl Fn() -> Duration {
    use rustix::time::{ClockId, clock_gettime};
    let since_boot = || Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
    let began = since_boot();
    move || since_boot().saturating_sub(began)
}

/// The time since this call.
#[cfg(not(target_os = "linux"))]
fn clock() -> impl Fn() -> Duration {
    let began = std::time::Instant::now();
    move || began.elapsed()
}
