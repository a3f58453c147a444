//! What a [`Sensor`] does with the notifications of a link that is up.

use std::time::Duration;

use super::{Sensor, retry::Lag};
use crate::{
    Characteristic, RadioRequest, SensorFault, SensorOutput, SensorStatus, gatt,
    motion::MotionMeter,
    protocol::{Frame, Message, Protocol},
};

/// Not every sensor notifies of its charge, so it is also asked.
const BATTERY_EVERY: Duration = Duration::from_secs(600);
/// A link that ends sooner than this after the accelerometer's start may have ended because of it.
const MOTION_PROBATION: Duration = Duration::from_secs(20);
/// After this many such links in a row, the accelerometer is left off until a link has lasted.
const MOST_MOTION_MISHAPS: u8 = 2;

/// What lasts for one connection.
pub(super) struct Link {
    pub protocol: Box<dyn Protocol>,
    has_battery_service: bool,
    streaming_since: Option<Duration>,
    battery_due: Duration,
    motion: MotionMeter,
}

impl Link {
    pub fn new(protocol: Box<dyn Protocol>, characteristics: &[Characteristic]) -> Self {
        Self {
            protocol,
            has_battery_service: characteristics.contains(&gatt::BATTERY_LEVEL),
            streaming_since: None,
            battery_due: Duration::ZERO,
            motion: MotionMeter::default(),
        }
    }

    fn ask_battery_if_due(&mut self, now: Duration) -> Vec<RadioRequest> {
        if now < self.battery_due {
            return Vec::new();
        }
        let is_first = self.battery_due.is_zero();
        self.battery_due = now.saturating_add(BATTERY_EVERY);
        match (self.has_battery_service, is_first) {
            (false, _) => self.protocol.ask_battery(),
            // It was read during the start.
            (true, true) => Vec::new(),
            (true, false) => vec![RadioRequest::Read {
                characteristic: gatt::BATTERY_LEVEL,
            }],
        }
    }
}

impl Sensor {
    pub(super) fn received(&mut self, characteristic: Characteristic, bytes: &[u8]) {
        if characteristic == gatt::BATTERY_LEVEL {
            return self.report_battery(bytes);
        }
        let Some(link) = &mut self.link else { return };
        let Some(message) = link.protocol.decode(characteristic, bytes) else {
            return;
        };
        match message {
            Message::Started => self.timeline.started(self.now),
            Message::Ecg(frame) => self.take_ecg(frame),
            Message::Acceleration { rate_hz, milli_g } => {
                let level = link.motion.add(rate_hz, &milli_g);
                self.outputs
                    .extend(level.map(|milli_g| SensorOutput::Motion { milli_g }));
            }
            Message::Battery { percent } => self.outputs.push(SensorOutput::Battery { percent }),
            Message::Garbled => self.tell(SensorFault::BadPacket),
            _ if self.status == SensorStatus::Stopping => {}
            Message::Retry(requests) => self.steps.add_needed(requests),
            Message::Reboot(request) => {
                self.lose(SensorFault::Stuck);
                self.steps.add_optional([request, RadioRequest::Disconnect]);
            }
            Message::Failed(fault) => self.give_up(fault),
        }
    }

    fn take_ecg(&mut self, frame: Frame) {
        let Some(samples) = self.timeline.place(self.now, frame) else {
            return;
        };
        if self.status == SensorStatus::Starting {
            self.set_status(SensorStatus::Streaming);
        }
        self.outputs.push(SensorOutput::Samples(samples));
        let (Some(link), SensorStatus::Streaming) = (&mut self.link, self.status) else {
            return;
        };
        if link.streaming_since.is_none() {
            link.streaming_since = Some(self.now);
            if self.motion_mishaps < MOST_MOTION_MISHAPS {
                self.steps.add_optional(link.protocol.start_motion());
            }
        }
        self.steps.add_optional(link.ask_battery_if_due(self.now));
        match self.watchdog.frame(self.now, self.timeline.delay_s()) {
            Lag::Harmless => self.told = None,
            Lag::Notable => self.tell(SensorFault::Delayed),
            Lag::Harmful => self.give_up(SensorFault::Delayed),
        }
    }

    /// Forgets a link that has failed, and learns from how long it streamed.
    pub(super) fn end_stream(&mut self) {
        let Some(since) = self.link.take().and_then(|link| link.streaming_since) else {
            return;
        };
        let lasted = self.now.saturating_sub(since);
        self.back_off.streamed_for(lasted);
        self.motion_mishaps = if lasted < MOTION_PROBATION {
            self.motion_mishaps.saturating_add(1)
        } else {
            0
        };
    }
}
