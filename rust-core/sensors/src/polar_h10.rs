//! The Polar H10: ECG at 130 Hz over Polar's measurement data (PMD) service.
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
const ENDED_BY_SENSOR: u8 = 0x01;

// Statuses.
pub(crate) const SUCCESS: u8 = 0;
pub(crate) const BAD_MTU: u8 = 10;

pub(crate) const ECG: u8 = 0x00;
/// The bits above these are flags.
const MEASUREMENT_MASK: u8 = 0x3F;
/// Uncompressed signed 24-bit microvolts, the only ECG format that an H10 is known to send.
pub(crate) const RAW_FORMAT: u8 = 0x00;

/// Each is `id, count, u16 value`: a rate (id 0) of 130 Hz and a resolution (id 1) of 14 bits.
pub(crate) const ECG_SETTINGS: [u8; 8] = [0, 1, 130, 0, 1, 1, 14, 0];

pub(crate) struct PolarH10;

impl PolarH10 {
    pub fn recognise(characteristics: &[Characteristic]) -> Option<Box<dyn Protocol>> {
        let found = characteristics.contains(&CONTROL_POINT) && characteristics.contains(&DATA);
        found.then(|| Box::new(Self) as _)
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
            command(START, &ECG_SETTINGS),
        ]
    }

    fn decode(&mut self, characteristic: Characteristic, bytes: &[u8]) -> Option<Message> {
        match characteristic {
            CONTROL_POINT => indication(bytes),
            DATA if bytes.first().is_none_or(is_ecg) => {
                Some(ecg_frame(bytes).map_or(Message::Garbled, Message::Ecg))
            }
            _ => None,
        }
    }

    fn stop(&mut self) -> Vec<RadioRequest> {
        // Polar warns that a stream which nobody ends runs until the battery is flat.
        vec![command(STOP, &[])]
    }

    fn device_id(&self, name: &str) -> Option<String> {
        let id = name.strip_prefix(NAME_PREFIX)?;
        (id.len() == 8 && id.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| id.to_owned())
    }
}

fn command(opcode: u8, settings: &[u8]) -> RadioRequest {
    RadioRequest::Write {
        characteristic: CONTROL_POINT,
        bytes: [&[opcode, ECG], settings].concat(),
    }
}

fn is_ecg(measurement: &u8) -> bool {
    measurement & MEASUREMENT_MASK == ECG
}

fn indication(bytes: &[u8]) -> Option<Message> {
    match bytes {
        [REPLY, START, measurement, status, ..] if is_ecg(measurement) => Some(match *status {
            SUCCESS => Message::Started,
            BAD_MTU => Message::Failed(SensorFault::MtuTooSmall),
            status => Message::Failed(SensorFault::Refused { status }),
        }),
        [ENDED_BY_SENSOR, measurements @ ..] if measurements.iter().any(is_ecg) => {
            Some(Message::Failed(SensorFault::StreamEnded))
        }
        _ => None,
    }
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
