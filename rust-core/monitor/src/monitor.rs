//! The monitor's public face: it starts the workers, passes calls on to them, and stops them.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender, TrySendError};
use sinode_ecg::Position;
use sinode_sensors::{RadioEvent, RadioRequest};
use sinode_store::{RaisedAlarm, SessionId, Store};

use crate::{
    Config, Event, Fault, MonitorError, Outcome,
    workers::{Barrier, Input, Shared, Workers, lock},
};

/// One session of monitoring.
///
/// Only [`start`](Self::start), [`catch_up`](Self::catch_up) and [`stop`](Self::stop) wait for the
/// disk or the network. Dropping it stops it, with no last try at sending.
pub struct Monitor {
    shared: Arc<Shared>,
    requests: Receiver<RadioRequest>,
    running: Mutex<Option<(Sender<Input>, Workers)>>,
    overrun: AtomicBool,
}

/// How a session ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The session.
    pub session: SessionId,
    /// How much signal was received, gaps included.
    pub duration_s: f64,
    /// How many alarms it raised.
    pub alarms: usize,
    /// What was delivered and what still waits, the alarms of earlier sessions included.
    pub outbox: Outcome,
    /// The alarms that neither the database nor the center took. Nothing will send them later, so
    /// the patient must be told to call for help another way.
    pub lost: Vec<RaisedAlarm>,
    /// Why some of the session was not analysed or stored; `None` if all of it was.
    pub fault: Option<Fault>,
}

impl Monitor {
    /// Begins a session, asks the radio to connect, and sends what earlier sessions left queued.
    ///
    /// `listener` is called on two threads of the monitor's own; see [`Event`]. However long it
    /// takes, and even if it panics, monitoring goes on.
    pub fn start(
        config: Config,
        listener: impl Fn(Event) + Send + Sync + 'static,
    ) -> Result<Self, MonitorError> {
        config.settings.validate()?;
        let mut store = Store::open(&config.database)?;
        let session = store.begin_session(&config.session())?;
        let (request_sender, requests) = crossbeam_channel::unbounded();
        let (shared, input, workers) =
            Workers::start(config, store, session, request_sender, Arc::new(listener))?;
        let monitor = Self {
            shared,
            requests,
            running: Mutex::new(Some((input, workers))),
            overrun: AtomicBool::new(false),
        };
        monitor.connect();
        Ok(monitor)
    }

    /// The session's number in the database.
    pub fn session(&self) -> SessionId {
        self.shared.session
    }

    /// Hands in what happened on the radio. `now` is read from a steady clock: one that never steps,
    /// and runs on while the phone sleeps. See [`Config::clock_at_start`].
    pub fn radio_event(&self, now: Duration, event: RadioEvent) {
        self.hand_in(Input::Radio(now, event));
    }

    /// The next thing for the radio to do, waiting up to `timeout` for one. Once the monitor has
    /// [stopped](Self::is_running) it does not wait.
    pub fn radio_request(&self, timeout: Duration) -> Option<RadioRequest> {
        self.requests.recv_timeout(timeout).ok()
    }

    /// Hands in a position fix, which the alarms from now on will carry.
    pub fn set_position(&self, position: Position) {
        *lock(&self.shared.position) = Some(position);
    }

    /// Asks the radio to connect again, after [`disconnect`](Self::disconnect) or a lost link.
    pub fn connect(&self) {
        self.hand_in(Input::Connect);
    }

    /// Asks the radio to end the sensor's stream and close the link. The session goes on.
    pub fn disconnect(&self) {
        self.hand_in(Input::Disconnect);
    }

    /// Waits until all that has been handed in has been analysed, told to the listener, and written
    /// to the database (or tried, if that is failing). It does not wait for the center.
    ///
    /// A source that is faster than real time calls this every minute of signal or so, and then
    /// nothing is ever dropped. The listener must not call it.
    pub fn catch_up(&self) {
        let (barrier, passed) = Barrier::new();
        let input = lock(&self.running).as_ref().map(|(input, _)| input.clone());
        if let Some(input) = input {
            let _ = input.send(Input::Barrier(barrier));
            drop(input);
            let _ = passed.recv();
        }
    }

    /// Whether it has not been stopped.
    pub fn is_running(&self) -> bool {
        lock(&self.running).is_some()
    }

    /// Ends the session: finishes the analysis, stores everything, and tries for up to `send_for`
    /// to send what is queued. The link, if still open, is the caller's to close.
    pub fn stop(&self, send_for: Duration) -> Result<Summary, MonitorError> {
        let (input, workers) = lock(&self.running).take().ok_or(MonitorError::Stopped)?;
        drop(input);
        Ok(workers.finish(&self.shared, send_for))
    }

    fn hand_in(&self, input: Input) {
        let running = lock(&self.running);
        let Some((queue, _)) = &*running else { return };
        if queue.is_empty() {
            self.overrun.store(false, Ordering::Relaxed);
        }
        if let Err(TrySendError::Full(_)) = queue.try_send(input)
            && !self.overrun.swap(true, Ordering::Relaxed)
        {
            self.shared.lose(Fault::Overrun);
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        let _ = self.stop(Duration::ZERO);
    }
}
