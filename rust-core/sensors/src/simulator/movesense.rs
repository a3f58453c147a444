//! The firmware of a simulated Movesense, in either dialect.

use super::{
    event::{Kind, Schedule},
    firmware::{Firmware, Make, Obeyed, Stream, Surroundings},
    front_end::Converter,
    scenario::{Model, Settings},
};
use crate::{gatt, movesense::*};

const ACCEPTED: u16 = 202;
const BAD_REQUEST: u16 = 400;
const NOT_FOUND: u16 = 404;
/// Where a scenario's split packets are cut. A real sensor cuts only bodies over 150 bytes.
const SPLIT_AT: usize = 36;

pub(super) fn make(serial: u32) -> Make {
    Make {
        name: format!("{NAME_PREFIX}{serial:012}"),
        information: vec![
            (gatt::MANUFACTURER, b"Movesense".into()),
            (gatt::MODEL, b"Movesense (simulated)".into()),
        ],
        has_battery_service: false,
        commands: COMMANDS,
        replies: NOTIFICATIONS,
        replies_are_indications: false,
        data: NOTIFICATIONS,
        highest_mtu: 161,
        converter: Converter {
            high_pass_hz: 0.5,
            step_microvolts: MICROVOLTS_PER_COUNT,
            rail_microvolts: 30_000.0,
        },
        clock_at_wake_up_ns: 0,
    }
}

pub(super) struct Gsp {
    serial: u32,
    is_sample_app: bool,
    rates_hz: Vec<u16>,
    /// The subscription's reference and rate.
    ecg: Option<(u8, u16)>,
    acceleration: Option<u8>,
    is_out_of_requests: bool,
}

impl Gsp {
    pub fn new(serial: u32, settings: &Settings) -> Self {
        Self {
            serial,
            is_sample_app: settings.sensor == Model::MovesenseSampleApp,
            rates_hz: settings.rates_hz().to_vec(),
            ecg: None,
            acceleration: None,
            is_out_of_requests: false,
        }
    }

    fn subscribe(&mut self, reference: u8, path: &str, schedule: &Schedule) -> u16 {
        match path.strip_prefix(ECG_PATH).map(str::parse) {
            Some(Ok(_)) if self.ecg.is_some() => return CONFLICT,
            Some(Ok(hz)) if self.rates_hz.contains(&hz) => self.ecg = Some((reference, hz)),
            Some(Ok(_)) => return UNSUPPORTED_RATE,
            None if path == MOTION_PATH && !schedule.has(Kind::NoAccelerometer) => {
                self.acceleration = Some(reference)
            }
            _ => return NOT_FOUND,
        }
        OK
    }

    fn unsubscribe(&mut self, reference: u8) -> u16 {
        let found = self.ecg.take_if(|(held, _)| *held == reference).is_some()
            || self
                .acceleration
                .take_if(|held| *held == reference)
                .is_some();
        if found { OK } else { NOT_FOUND }
    }

    /// The body of the reply, if there is one.
    fn answer(
        &mut self,
        code: u8,
        reference: u8,
        payload: &[u8],
        around: &Surroundings,
    ) -> Option<Vec<u8>> {
        let path = String::from_utf8_lossy(payload.strip_suffix(&[0]).unwrap_or(payload));
        let status = match code {
            HELLO if self.is_sample_app => return Some(SAMPLE_APP_GREETING.to_vec()),
            HELLO => {
                let serial = self.serial;
                return Some(
                    format!(
                        "\x01{serial:012}\0Movesense\x0000:00:00:00:00:00\0Simulator\x001.0.0\0"
                    )
                    .into(),
                );
            }
            SUBSCRIBE if around.schedule.has(Kind::SubscribeIgnored) => return None,
            SET_MODE if payload == [REBOOT] => ACCEPTED,
            _ if self.is_out_of_requests => OUT_OF_REQUESTS,
            SUBSCRIBE => self.subscribe(reference, &path, around.schedule),
            UNSUBSCRIBE => self.unsubscribe(reference),
            GET if path == BATTERY_PATH && !self.is_sample_app => {
                return Some([&OK.to_le_bytes()[..], &[around.battery_percent]].concat());
            }
            GET => NOT_FOUND,
            _ => BAD_REQUEST,
        };
        (!self.is_sample_app).then(|| status.to_le_bytes().to_vec())
    }
}

/// The time of the first of `samples`, as a u32 of milliseconds that wraps.
fn timestamp(last_ns: u64, samples: usize, rate_hz: f64) -> Vec<u8> {
    let first_ms =
        (last_ns as i64 - ((samples - 1) as f64 / rate_hz * 1e9) as i64).div_euclid(1_000_000);
    (first_ms as u32).to_le_bytes().to_vec()
}

impl Firmware for Gsp {
    fn obey(&mut self, command: &[u8], around: &Surroundings) -> Obeyed {
        let &[code, reference, ref payload @ ..] = command else {
            return Obeyed::default();
        };
        let body = self.answer(code, reference, payload, around);
        let reboots = !self.is_sample_app && code == SET_MODE && payload == [REBOOT];
        self.is_out_of_requests &= !reboots;
        Obeyed {
            reply: body.map(|body| [&[REPLY, reference][..], &body].concat()),
            reboots,
        }
    }

    fn ecg(&self, _: u16) -> Option<Stream> {
        self.ecg.map(|(_, hz)| Stream {
            rate_hz: hz.into(),
            samples: SAMPLES_PER_PACKET,
        })
    }

    fn acceleration(&self, _: u16) -> Option<Stream> {
        self.acceleration.map(|_| Stream {
            rate_hz: MOTION_RATE_HZ,
            samples: 1,
        })
    }

    fn ecg_packets(&self, clock_ns: u64, microvolts: &[f64], schedule: &Schedule) -> Vec<Vec<u8>> {
        let (Some((reference, hz)), SAMPLES_PER_PACKET) = (self.ecg, microvolts.len()) else {
            return Vec::new();
        };
        let mut body = timestamp(clock_ns, SAMPLES_PER_PACKET, hz.into());
        for value in microvolts {
            body.extend_from_slice(&((value / MICROVOLTS_PER_COUNT).round() as i32).to_le_bytes());
        }
        let packet = |kind, part: &[u8]| [&[kind, reference], part].concat();
        let (first, second) = body.split_at(SPLIT_AT);
        if schedule.has(Kind::MissingContinuation) {
            vec![packet(DATA, first)]
        } else if schedule.has(Kind::OrphanContinuation) {
            vec![packet(CONTINUATION, second)]
        } else if schedule.has(Kind::SplitPackets) {
            vec![packet(DATA, first), packet(CONTINUATION, second)]
        } else {
            vec![packet(DATA, &body)]
        }
    }

    fn acceleration_packet(&self, clock_ns: u64, milli_g: &[[f64; 3]]) -> Vec<u8> {
        let mut bytes = vec![DATA, self.acceleration.unwrap_or_default()];
        bytes.extend(timestamp(clock_ns, milli_g.len(), MOTION_RATE_HZ));
        for value in milli_g.as_flattened() {
            bytes.extend_from_slice(&((value / MILLI_G_PER_M_S2) as f32).to_le_bytes());
        }
        bytes
    }

    fn suffer(&mut self, kind: Kind) -> Option<Vec<u8>> {
        self.is_out_of_requests |= kind == Kind::OutOfRequests;
        None
    }

    fn end_streams(&mut self) {
        (self.ecg, self.acceleration) = (None, None);
    }
}
