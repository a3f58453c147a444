//! The link to one sensor: connects, picks the protocol, and connects again whenever it is lost.

mod retry;
mod steps;
mod stream;

use std::{mem, time::Duration};

use sinode_ecg::Device;

use crate::{
    Characteristic, RadioEvent, RadioRequest, SensorFault, SensorOutput, SensorStatus, UnknownRate,
    gatt, movesense::EcgRate, protocol, timeline::Timeline,
};
use retry::{BackOff, Watchdog};
use steps::{Step, Steps};
use stream::Link;

/// The state machine for one session with an ECG sensor, whose kind it tells from its services.
///
/// Every `now` is read from one clock that never steps and runs on while the phone sleeps; its
/// origin does not matter.
#[derive(Default)]
pub struct Sensor {
    status: SensorStatus,
    now: Duration,
    movesense_rate: EcgRate,
    /// Present while the link is up and wanted.
    link: Option<Link>,
    steps: Steps,
    back_off: BackOff,
    watchdog: Watchdog,
    device: Device,
    timeline: Timeline,
    /// How many links in a row have ended just after the accelerometer was asked for.
    motion_mishaps: u8,
    /// The fault that has been told and is not over yet.
    told: Option<SensorFault>,
    outputs: Vec<SensorOutput>,
}

impl Sensor {
    /// A sensor that is stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the ECG rate that a Movesense is asked for: 125, 128 (the default), 200, 250, 256, 500
    /// or 512 Hz. If it refuses that one, the others are tried.
    pub fn with_movesense_rate(mut self, rate_hz: u16) -> Result<Self, UnknownRate> {
        self.movesense_rate = EcgRate::new(rate_hz)?;
        Ok(self)
    }

    /// How far the link has come.
    pub fn status(&self) -> SensorStatus {
        self.status
    }

    /// Asks for a connection at once, if the sensor is stopped or lost.
    pub fn start(&mut self, now: Duration) -> Vec<SensorOutput> {
        self.set_time(now);
        if matches!(self.status, SensorStatus::Stopped | SensorStatus::Lost) {
            (self.back_off, self.told) = Default::default();
            self.connect();
        }
        self.advance()
    }

    /// Ends the stream and closes the link. Keep handing in events and ticks until it is
    /// [`SensorStatus::Stopped`].
    pub fn stop(&mut self, now: Duration) -> Vec<SensorOutput> {
        self.set_time(now);
        match self.status {
            SensorStatus::Stopped | SensorStatus::Stopping => {}
            SensorStatus::Lost if self.steps.deadline().is_none() => {
                self.set_status(SensorStatus::Stopped)
            }
            SensorStatus::Lost => self.set_status(SensorStatus::Stopping),
            SensorStatus::Connecting => {
                self.set_status(SensorStatus::Stopping);
                self.disconnect();
            }
            SensorStatus::Starting | SensorStatus::Streaming => {
                self.set_status(SensorStatus::Stopping);
                self.steps.waiting.clear();
                self.steps.hurry(self.now);
                let requests = self.link.iter_mut().flat_map(|link| link.protocol.stop());
                self.steps
                    .add_optional(requests.chain([RadioRequest::Disconnect]));
            }
        }
        self.advance()
    }

    /// Takes what happened on the radio.
    pub fn handle(&mut self, now: Duration, event: RadioEvent) -> Vec<SensorOutput> {
        self.set_time(now);
        match event {
            RadioEvent::Connected {
                name,
                characteristics,
                mtu,
            } => self.connected(name.as_deref(), &characteristics, mtu),
            RadioEvent::Disconnected => self.disconnected(),
            RadioEvent::Failed { error } => self.failed(error.into()),
            RadioEvent::Notification {
                characteristic,
                bytes,
            } => self.received(characteristic, &bytes),
            answer => self.answered(&answer),
        }
        // Silence is left to a tick: ECG may be right behind this event, in a backlog.
        self.retry_if_due();
        self.advance()
    }

    /// When [`tick`](Self::tick) is next needed. Ask again after every call; it is `None` only
    /// while the sensor is stopped.
    pub fn deadline(&self) -> Option<Duration> {
        let deadlines = [
            self.steps.deadline(),
            self.silence_deadline(),
            self.retry_deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    /// Lets time pass: gives up on what is overdue, and connects again. An early call does no harm.
    pub fn tick(&mut self, now: Duration) -> Vec<SensorOutput> {
        self.set_time(now);
        if self.is_due(self.silence_deadline()) {
            self.give_up(SensorFault::Silent);
        } else if self.is_due(self.steps.deadline()) {
            self.failed(SensorFault::NoAnswer);
        }
        self.retry_if_due();
        self.advance()
    }

    fn set_time(&mut self, now: Duration) {
        self.now = self.now.max(now);
    }

    fn is_due(&self, deadline: Option<Duration>) -> bool {
        deadline.is_some_and(|deadline| deadline <= self.now)
    }

    fn silence_deadline(&self) -> Option<Duration> {
        matches!(
            self.status,
            SensorStatus::Starting | SensorStatus::Streaming
        )
        .then(|| self.watchdog.deadline())
    }

    fn retry_deadline(&self) -> Option<Duration> {
        let is_idle = self.steps.deadline().is_none() && self.steps.waiting.is_empty();
        (self.status == SensorStatus::Lost && is_idle).then(|| self.back_off.next_attempt())
    }

    fn retry_if_due(&mut self) {
        if self.is_due(self.retry_deadline()) {
            self.connect();
        }
    }

    fn connect(&mut self) {
        self.back_off.attempt(self.now);
        self.set_status(SensorStatus::Connecting);
        self.steps.add_needed([RadioRequest::Connect]);
    }

    /// A link that the platform brought back by itself is taken up like one that was asked for.
    fn connected(&mut self, name: Option<&str>, characteristics: &[Characteristic], mtu: u16) {
        if matches!(self.status, SensorStatus::Stopped | SensorStatus::Stopping) {
            return;
        }
        let mut protocol = match protocol::recognise(name, characteristics, self.movesense_rate) {
            Ok(protocol) => protocol,
            Err(fault) => {
                // Still tried again: a discovery that was cut short looks the same.
                self.back_off.slow_down();
                return self.give_up(fault);
            }
        };
        self.steps = Steps::for_new_link(characteristics, mtu);
        self.steps.add_needed(protocol.start());
        self.device = Device {
            id: name.and_then(|name| protocol.device_id(name)),
            ..Device::default()
        };
        self.link = Some(Link::new(protocol, characteristics));
        self.timeline.connected();
        self.set_status(SensorStatus::Starting);
    }

    fn disconnected(&mut self) {
        // Started again while the link before was still closing.
        if self.status == SensorStatus::Connecting && self.steps.is_disconnecting() {
            self.steps.close();
            return;
        }
        match self.status {
            SensorStatus::Stopped | SensorStatus::Lost => {}
            SensorStatus::Stopping => self.set_status(SensorStatus::Stopped),
            SensorStatus::Connecting | SensorStatus::Starting | SensorStatus::Streaming => {
                self.lose(SensorFault::LinkLost)
            }
        }
        self.steps = Steps::default();
        self.link = None;
    }

    fn failed(&mut self, fault: SensorFault) {
        if self.steps.is_disconnecting() {
            return self.disconnected();
        }
        if matches!(self.steps.close(), Some(Step::Needed(_)))
            && !matches!(self.status, SensorStatus::Stopping | SensorStatus::Lost)
        {
            self.give_up(fault);
        }
    }

    fn answered(&mut self, answer: &RadioEvent) {
        if (self.steps.open_request()).is_some_and(|request| request.is_answered_by(answer)) {
            self.steps.close();
        }
        match answer {
            RadioEvent::Read {
                characteristic: gatt::BATTERY_LEVEL,
                bytes,
            } => self.report_battery(bytes),
            RadioEvent::Read {
                characteristic,
                bytes,
            } => gatt::describe(&mut self.device, *characteristic, bytes),
            _ => {}
        }
    }

    fn report_battery(&mut self, bytes: &[u8]) {
        if let Some(percent) = gatt::battery_percent(bytes) {
            self.outputs.push(SensorOutput::Battery { percent });
        }
    }

    fn tell(&mut self, fault: SensorFault) {
        if self.told.as_ref() != Some(&fault) {
            self.told = Some(fault.clone());
            self.outputs.push(SensorOutput::Fault(fault));
        }
    }

    fn lose(&mut self, fault: SensorFault) {
        self.tell(fault);
        self.set_status(SensorStatus::Lost);
        self.end_stream();
        self.steps.waiting.clear();
    }

    fn give_up(&mut self, fault: SensorFault) {
        self.lose(fault);
        self.disconnect();
    }

    /// Closes the link without waiting for the open operation, which may never end.
    fn disconnect(&mut self) {
        self.steps.waiting.clear();
        if !self.steps.is_disconnecting() {
            self.steps.close();
            self.steps.add_optional([RadioRequest::Disconnect]);
        }
    }

    fn set_status(&mut self, status: SensorStatus) {
        if mem::replace(&mut self.status, status) != status {
            self.outputs.push(SensorOutput::Status(status));
        }
    }

    /// Takes the next step if the radio is free, and hands over all that there is to say.
    fn advance(&mut self) -> Vec<SensorOutput> {
        while let Some(step) = self.steps.take(self.now) {
            self.outputs.push(match step {
                Step::ReportDevice => SensorOutput::Device(self.device.clone()),
                Step::Needed(request) | Step::Optional(request) => SensorOutput::Request(request),
            });
            if self.status == SensorStatus::Starting {
                self.watchdog.await_first_frame(self.now);
            }
        }
        mem::take(&mut self.outputs)
    }
}
