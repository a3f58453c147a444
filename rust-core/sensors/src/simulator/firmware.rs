//! What one make of simulated sensor has to implement. Time, the link and the signal are shared.

use super::{
    event::{Kind, Schedule},
    front_end::Converter,
};
use crate::Characteristic;

/// The rate and packet size of a measurement that is running.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stream {
    pub rate_hz: f64,
    pub samples: usize,
}

/// What the firmware sees of the world around it.
pub(super) struct Surroundings<'a> {
    pub mtu: u16,
    pub battery_percent: u8,
    pub schedule: &'a Schedule,
}

/// The outcome of a command.
#[derive(Default)]
pub(super) struct Obeyed {
    pub reply: Option<Vec<u8>>,
    pub reboots: bool,
}

/// What never changes.
pub(super) struct Make {
    pub name: String,
    /// The values of the device information that it has.
    pub information: Vec<(Characteristic, Vec<u8>)>,
    pub has_battery_service: bool,
    pub commands: Characteristic,
    pub replies: Characteristic,
    pub replies_are_indications: bool,
    pub data: Characteristic,
    pub highest_mtu: u16,
    pub converter: Converter,
    pub clock_at_wake_up_ns: u64,
}

pub(super) trait Firmware: Send {
    fn obey(&mut self, command: &[u8], around: &Surroundings) -> Obeyed;

    fn ecg(&self, mtu: u16) -> Option<Stream>;

    fn acceleration(&self, mtu: u16) -> Option<Stream>;

    /// The notifications that carry samples of which the last was measured at `clock_ns`.
    fn ecg_packets(&self, clock_ns: u64, microvolts: &[f64], schedule: &Schedule) -> Vec<Vec<u8>>;

    fn acceleration_packet(&self, clock_ns: u64, milli_g: &[[f64; 3]]) -> Vec<u8>;

    /// Takes an event of the scenario, and gives what it sends as a reply because of it.
    fn suffer(&mut self, kind: Kind) -> Option<Vec<u8>>;

    fn end_streams(&mut self);
}
