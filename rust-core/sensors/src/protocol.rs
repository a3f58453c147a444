//! What one kind of sensor has to implement. The order of operations, device information, battery
//! and stream time are the same for all, and are left to [`Sensor`](crate::Sensor).

use crate::{
    Characteristic, RadioRequest, SensorFault, gatt,
    movesense::{self, EcgRate, Movesense},
    polar_h10::{self, PolarH10},
};

/// One maker's way of streaming ECG, for the length of one connection.
pub(crate) trait Protocol: Send {
    /// The operations that start the stream, in order. All of them must succeed.
    fn start(&mut self) -> Vec<RadioRequest>;

    /// The operations that start the accelerometer, once ECG is arriving. They may fail.
    fn start_motion(&mut self) -> Vec<RadioRequest>;

    /// The operations that ask for the charge, for a sensor without the standard battery service.
    fn ask_battery(&mut self) -> Vec<RadioRequest> {
        Vec::new()
    }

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
    /// Samples of x, y and z.
    Acceleration {
        rate_hz: f64,
        milli_g: Vec<[f64; 3]>,
    },
    Battery {
        percent: u8,
    },
    /// The start was refused, and these operations may cure that. A protocol says so only a few
    /// times a connection.
    Retry(Vec<RadioRequest>),
    /// Only a restart of the sensor will help, which this operation brings about.
    Reboot(RadioRequest),
    /// A packet of signal that cannot be decoded.
    Garbled,
    /// The stream will not start or has ended.
    Failed(SensorFault),
}

/// One packet of ECG, on the sensor's own clock.
pub(crate) struct Frame {
    /// The time of the last sample, from an arbitrary origin. It may wrap.
    pub sensor_time_ns: u64,
    pub nominal_rate_hz: f64,
    /// At least one.
    pub counts: Vec<i32>,
    pub microvolts_per_count: f64,
}

/// The protocol of the sensor that has these characteristics, or why there is none.
pub(crate) fn recognise(
    name: Option<&str>,
    characteristics: &[Characteristic],
    movesense_rate: EcgRate,
) -> Result<Box<dyn Protocol>, SensorFault> {
    PolarH10::recognise(characteristics)
        .or_else(|| Movesense::recognise(characteristics, movesense_rate))
        .ok_or_else(|| refusal(name, characteristics))
}

fn refusal(name: Option<&str>, characteristics: &[Characteristic]) -> SensorFault {
    let name = name.unwrap_or("this strap").replace(char::is_control, "");
    let known = [polar_h10::NAME_PREFIX, movesense::NAME_PREFIX];
    if known.iter().any(|prefix| name.starts_with(prefix)) {
        SensorFault::WrongFirmware { name }
    } else if characteristics.contains(&gatt::HEART_RATE) {
        SensorFault::HeartRateOnly { name }
    } else {
        SensorFault::NoEcg
    }
}
