//! What one kind of sensor has to implement. The order of operations, device information, battery
//! and stream time are the same for all, and are left to [`Sensor`](crate::Sensor).

use crate::{Characteristic, RadioRequest, SensorFault, polar_h10::PolarH10};

/// One maker's way of streaming ECG, for the length of one connection.
pub(crate) trait Protocol: Send {
    /// The operations that start the stream, in order. All of them must succeed.
    fn start(&mut self) -> Vec<RadioRequest>;

    /// What a notification means, if anything.
    fn decode(&mut self, characteristic: Characteristic, bytes: &[u8]) -> Option<Message>;

    /// The operations that end the stream, before the link is closed.
    fn stop(&mut self) -> Vec<RadioRequest>;

    /// The sensor's id, where its Bluetooth name holds one.
    fn device_id(&self, name: &str) -> Option<String>;
}

/// The meaning of a notification.
pub(crate) enum Message {
    /// The sensor has begun to measure.
    Started,
    Ecg(Frame),
    /// A packet of signal that cannot be decoded.
    Garbled,
    /// The stream will not start or has ended.
    Failed(SensorFault),
}

/// One packet of ECG, on the sensor's own clock.
pub(crate) struct Frame {
    /// The time of the last sample, from an arbitrary origin.
    pub sensor_time_ns: u64,
    pub nominal_rate_hz: f64,
    /// At least one.
    pub counts: Vec<i32>,
    pub microvolts_per_count: f64,
}

/// The protocol of the sensor that has these characteristics.
pub(crate) fn recognise(characteristics: &[Characteristic]) -> Option<Box<dyn Protocol>> {
    PolarH10::recognise(characteristics)
}
