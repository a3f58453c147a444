//! A simulated Polar H10, together with the radio that it is reached through.

use std::{collections::VecDeque, time::Duration};

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::{SimulationError, check_rate, front_end::FrontEnd};
use crate::{
    Characteristic, RadioError, RadioEvent, RadioRequest, gatt,
    polar_h10::{
        BAD_MTU, CONTROL_POINT, DATA, ECG, ECG_SETTINGS, GET_SETTINGS, NAME_PREFIX, RATE_HZ,
        RAW_FORMAT, REPLY, START, STOP, SUCCESS,
    },
};

const DEFAULT_MTU: u16 = 23;
const LOWEST_WORKING_MTU: u16 = 70;
const HIGHEST_MTU: u16 = 232;
/// ATT's three bytes and a frame's ten.
const FRAME_OVERHEAD: u16 = 13;
/// An H10 wakes with its clock at the start of 2019, counted from 2000.
const CLOCK_AT_WAKE_UP_NS: u64 = 599_616_000_000_000_000;
const TIMESTAMP_JITTER_NS: u64 = 80_000;
/// A frame is lost when more than this share of it is missing in the source.
const MOST_HELD: f64 = 0.5;

// The statuses that only a wrong command gets.
const BAD_OPCODE: u8 = 1;
const BAD_MEASUREMENT: u8 = 2;
const BAD_LENGTH: u8 = 4;
const BAD_PARAMETER: u8 = 5;
const ALREADY_IN_STATE: u8 = 6;

/// A Polar H10 that measures any signal and speaks the real protocol.
///
/// It has no clock: the driver hands it each [`RadioRequest`], asks for the next event with its
/// time, and may wait for that time or not. Requests take no time, and the signal advances only
/// while ECG is streaming, so the time of a frame is also how much signal has been played.
pub struct SimulatedH10 {
    front_end: FrontEnd,
    random: Xoshiro256PlusPlus,
    id: String,
    clock_at_start_ns: u64,
    /// How many samples have been measured, sent or not.
    measured: u64,
    finished: bool,
    link: Option<Link>,
    answers: VecDeque<RadioEvent>,
}

struct Link {
    mtu: u16,
    subscriptions: Vec<Characteristic>,
    streaming: bool,
}

impl SimulatedH10 {
    /// A sensor that will measure `microvolts`, sampled at 100 to 1000 Hz. NaN marks a missing
    /// sample: a few are bridged, and more become lost frames.
    pub fn new(
        microvolts: impl Iterator<Item = f32> + Send + 'static,
        rate_hz: f64,
        seed: u64,
    ) -> Result<Self, SimulationError> {
        check_rate(rate_hz)?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Self {
            front_end: FrontEnd::new(Box::new(microvolts), rate_hz),
            id: format!("{:08X}", random.random::<u32>()),
            clock_at_start_ns: CLOCK_AT_WAKE_UP_NS + random.random_range(20..600) * 1_000_000_000,
            random,
            measured: 0,
            finished: false,
            link: None,
            answers: VecDeque::new(),
        })
    }

    /// Carries out a request. Its answer is among the next events.
    pub fn request(&mut self, request: RadioRequest) {
        let answers = self.answer(request).unwrap_or_else(|reason| {
            let reason = reason.to_owned();
            let error = RadioError::Other { reason };
            vec![RadioEvent::Failed { error }]
        });
        self.answers.extend(answers);
    }

    /// The next event, and its time since the simulation began. `None` means that nothing will
    /// happen until the next request: ECG is not streaming, or the signal
    /// [has ended](Self::is_finished).
    pub fn next_event(&mut self) -> Option<(Duration, RadioEvent)> {
        let event = self.answers.pop_front().or_else(|| self.next_frame())?;
        Some((self.now(), event))
    }

    /// The time that the simulation has reached.
    pub fn now(&self) -> Duration {
        Duration::from_secs_f64(self.measured as f64 / RATE_HZ)
    }

    /// Whether the whole signal has been played.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    fn answer(&mut self, request: RadioRequest) -> Result<Vec<RadioEvent>, &'static str> {
        let link = self.link.as_mut().ok_or("not connected");
        let answer = match request {
            RadioRequest::Connect => self.connect(),
            RadioRequest::Disconnect => {
                self.link = None;
                RadioEvent::Disconnected
            }
            RadioRequest::RequestMtu { mtu } => {
                let mtu = mtu.clamp(DEFAULT_MTU, HIGHEST_MTU);
                link?.mtu = mtu;
                RadioEvent::MtuChanged { mtu }
            }
            RadioRequest::Subscribe {
                characteristic,
                indications,
            } => {
                match (characteristic, indications) {
                    (CONTROL_POINT, true) | (DATA, _) => {}
                    (gatt::BATTERY_LEVEL | gatt::HEART_RATE, false) => {}
                    _ => return Err("no such subscription"),
                }
                link?.subscriptions.push(characteristic);
                RadioEvent::Subscribed { characteristic }
            }
            RadioRequest::Read { characteristic } => {
                link?;
                let bytes = self.value(characteristic).ok_or("not readable")?;
                RadioEvent::Read {
                    characteristic,
                    bytes,
                }
            }
            RadioRequest::Write {
                characteristic: CONTROL_POINT,
                bytes,
            } => return Ok(link?.write(&bytes)),
            RadioRequest::Write { .. } => return Err("not writable"),
        };
        Ok(vec![answer])
    }

    fn connect(&mut self) -> RadioEvent {
        self.link = Some(Link {
            mtu: DEFAULT_MTU,
            subscriptions: Vec::new(),
            streaming: false,
        });
        let others = [gatt::HEART_RATE, gatt::BATTERY_LEVEL, CONTROL_POINT, DATA];
        RadioEvent::Connected {
            name: Some(format!("{NAME_PREFIX}{}", self.id)),
            characteristics: [&gatt::DEVICE_INFORMATION[..], &others].concat(),
            mtu: DEFAULT_MTU,
        }
    }

    fn value(&self, characteristic: Characteristic) -> Option<Vec<u8>> {
        Some(match characteristic {
            gatt::MANUFACTURER => b"Polar Electro Oy\0".into(),
            // Said in the model, so that no stored session or alarm passes for a real sensor's.
            gatt::MODEL => b"H10 (simulated)\0".into(),
            gatt::SERIAL_NUMBER => self.id.as_bytes().into(),
            gatt::FIRMWARE_REVISION => b"5.0.0\0".into(),
            gatt::SOFTWARE_REVISION => b"3.2.0\0".into(),
            gatt::BATTERY_LEVEL => vec![100],
            // Its features: ECG and acceleration.
            CONTROL_POINT => [&[0x0F, 0x05][..], &[0; 15]].concat(),
            _ => return None,
        })
    }

    fn next_frame(&mut self) -> Option<RadioEvent> {
        let link = self.link.as_ref().filter(|link| link.is_sending())?;
        let capacity = usize::from(link.mtu.saturating_sub(FRAME_OVERHEAD) / 3);
        let samples = loop {
            let samples: Vec<_> = self.front_end.by_ref().take(capacity).collect();
            if samples.is_empty() {
                self.finished = true;
                return None;
            }
            self.measured += samples.len() as u64;
            let held = samples.iter().filter(|sample| sample.held).count();
            if held as f64 <= MOST_HELD * samples.len() as f64 {
                break samples;
            }
        };
        let time_ns = self.clock_at_start_ns
            + self.now().as_nanos() as u64
            + self.random.random_range(0..TIMESTAMP_JITTER_NS);
        let mut bytes = [&[ECG][..], &time_ns.to_le_bytes(), &[RAW_FORMAT]].concat();
        for sample in samples {
            bytes.extend(&sample.microvolts.to_le_bytes()[..3]);
        }
        Some(RadioEvent::Notification {
            characteristic: DATA,
            bytes,
        })
    }
}

impl Link {
    fn is_sending(&self) -> bool {
        self.streaming && self.subscriptions.contains(&DATA)
    }

    fn write(&mut self, command: &[u8]) -> Vec<RadioEvent> {
        let characteristic = CONTROL_POINT;
        let mut events = vec![RadioEvent::Written { characteristic }];
        let byte = |index: usize| command.get(index).copied().unwrap_or_default();
        let bytes = [&[REPLY, byte(0), byte(1)][..], &self.obey(command)].concat();
        if self.subscriptions.contains(&characteristic) {
            events.push(RadioEvent::Notification {
                characteristic,
                bytes,
            });
        }
        events
    }

    /// Carries out a command, and gives the reply from its status on.
    fn obey(&mut self, command: &[u8]) -> Vec<u8> {
        if self.mtu < LOWEST_WORKING_MTU {
            return vec![BAD_MTU];
        }
        let (rate, resolution) = ECG_SETTINGS.split_at(4);
        let status = match command {
            [GET_SETTINGS, ECG] => return [&[SUCCESS, 0][..], &ECG_SETTINGS].concat(),
            [START, ECG, ..] if self.streaming => ALREADY_IN_STATE,
            [START, ECG, settings @ ..]
                if settings == ECG_SETTINGS || settings == [resolution, rate].concat() =>
            {
                self.streaming = true;
                return vec![SUCCESS, 0, 0];
            }
            [START, ECG, ..] => BAD_PARAMETER,
            [STOP, ECG] if self.streaming => {
                self.streaming = false;
                SUCCESS
            }
            [STOP, ECG] => ALREADY_IN_STATE,
            [] | [_] | [GET_SETTINGS | STOP, ECG, ..] => BAD_LENGTH,
            [GET_SETTINGS | START | STOP, ..] => BAD_MEASUREMENT,
            _ => BAD_OPCODE,
        };
        vec![status, 0]
    }
}
