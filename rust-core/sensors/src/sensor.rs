//! The link to one sensor: connects, picks the protocol, and runs one radio operation at a time.

use std::{collections::VecDeque, mem, time::Duration};

use sinode_ecg::Device;

use crate::{
    Characteristic, RadioError, RadioEvent, RadioRequest, SensorFault, SensorOutput, SensorStatus,
    gatt,
    protocol::{self, Message, Protocol},
    timeline::Timeline,
};

/// An H10 answers with its own limit of 232, which gives the fewest packets and wake-ups.
const WANTED_MTU: u16 = 512;

/// A step of starting or stopping.
enum Step {
    /// An operation without which there is no ECG.
    Needed(RadioRequest),
    /// An operation whose failure is passed over.
    Optional(RadioRequest),
    ReportDevice,
}

/// The state machine for one session with an ECG sensor, whose kind it tells from its services.
#[derive(Default)]
pub struct Sensor {
    status: SensorStatus,
    /// Present while the link is up and wanted.
    protocol: Option<Box<dyn Protocol>>,
    steps: VecDeque<Step>,
    /// The step that the radio has yet to answer.
    open: Option<Step>,
    device: Device,
    timeline: Timeline,
    last_packet_was_bad: bool,
    outputs: Vec<SensorOutput>,
}

impl Sensor {
    /// A sensor that is stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far the link has come.
    pub fn status(&self) -> SensorStatus {
        self.status
    }

    /// Asks for a connection, if the sensor is stopped or lost.
    pub fn start(&mut self) -> Vec<SensorOutput> {
        if matches!(self.status, SensorStatus::Stopped | SensorStatus::Lost) {
            self.set_status(SensorStatus::Connecting);
            self.steps.push_back(Step::Needed(RadioRequest::Connect));
        }
        self.advance()
    }

    /// Ends the stream and closes the link. Keep handing in events until it is
    /// [`SensorStatus::Stopped`].
    pub fn stop(&mut self) -> Vec<SensorOutput> {
        match self.status {
            SensorStatus::Stopped | SensorStatus::Stopping => {}
            SensorStatus::Lost if self.open.is_none() => self.set_status(SensorStatus::Stopped),
            SensorStatus::Lost => self.set_status(SensorStatus::Stopping),
            SensorStatus::Connecting => {
                self.set_status(SensorStatus::Stopping);
                self.disconnect();
            }
            SensorStatus::Starting | SensorStatus::Streaming => {
                self.set_status(SensorStatus::Stopping);
                let requests = self
                    .protocol
                    .iter_mut()
                    .flat_map(|protocol| protocol.stop());
                let requests = requests.chain([RadioRequest::Disconnect]);
                self.steps = requests.map(Step::Optional).collect();
            }
        }
        self.advance()
    }

    /// Takes what happened on the radio. `now` is read from a clock that never steps and runs on
    /// while the phone sleeps; its origin does not matter.
    pub fn handle(&mut self, now: Duration, event: RadioEvent) -> Vec<SensorOutput> {
        match event {
            RadioEvent::Connected {
                name,
                characteristics,
                mtu,
            } => self.connected(name.as_deref(), &characteristics, mtu),
            RadioEvent::Disconnected => self.disconnected(),
            RadioEvent::Failed { error } => self.failed(error),
            RadioEvent::Notification {
                characteristic,
                bytes,
            } => self.received(now, characteristic, &bytes),
            answer => self.answered(&answer),
        }
        self.advance()
    }

    /// A link that the platform brought back by itself is taken up like one that was asked for.
    fn connected(&mut self, name: Option<&str>, characteristics: &[Characteristic], mtu: u16) {
        if matches!(self.status, SensorStatus::Stopped | SensorStatus::Stopping) {
            return;
        }
        let Some(mut protocol) = protocol::recognise(characteristics) else {
            return self.give_up(SensorFault::NoEcg);
        };
        self.open = None;
        self.steps.clear();
        if mtu < WANTED_MTU {
            // Some phones fail this and work all the same; the sensor says if it needs more.
            let request = RadioRequest::RequestMtu { mtu: WANTED_MTU };
            self.steps.push_back(Step::Optional(request));
        }
        for characteristic in gatt::DEVICE_INFORMATION {
            if characteristics.contains(&characteristic) {
                let request = RadioRequest::Read { characteristic };
                self.steps.push_back(Step::Optional(request));
            }
        }
        self.steps.push_back(Step::ReportDevice);
        let characteristic = gatt::BATTERY_LEVEL;
        if characteristics.contains(&characteristic) {
            self.steps.extend([
                Step::Optional(RadioRequest::Read { characteristic }),
                Step::Optional(RadioRequest::Subscribe {
                    characteristic,
                    indications: false,
                }),
            ]);
        }
        let start = protocol.start();
        self.steps.extend(start.into_iter().map(Step::Needed));

        self.device = Device {
            id: name.and_then(|name| protocol.device_id(name)),
            ..Device::default()
        };
        self.protocol = Some(protocol);
        self.last_packet_was_bad = false;
        self.timeline.connected();
        self.set_status(SensorStatus::Starting);
    }

    fn disconnected(&mut self) {
        let asked_for = self.open_request() == Some(&RadioRequest::Disconnect);
        self.open = None;
        self.protocol = None;
        match self.status {
            SensorStatus::Stopped | SensorStatus::Lost => {}
            // Started again while the link before was still closing.
            SensorStatus::Connecting if asked_for => return,
            SensorStatus::Stopping => self.set_status(SensorStatus::Stopped),
            SensorStatus::Connecting | SensorStatus::Starting | SensorStatus::Streaming => {
                self.outputs
                    .push(SensorOutput::Fault(SensorFault::LinkLost));
                self.set_status(SensorStatus::Lost);
            }
        }
        self.steps.clear();
    }

    fn failed(&mut self, error: RadioError) {
        match self.open {
            Some(Step::Optional(RadioRequest::Disconnect)) => self.disconnected(),
            Some(Step::Needed(_)) if self.status != SensorStatus::Stopping => {
                self.give_up(error.into());
            }
            _ => self.open = None,
        }
    }

    fn answered(&mut self, answer: &RadioEvent) {
        if (self.open_request()).is_some_and(|request| request.is_answered_by(answer)) {
            self.open = None;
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

    fn received(&mut self, now: Duration, characteristic: Characteristic, bytes: &[u8]) {
        if characteristic == gatt::BATTERY_LEVEL {
            return self.report_battery(bytes);
        }
        let Some(protocol) = &mut self.protocol else {
            return;
        };
        match protocol.decode(characteristic, bytes) {
            Some(Message::Started) => self.timeline.started(now),
            Some(Message::Ecg(frame)) => {
                self.last_packet_was_bad = false;
                if self.status == SensorStatus::Starting {
                    self.set_status(SensorStatus::Streaming);
                }
                let samples = self.timeline.place(now, frame);
                self.outputs.extend(samples.map(SensorOutput::Samples));
            }
            Some(Message::Garbled) if !self.last_packet_was_bad => {
                self.last_packet_was_bad = true;
                (self.outputs).push(SensorOutput::Fault(SensorFault::BadPacket));
            }
            Some(Message::Failed(fault)) if self.status != SensorStatus::Stopping => {
                self.give_up(fault);
            }
            _ => {}
        }
    }

    fn report_battery(&mut self, bytes: &[u8]) {
        if let Some(percent) = gatt::battery_percent(bytes) {
            self.outputs.push(SensorOutput::Battery { percent });
        }
    }

    fn give_up(&mut self, fault: SensorFault) {
        self.outputs.push(SensorOutput::Fault(fault));
        self.set_status(SensorStatus::Lost);
        self.disconnect();
    }

    /// Closes the link without waiting for the open operation, which may never end.
    fn disconnect(&mut self) {
        self.protocol = None;
        self.steps.clear();
        if self.open_request() != Some(&RadioRequest::Disconnect) {
            self.open = None;
            (self.steps).push_back(Step::Optional(RadioRequest::Disconnect));
        }
    }

    fn open_request(&self) -> Option<&RadioRequest> {
        match &self.open {
            Some(Step::Needed(request) | Step::Optional(request)) => Some(request),
            _ => None,
        }
    }

    fn set_status(&mut self, status: SensorStatus) {
        if mem::replace(&mut self.status, status) != status {
            self.outputs.push(SensorOutput::Status(status));
        }
    }

    /// Takes the next step if the radio is free, and hands over all that there is to say.
    fn advance(&mut self) -> Vec<SensorOutput> {
        while self.open.is_none()
            && let Some(step) = self.steps.pop_front()
        {
            match &step {
                Step::ReportDevice => self.outputs.push(SensorOutput::Device(self.device.clone())),
                Step::Needed(request) | Step::Optional(request) => {
                    self.outputs.push(SensorOutput::Request(request.clone()));
                    self.open = Some(step);
                }
            }
        }
        mem::take(&mut self.outputs)
    }
}
