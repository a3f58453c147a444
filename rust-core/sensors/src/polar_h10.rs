//! The Polar H10: ECG at 130 Hz and acceleration over Polar's measurement data (PMD) service.
//!
//! A command is `opcode, measurement, settings…`, written to the control point, which answers by
//! the indication `F0, opcode, measurement, status, …`. Each notification of the data
//! characteristic is one frame: `measurement, u64 time of the last sample in ns, format, samples…`.

use uuid::{Uuid, uuid};

use crate::{
    Characteristic, RadioRequest, SensorFault,
    protocol::{Frame, Message, Protocol},
};

const SERVICE: Uuid = uuid!("fb005c80-02e7-f387-1cad-8acd2d8df0c8");
pub(crate) const CONTROL_POINT: Characteristic = Characteristic {
    service: SERVICE,
    uuid: uuid!("fb005c81-02e7-f387-1cad-8acd2d8df0c8"),
};
pub(crate) const DATA: Characteristic = Characteristic {
    service: SERVICE,
    uuid: uuid!("fb005c82-02e7-f387-1cad-8acd2d8df0c8"),
};

pub(crate) const RATE_HZ: f64 = 130.0;
pub(crate) const NAME_PREFIX: &str = "Polar H10 ";

// Opcodes.
pub(crate) const GET_SETTINGS: u8 = 0x01;
pub(crate) const START: u8 = 0x02;
pub(crate) const STOP: u8 = 0x03;

// The first byte of an indication.
pub(crate) const REPLY: u8 = 0xF0;
pub(crate) const ENDED_BY_SENSOR: u8 = 0x01;

// Statuses.
pub(crate) const SUCCESS: u8 = 0;
pub(crate) const ALREADY_IN_STATE: u8 = 6;
pub(crate) const BAD_MTU: u8 = 10;

pub(crate) const ECG: u8 = 0x00;
pub(crate) const ACCELERATION: u8 = 0x02;
/// The bits above these are flags.
const MEASUREMENT_MASK: u8 = 0x3F;
/// Uncompressed signed 24-bit microvolts, the only ECG format that an H10 is known to send.
pub(crate) const RAW_FORMAT: u8 = 0x00;

/// Each is `id, count, u16 value`: a rate (id 0) of 130 Hz and a resolution (id 1) of 14 bits.
pub(crate) const ECG_SETTINGS: [u8; 8] = [0, 1, 130, 0, 1, 1, 14, 0];

/// Uncompressed signed 16-bit milli-g for x, y and z.
pub(crate) const ACCELERATION_FORMAT: u8 = 0x01;
/// The slowest rate, 25 Hz, which costs the least battery and air time; 16 bits; ±8 g (id 2).
const ACCELERATION_SETTINGS: [u8; 12] = [0, 1, 25, 0, 1, 1, 16, 0, 2, 1, 8, 0];
const ACCELERATION_RATE_HZ: f64 = 25.0;

#[derive(Default)]
pub(crate) struct PolarH10 {
    has_restarted: bool,
    is_restarting: bool,
    has_asked_for_motion: bool,
}

impl PolarH10 {
    pub fn recognise(characteristics: &[Characteristic]) -> Option<Box<dyn Protocol>> {
        let found = characteristics.contains(&CONTROL_POINT) && characteristics.contains(&DATA);
        found.then(|| Box::new(Self::default()) as _)
    }

    /// Whatever is said of the accelerometer is passed over: ECG goes on without it.
    fn indication(&mut self, bytes: &[u8]) -> Option<Message> {
        match bytes {
            [REPLY, START, measurement, status, ..] if is_ecg(measurement) => Some(match *status {
                SUCCESS => Message::Started,
                // A stream that an earlier connection left running.
                ALREADY_IN_STATE if !self.has_restarted => {
                    (self.has_restarted, self.is_restarting) = (true, true);
                    Message::Retry(vec![command(STOP, ECG, &[])])
                }
                BAD_MTU => Message::Failed(SensorFault::MtuTooSmall),
                status => Message::Failed(SensorFault::Refused {
                    status: status.into(),
                }),
            }),
            // It takes one command at a time, so the new start waits for this reply.
            [REPLY, STOP, measurement, ..] if is_ecg(measurement) && self.is_restarting => {
                self.is_restarting = false;
                Some(Message::Retry(vec![command(START, ECG, &ECG_SETTINGS)]))
            }
            [ENDED_BY_SENSOR, measurements @ ..] if measurements.iter().any(is_ecg) => {
                Some(Message::Failed(SensorFault::StreamEnded))
            }
            _ => None,
        }
    }
}

impl Protocol for PolarH10 {
    fn start(&mut self) -> Vec<RadioRequest> {
        let subscribe = |characteristic, indications| RadioRequest::Subscribe {
            characteristic,
            indications,
        };
        vec![
            subscribe(CONTROL_POINT, true),
            subscribe(DATA, false),
            command(START, ECG, &ECG_SETTINGS),
        ]
    }

    fn start_motion(&mut self) -> Vec<RadioRequest> {
        self.has_asked_for_motion = true;
        vec![command(START, ACCELERATION, &ACCELERATION_SETTINGS)]
    }

    fn decode(&mut self, characteristic: Characteristic, bytes: &[u8]) -> Option<Message> {
        match characteristic {
            CONTROL_POINT => self.indication(bytes),
            DATA if bytes.first().is_none_or(is_ecg) => {
                Some(ecg_frame(bytes).map_or(Message::Garbled, Message::Ecg))
            }
            DATA => acceleration(bytes),
            _ => None,
        }
    }

    fn stop(&mut self) -> Vec<RadioRequest> {
        // Polar warns that a stream which nobody ends runs until the battery is flat.
        let mut requests = vec![command(STOP, ECG, &[])];
        requests.extend(
            self.has_asked_for_motion
                .then(|| command(STOP, ACCELERATION, &[])),
        );
        requests
    }

    fn device_id(&self, name: &str) -> Option<String> {
        let id = name.strip_prefix(NAME_PREFIX)?;
        (id.len() == 8 && id.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| id.to_owned())
    }
}

fn command(opcode: u8, measurement: u8, settings: &[u8]) -> RadioRequest {
    RadioRequest::Write {
        characteristic: CONTROL_POINT,
        bytes: [&[opcode, measurement], settings].concat(),
    }
}

fn is_ecg(measurement: &u8) -> bool {
    measurement & MEASUREMENT_MASK == ECG
}

fn acceleration(bytes: &[u8]) -> Option<Message> {
    let (&[measurement, .., ACCELERATION_FORMAT], body) = bytes.split_first_chunk::<10>()? else {
        return None;
    };
    let (samples, []) = body.as_chunks::<6>() else {
        return None;
    };
    let axes =
        |xyz: &[u8; 6]| [0, 2, 4].map(|at| i16::from_le_bytes([xyz[at], xyz[at + 1]]).into());
    (measurement & MEASUREMENT_MASK == ACCELERATION).then(|| Message::Acceleration {
        rate_hz: ACCELERATION_RATE_HZ,
        milli_g: samples.iter().map(axes).collect(),
    })
}

fn ecg_frame(bytes: &[u8]) -> Option<Frame> {
    let (time, rest) = bytes.get(1..)?.split_first_chunk()?;
    let (samples @ [_, ..], []) = rest.strip_prefix(&[RAW_FORMAT])?.as_chunks() else {
        return None;
    };
    // Shifting down from the top three bytes extends the sign.
    let count = |&[low, middle, high]: &[u8; 3]| i32::from_le_bytes([0, low, middle, high]) >> 8;
    Some(Frame {
        sensor_time_ns: u64::from_le_bytes(*time),
        nominal_rate_hz: RATE_HZ,
        counts: samples.iter().map(count).collect(),
        microvolts_per_count: 1.0,
    })
}
