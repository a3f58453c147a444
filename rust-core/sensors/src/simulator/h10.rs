//! The firmware of a simulated Polar H10.

use super::{
    event::{Kind, Schedule},
    firmware::{Firmware, Make, Obeyed, Stream, Surroundings},
    front_end::Converter,
};
use crate::{
    gatt,
    polar_h10::{
        ACCELERATION, ACCELERATION_FORMAT, ALREADY_IN_STATE, BAD_MTU, CONTROL_POINT, DATA, ECG,
        ECG_SETTINGS, ENDED_BY_SENSOR, GET_SETTINGS, NAME_PREFIX, RATE_HZ, RAW_FORMAT, REPLY,
        START, STOP, SUCCESS,
    },
};

const LOWEST_WORKING_MTU: u16 = 70;
/// ATT's three bytes and a frame's ten.
const FRAME_OVERHEAD: u16 = 13;
/// 25, 50, 100 or 200 Hz; 16 bits; 2, 4 or 8 g.
const ACCELERATION_CHOICES: [u8; 22] = [
    0, 4, 25, 0, 50, 0, 100, 0, 200, 0, 1, 1, 16, 0, 2, 3, 2, 0, 4, 0, 8, 0,
];

const BAD_OPCODE: u8 = 1;
const BAD_MEASUREMENT: u8 = 2;
const UNSUPPORTED: u8 = 3;
const BAD_LENGTH: u8 = 4;
const BAD_PARAMETER: u8 = 5;

pub(super) fn make(serial: u32) -> Make {
    let id = format!("{serial:08X}");
    Make {
        name: format!("{NAME_PREFIX}{id}"),
        information: vec![
            (gatt::MANUFACTURER, b"Polar Electro Oy\0".into()),
            // Said in the model, so that no stored session or alarm passes for a real sensor's.
            (gatt::MODEL, b"H10 (simulated)\0".into()),
            (gatt::SERIAL_NUMBER, id.into()),
            (gatt::FIRMWARE_REVISION, b"5.0.0\0".into()),
            (gatt::SOFTWARE_REVISION, b"3.2.0\0".into()),
            // Its features: ECG and acceleration.
            (CONTROL_POINT, [&[0x0F, 0x05][..], &[0; 15]].concat()),
        ],
        has_battery_service: true,
        commands: CONTROL_POINT,
        replies: CONTROL_POINT,
        replies_are_indications: true,
        data: DATA,
        highest_mtu: 232,
        converter: Converter::H10,
        // The start of 2019, counted from 2000.
        clock_at_wake_up_ns: 599_616_000_000_000_000,
    }
}

#[derive(Default)]
pub(super) struct H10 {
    ecg: Ecg,
    acceleration_hz: Option<u8>,
}

#[derive(Default, PartialEq)]
enum Ecg {
    #[default]
    Off,
    On,
    /// Started by another app, which the frames went to.
    LeftOn,
}

impl H10 {
    /// Carries out a command, and gives the reply from its status on.
    fn status(&mut self, command: &[u8], around: &Surroundings) -> Vec<u8> {
        if around.mtu < LOWEST_WORKING_MTU {
            return vec![BAD_MTU];
        }
        let (rate, resolution) = ECG_SETTINGS.split_at(4);
        let is_stuck = around.schedule.has(Kind::AlreadyStartedStuck);
        let status = match command {
            [GET_SETTINGS, ECG] => return [&[SUCCESS, 0][..], &ECG_SETTINGS].concat(),
            [START, ECG, ..] if self.ecg != Ecg::Off || is_stuck => ALREADY_IN_STATE,
            [START, ECG, settings @ ..]
                if settings == ECG_SETTINGS || settings == [resolution, rate].concat() =>
            {
                self.ecg = Ecg::On;
                return vec![SUCCESS, 0, 0];
            }
            [STOP, ECG] if self.ecg != Ecg::Off => {
                self.ecg = Ecg::Off;
                SUCCESS
            }
            [_, ACCELERATION, ..] if around.schedule.has(Kind::NoAccelerometer) => UNSUPPORTED,
            [GET_SETTINGS, ACCELERATION] => {
                return [&[SUCCESS, 0][..], &ACCELERATION_CHOICES].concat();
            }
            [START, ACCELERATION, ..] if self.acceleration_hz.is_some() => ALREADY_IN_STATE,
            [START, ACCELERATION, settings @ ..] if acceleration_hz(settings).is_some() => {
                self.acceleration_hz = acceleration_hz(settings);
                return vec![SUCCESS, 0, 1];
            }
            [STOP, ACCELERATION] if self.acceleration_hz.take().is_some() => SUCCESS,
            [START, ECG | ACCELERATION, ..] => BAD_PARAMETER,
            [STOP, ECG | ACCELERATION] => ALREADY_IN_STATE,
            [] | [_] | [GET_SETTINGS | STOP, ECG | ACCELERATION, ..] => BAD_LENGTH,
            [GET_SETTINGS | START | STOP, ..] => BAD_MEASUREMENT,
            _ => BAD_OPCODE,
        };
        vec![status, 0]
    }
}

/// The rate that the settings choose, if they are whole and valid. Their order is free.
fn acceleration_hz(settings: &[u8]) -> Option<u8> {
    let (chosen, []) = settings.as_chunks::<4>() else {
        return None;
    };
    let mut chosen = chosen.to_vec();
    chosen.sort_unstable();
    match chosen[..] {
        [
            [0, 1, hz @ (25 | 50 | 100 | 200), 0],
            [1, 1, 16, 0],
            [2, 1, 2 | 4 | 8, 0],
        ] => Some(hz),
        _ => None,
    }
}

fn stream(rate_hz: f64, mtu: u16, sample_bytes: u16) -> Stream {
    Stream {
        rate_hz,
        samples: usize::from((mtu - FRAME_OVERHEAD) / sample_bytes),
    }
}

fn header(measurement: u8, clock_ns: u64, format: u8) -> Vec<u8> {
    [&[measurement][..], &clock_ns.to_le_bytes(), &[format]].concat()
}

impl Firmware for H10 {
    fn obey(&mut self, command: &[u8], around: &Surroundings) -> Obeyed {
        let byte = |index: usize| command.get(index).copied().unwrap_or_default();
        let reply = [
            &[REPLY, byte(0), byte(1)][..],
            &self.status(command, around),
        ]
        .concat();
        Obeyed {
            reply: Some(reply),
            reboots: false,
        }
    }

    fn ecg(&self, mtu: u16) -> Option<Stream> {
        (self.ecg == Ecg::On).then(|| stream(RATE_HZ, mtu, 3))
    }

    fn acceleration(&self, mtu: u16) -> Option<Stream> {
        self.acceleration_hz.map(|hz| stream(hz.into(), mtu, 6))
    }

    fn ecg_packets(&self, clock_ns: u64, microvolts: &[f64], _: &Schedule) -> Vec<Vec<u8>> {
        let mut bytes = header(ECG, clock_ns, RAW_FORMAT);
        for &value in microvolts {
            bytes.extend_from_slice(&(value as i32).to_le_bytes()[..3]);
        }
        vec![bytes]
    }

    fn acceleration_packet(&self, clock_ns: u64, milli_g: &[[f64; 3]]) -> Vec<u8> {
        let mut bytes = header(ACCELERATION, clock_ns, ACCELERATION_FORMAT);
        for value in milli_g.as_flattened() {
            bytes.extend_from_slice(&(value.round() as i16).to_le_bytes());
        }
        bytes
    }

    fn suffer(&mut self, kind: Kind) -> Option<Vec<u8>> {
        match kind {
            Kind::AlreadyStarted if self.ecg == Ecg::Off => self.ecg = Ecg::LeftOn,
            Kind::StreamEnded if self.ecg == Ecg::On => {
                self.ecg = Ecg::Off;
                return Some(vec![ENDED_BY_SENSOR, ECG]);
            }
            _ => {}
        }
        None
    }

    fn end_streams(&mut self) {
        *self = Self::default();
    }
}
