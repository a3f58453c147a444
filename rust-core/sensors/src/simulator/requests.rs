//! How a simulated sensor and its radio answer requests, and take the scenario's events.

use std::collections::VecDeque;

use super::{
    event::{Event, Kind},
    firmware::Surroundings,
    strap::Strap,
};
use crate::{Characteristic, RadioError, RadioEvent, RadioRequest, gatt};

const DEFAULT_MTU: u16 = 23;
/// ATT's own bytes in a notification.
const ATT_OVERHEAD: u16 = 3;
const REBOOT_S: f64 = 4.0;

/// What lasts for one connection.
pub(super) struct Link {
    pub mtu: u16,
    pub subscriptions: Vec<Characteristic>,
    pub is_stalled: bool,
    /// Notifications that are on their way, each with its time of arrival.
    pub in_flight: VecDeque<(f64, RadioEvent)>,
    pub delay_s: f64,
}

impl Link {
    /// What arrives of a notification: nothing unless subscribed to, and no more than fits.
    pub fn notification(
        &self,
        characteristic: Characteristic,
        mut bytes: Vec<u8>,
    ) -> Option<RadioEvent> {
        bytes.truncate((self.mtu - ATT_OVERHEAD).into());
        (self.subscriptions.contains(&characteristic)).then_some(RadioEvent::Notification {
            characteristic,
            bytes,
        })
    }
}

fn failure(reason: &str) -> RadioError {
    RadioError::Other {
        reason: reason.to_owned(),
    }
}

impl Strap {
    pub(super) fn carry_out(&mut self, request: RadioRequest) {
        if self.schedule.has(Kind::NoAnswers) && request != RadioRequest::Disconnect {
            return;
        }
        if let Err(error) = self.answer(request) {
            self.answers.push_back(RadioEvent::Failed { error });
        }
    }

    fn answer(&mut self, request: RadioRequest) -> Result<(), RadioError> {
        let characteristics = self.characteristics();
        let link = self.link.as_mut().ok_or_else(|| failure("not connected"));
        let answer = match request {
            RadioRequest::Connect => self.connect()?,
            RadioRequest::Disconnect => {
                self.close_link();
                RadioEvent::Disconnected
            }
            RadioRequest::RequestMtu { mtu } => {
                let highest = self
                    .make
                    .highest_mtu
                    .min(self.settings.mtu.unwrap_or(u16::MAX));
                let mtu = mtu.clamp(DEFAULT_MTU, highest);
                link?.mtu = mtu;
                RadioEvent::MtuChanged { mtu }
            }
            RadioRequest::Subscribe { characteristic, .. }
            | RadioRequest::Read { characteristic }
            | RadioRequest::Write { characteristic, .. }
                if !characteristics.contains(&characteristic) =>
            {
                return Err(failure("no such characteristic"));
            }
            RadioRequest::Subscribe {
                characteristic,
                indications,
            } => {
                let is_offered = match characteristic {
                    gatt::BATTERY_LEVEL | gatt::HEART_RATE => !indications,
                    _ if characteristic == self.make.replies => {
                        indications == self.make.replies_are_indications
                    }
                    _ => characteristic == self.make.data,
                };
                if !is_offered {
                    return Err(failure("no such subscription"));
                }
                link?.subscriptions.push(characteristic);
                RadioEvent::Subscribed { characteristic }
            }
            RadioRequest::Read { characteristic } => {
                link?;
                let known = self
                    .make
                    .information
                    .iter()
                    .find(|(known, _)| *known == characteristic);
                let bytes = match characteristic {
                    gatt::BATTERY_LEVEL => vec![self.battery_percent],
                    _ => known.ok_or_else(|| failure("not readable"))?.1.clone(),
                };
                RadioEvent::Read {
                    characteristic,
                    bytes,
                }
            }
            RadioRequest::Write {
                characteristic,
                bytes,
            } => {
                let mtu = link?.mtu;
                return self.write(characteristic, &bytes, mtu);
            }
        };
        self.answers.push_back(answer);
        Ok(())
    }

    fn characteristics(&self) -> Vec<Characteristic> {
        let make = &self.make;
        let ecg = [make.commands, make.replies, make.data];
        let described = make.information.iter().map(|(known, _)| *known);
        let mut all: Vec<_> = described.filter(|known| !ecg.contains(known)).collect();
        all.push(gatt::HEART_RATE);
        all.extend(make.has_battery_service.then_some(gatt::BATTERY_LEVEL));
        all.extend(ecg.into_iter().filter(|_| self.settings.ecg_service));
        all.dedup();
        all
    }

    fn connect(&mut self) -> Result<RadioEvent, RadioError> {
        if self.schedule.has(Kind::OutOfRange) || self.now_s < self.awake_at_s {
            return Err(failure("the sensor was not found"));
        }
        self.close_link();
        self.link = Some(Link {
            mtu: DEFAULT_MTU,
            subscriptions: Vec::new(),
            is_stalled: false,
            in_flight: VecDeque::new(),
            delay_s: 0.0,
        });
        Ok(RadioEvent::Connected {
            name: Some(self.make.name.clone()),
            characteristics: self.characteristics(),
            mtu: DEFAULT_MTU,
        })
    }

    fn write(
        &mut self,
        characteristic: Characteristic,
        command: &[u8],
        mtu: u16,
    ) -> Result<(), RadioError> {
        if characteristic != self.make.commands {
            return Err(failure("not writable"));
        }
        if self.schedule.has(Kind::Unpaired) {
            return Err(RadioError::NotPaired);
        }
        let around = Surroundings {
            mtu,
            battery_percent: self.battery_percent,
            schedule: &self.schedule,
        };
        let obeyed = self.firmware.obey(command, &around);
        self.answers
            .push_back(RadioEvent::Written { characteristic });
        self.notify(self.make.replies, obeyed.reply);
        if obeyed.reboots {
            self.restart();
        }
        Ok(())
    }

    pub(super) fn notify(&mut self, characteristic: Characteristic, bytes: Option<Vec<u8>>) {
        let arrives = |(link, bytes): (&Link, _)| link.notification(characteristic, bytes);
        self.answers
            .extend(self.link.as_ref().zip(bytes).and_then(arrives));
    }

    pub(super) fn suffer(&mut self, event: Event) {
        match event.kind {
            Kind::DropLink | Kind::OutOfRange => self.drop_link(),
            Kind::Stall => self.link.iter_mut().for_each(|link| link.is_stalled = true),
            Kind::ClockStep => {
                self.clock_offset_ns = self
                    .clock_offset_ns
                    .wrapping_add_signed((event.amount() * 1e9) as i64)
            }
            Kind::ClockReset => self.restart(),
            Kind::Battery => {
                self.battery_percent = event.amount().round() as u8;
                self.notify(gatt::BATTERY_LEVEL, Some(vec![self.battery_percent]));
            }
            kind => {
                let reply = self.firmware.suffer(kind);
                self.notify(self.make.replies, reply);
            }
        }
    }

    fn close_link(&mut self) {
        if self.link.take().is_some() && !self.settings.stream_outlives_link {
            self.firmware.end_streams();
        }
    }

    fn drop_link(&mut self) {
        self.answers
            .extend(self.link.is_some().then_some(RadioEvent::Disconnected));
        self.close_link();
    }

    fn restart(&mut self) {
        self.drop_link();
        self.firmware.end_streams();
        self.awake_at_s = self.now_s + REBOOT_S;
        self.clock_offset_ns = self
            .make
            .clock_at_wake_up_ns
            .wrapping_sub((self.now_s * 1e9) as u64);
    }
}
