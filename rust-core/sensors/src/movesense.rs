//! The Movesense: ECG and acceleration over its GATT SensorData Protocol (GSP).
//!
//! A command is `code, reference, payload…`, and a notification `kind, reference, body…`. There are
//! two dialects. GSP version 1 answers each command with an HTTP status. The vendor's older sample
//! app knows only hello, subscribe and unsubscribe, and answers a subscription only if it is full.

use uuid::{Uuid, uuid};

use crate::{
    Characteristic, RadioRequest, SensorFault, gatt,
    protocol::{Frame, Message, Protocol},
};

const SERVICE: Uuid = uuid!("34802252-7185-4d5d-b431-630e7050e8f0");
pub(crate) const COMMANDS: Characteristic = Characteristic {
    service: SERVICE,
    uuid: uuid!("34800001-7185-4d5d-b431-630e7050e8f0"),
};
pub(crate) const NOTIFICATIONS: Characteristic = Characteristic {
    service: SERVICE,
    uuid: uuid!("34800002-7185-4d5d-b431-630e7050e8f0"),
};
pub(crate) const NAME_PREFIX: &str = "Movesense ";

// Commands.
pub(crate) const HELLO: u8 = 0;
pub(crate) const SUBSCRIBE: u8 = 1;
pub(crate) const UNSUBSCRIBE: u8 = 2;
pub(crate) const GET: u8 = 4;
pub(crate) const SET_MODE: u8 = 7;
pub(crate) const REBOOT: u8 = 5;

// Kinds of notification.
pub(crate) const REPLY: u8 = 1;
pub(crate) const DATA: u8 = 2;
pub(crate) const CONTINUATION: u8 = 3;

// Statuses.
pub(crate) const OK: u16 = 200;
pub(crate) const CONFLICT: u16 = 409;
pub(crate) const OUT_OF_REQUESTS: u16 = 429;
pub(crate) const UNSUPPORTED_RATE: u16 = 501;
pub(crate) const NO_FREE_SLOT: u16 = 507;

// The references, which are the client's to choose.
const HELLO_REFERENCE: u8 = 0x63;
const ECG_REFERENCE: u8 = 0x64;
const MOTION_REFERENCE: u8 = 0x65;
const BATTERY_REFERENCE: u8 = 0x66;
const REBOOT_REFERENCE: u8 = 0x67;

pub(crate) const SAMPLE_APP_GREETING: &[u8] = b"Hello";
pub(crate) const ECG_PATH: &str = "/Meas/ECG/";
pub(crate) const MOTION_PATH: &str = "/Meas/Acc/13";
pub(crate) const MOTION_RATE_HZ: f64 = 13.0;
pub(crate) const BATTERY_PATH: &str = "/System/Energy/Level";
pub(crate) const MILLI_G_PER_M_S2: f64 = 1000.0 / 9.806_65;

/// In the order of trying: the slow ones cost less battery and storage, and early firmware loses
/// data above 200 Hz.
pub(crate) const RATES_HZ: [u16; 7] = [128, 125, 200, 250, 256, 500, 512];
pub(crate) const SAMPLES_PER_PACKET: usize = 16;
pub(crate) const MICROVOLTS_PER_COUNT: f64 = 1e6 / 20.0 / 131_072.0;
/// A u32 of milliseconds, then i32 counts.
const ECG_BODY_BYTES: usize = 4 + 4 * SAMPLES_PER_PACKET;
/// What is left of a body on a link that has kept the default MTU of 23.
const CUT_BODY_BYTES: usize = 18;

/// An ECG rate that no Movesense has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a Movesense has no ECG at {0} Hz; choose 125, 128, 200, 250, 256, 500 or 512")]
pub struct UnknownRate(u16);

/// One of [`RATES_HZ`].
#[derive(Clone, Copy)]
pub(crate) struct EcgRate(u16);

impl EcgRate {
    pub fn new(hz: u16) -> Result<Self, UnknownRate> {
        RATES_HZ
            .contains(&hz)
            .then_some(Self(hz))
            .ok_or(UnknownRate(hz))
    }
}

impl Default for EcgRate {
    fn default() -> Self {
        Self(RATES_HZ[0])
    }
}

#[derive(Default)]
pub(crate) struct Movesense {
    rate_hz: u16,
    /// The rates to fall back on, the next one last.
    other_rates_hz: Vec<u16>,
    /// Never true of the sample app, nor while an answer is owed: each leaks one of a few slots.
    may_ask_battery: bool,
    has_resubscribed: bool,
    has_asked_for_motion: bool,
    /// A body that is too short, which a continuation may yet complete.
    first_part: Option<Vec<u8>>,
    /// The latest timestamp, counted on past the u32's wrap.
    clock_ms: u64,
}

impl Movesense {
    pub fn recognise(found: &[Characteristic], rate: EcgRate) -> Option<Box<dyn Protocol>> {
        (found.contains(&COMMANDS) && found.contains(&NOTIFICATIONS)).then(|| {
            Box::new(Self {
                rate_hz: rate.0,
                other_rates_hz: RATES_HZ
                    .into_iter()
                    .rev()
                    .filter(|&hz| hz != rate.0)
                    .collect(),
                ..Self::default()
            }) as _
        })
    }

    fn subscribe_to_ecg(&self) -> RadioRequest {
        with_path(
            SUBSCRIBE,
            ECG_REFERENCE,
            &format!("{ECG_PATH}{}", self.rate_hz),
        )
    }

    fn ecg_status(&mut self, bytes: [u8; 2]) -> Message {
        // The sample app's one status is big-endian.
        let is_full = u16::from_be_bytes(bytes) == NO_FREE_SLOT;
        let status = if is_full {
            NO_FREE_SLOT
        } else {
            u16::from_le_bytes(bytes)
        };
        let refused = Message::Failed(SensorFault::Refused { status });
        match status {
            OK => Message::Started,
            OUT_OF_REQUESTS => Message::Reboot(command(SET_MODE, REBOOT_REFERENCE, &[REBOOT])),
            CONFLICT | NO_FREE_SLOT if !self.has_resubscribed => {
                self.has_resubscribed = true;
                let unsubscribe = command(UNSUBSCRIBE, ECG_REFERENCE, &[]);
                Message::Retry(vec![unsubscribe, self.subscribe_to_ecg()])
            }
            UNSUPPORTED_RATE => self.other_rates_hz.pop().map_or(refused, |rate_hz| {
                self.rate_hz = rate_hz;
                Message::Retry(vec![self.subscribe_to_ecg()])
            }),
            _ => refused,
        }
    }

    fn ecg_data(&mut self, body: &[u8]) -> Option<Message> {
        let unfinished = self.first_part.take();
        if body.len() >= ECG_BODY_BYTES {
            return Some(self.ecg_frame(body));
        }
        self.first_part = Some(body.to_vec());
        Some(match (unfinished?.len(), body.len()) {
            (CUT_BODY_BYTES, CUT_BODY_BYTES) => Message::Failed(SensorFault::MtuTooSmall),
            _ => Message::Garbled,
        })
    }

    fn ecg_frame(&mut self, body: &[u8]) -> Message {
        let (ECG_BODY_BYTES, ([time, counts @ ..], _)) = (body.len(), body.as_chunks::<4>()) else {
            return Message::Garbled;
        };
        let step_ms = u32::from_le_bytes(*time).wrapping_sub(self.clock_ms as u32) as i32;
        self.clock_ms = self.clock_ms.wrapping_add_signed(step_ms.into());
        Message::Ecg(Frame {
            // Every packet has the same length, so it is no matter which sample the time marks.
            sensor_time_ns: self.clock_ms.wrapping_mul(1_000_000),
            nominal_rate_hz: self.rate_hz.into(),
            counts: counts.iter().copied().map(i32::from_le_bytes).collect(),
            microvolts_per_count: MICROVOLTS_PER_COUNT,
        })
    }
}

impl Protocol for Movesense {
    fn start(&mut self) -> Vec<RadioRequest> {
        let listen = RadioRequest::Subscribe {
            characteristic: NOTIFICATIONS,
            indications: false,
        };
        vec![
            listen,
            command(HELLO, HELLO_REFERENCE, &[]),
            self.subscribe_to_ecg(),
        ]
    }

    fn start_motion(&mut self) -> Vec<RadioRequest> {
        self.has_asked_for_motion = true;
        vec![with_path(SUBSCRIBE, MOTION_REFERENCE, MOTION_PATH)]
    }

    fn ask_battery(&mut self) -> Vec<RadioRequest> {
        let may_ask = std::mem::take(&mut self.may_ask_battery);
        Vec::from_iter(may_ask.then(|| with_path(GET, BATTERY_REFERENCE, BATTERY_PATH)))
    }

    fn decode(&mut self, characteristic: Characteristic, bytes: &[u8]) -> Option<Message> {
        let (NOTIFICATIONS, [kind, reference, body @ ..]) = (characteristic, bytes) else {
            return None;
        };
        match (*kind, *reference) {
            // The sample app will not confirm the subscription that follows at once.
            (REPLY, HELLO_REFERENCE) if body.starts_with(SAMPLE_APP_GREETING) => {
                Some(Message::Started)
            }
            (REPLY, HELLO_REFERENCE) => {
                self.may_ask_battery = true;
                None
            }
            (REPLY, ECG_REFERENCE) => Some(self.ecg_status(*body.first_chunk()?)),
            (REPLY, BATTERY_REFERENCE) => {
                self.may_ask_battery = true;
                let percent = gatt::battery_percent(body.strip_prefix(&OK.to_le_bytes())?)?;
                Some(Message::Battery { percent })
            }
            (DATA, ECG_REFERENCE) => self.ecg_data(body),
            (CONTINUATION, ECG_REFERENCE) => {
                let whole = [&self.first_part.take()?, body].concat();
                Some(self.ecg_frame(&whole))
            }
            (DATA, MOTION_REFERENCE) => acceleration(body),
            _ => None,
        }
    }

    fn stop(&mut self) -> Vec<RadioRequest> {
        let motion = self.has_asked_for_motion.then_some(MOTION_REFERENCE);
        let references = [ECG_REFERENCE].into_iter().chain(motion);
        references
            .map(|reference| command(UNSUBSCRIBE, reference, &[]))
            .collect()
    }

    fn device_id(&self, name: &str) -> Option<String> {
        let id = name.strip_prefix(NAME_PREFIX)?;
        (id.len() == 12 && id.bytes().all(|digit| digit.is_ascii_digit())).then(|| id.to_owned())
    }
}

fn command(code: u8, reference: u8, payload: &[u8]) -> RadioRequest {
    RadioRequest::Write {
        characteristic: COMMANDS,
        bytes: [&[code, reference], payload].concat(),
    }
}

fn with_path(code: u8, reference: u8, path: &str) -> RadioRequest {
    command(code, reference, &[path.as_bytes(), &[0]].concat())
}

/// A u32 of milliseconds, then f32 x, y and z in m/s².
fn acceleration(body: &[u8]) -> Option<Message> {
    let (values, []) = body.get(4..)?.as_chunks::<4>() else {
        return None;
    };
    let (samples, []) = values.as_chunks::<3>() else {
        return None;
    };
    let axis = |bytes| f64::from(f32::from_le_bytes(bytes)) * MILLI_G_PER_M_S2;
    let milli_g: Vec<_> = samples.iter().map(|xyz| xyz.map(axis)).collect();
    // Its widest range is ±16 g.
    let is_possible = milli_g
        .as_flattened()
        .iter()
        .all(|value| value.abs() < 17_000.0);
    is_possible.then_some(Message::Acceleration {
        rate_hz: MOTION_RATE_HZ,
        milli_g,
    })
}
