//! A sensor wired to a simulated H10, with a record of all that it said.

use std::time::Duration;

use sinode_sensors::*;

pub const CONTROL_POINT: Characteristic = pmd(0xFB005C81_02E7_F387_1CAD_8ACD2D8DF0C8);
pub const DATA: Characteristic = pmd(0xFB005C82_02E7_F387_1CAD_8ACD2D8DF0C8);

const fn pmd(uuid: u128) -> Characteristic {
    Characteristic {
        service: Uuid::from_u128(0xFB005C80_02E7_F387_1CAD_8ACD2D8DF0C8),
        uuid: Uuid::from_u128(uuid),
    }
}

pub fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

pub fn notification(characteristic: Characteristic, bytes: Vec<u8>) -> RadioEvent {
    RadioEvent::Notification {
        characteristic,
        bytes,
    }
}

pub fn command(text: &str) -> RadioRequest {
    RadioRequest::Write {
        characteristic: CONTROL_POINT,
        bytes: hex(text),
    }
}

pub struct Bench {
    pub sensor: Sensor,
    pub strap: SimulatedH10,
    pub requests: Vec<RadioRequest>,
    pub samples: Vec<Samples>,
    pub faults: Vec<SensorFault>,
    pub others: Vec<SensorOutput>,
}

impl Bench {
    /// A sensor that has asked for its connection.
    pub fn new(microvolts: Vec<f32>, rate_hz: f64) -> Self {
        let mut bench = Self {
            sensor: Sensor::new(),
            strap: SimulatedH10::new(microvolts.into_iter(), rate_hz, 7).unwrap(),
            requests: Vec::new(),
            samples: Vec::new(),
            faults: Vec::new(),
            others: Vec::new(),
        };
        bench.call(Sensor::start);
        bench
    }

    /// A sensor that was started at time zero and waits for its first frame.
    pub fn waiting() -> Self {
        Self::new(Vec::new(), 130.0).run()
    }

    pub fn run(self) -> Self {
        self.run_through(Some)
    }

    /// Runs until the strap is silent, with each of its events changed or dropped by `link`.
    pub fn run_through(mut self, mut link: impl FnMut(RadioEvent) -> Option<RadioEvent>) -> Self {
        while let Some((now, event)) = self.strap.next_event() {
            if let Some(event) = link(event) {
                self.call(|sensor| sensor.handle(now, event));
            }
        }
        self
    }

    pub fn hand_in(&mut self, now_s: f64, event: RadioEvent) {
        self.call(|sensor| sensor.handle(Duration::from_secs_f64(now_s), event));
    }

    pub fn call(&mut self, method: impl FnOnce(&mut Sensor) -> Vec<SensorOutput>) {
        for output in method(&mut self.sensor) {
            match output {
                SensorOutput::Request(request) => {
                    self.requests.push(request.clone());
                    self.strap.request(request);
                }
                SensorOutput::Samples(samples) => self.samples.push(samples),
                SensorOutput::Fault(fault) => self.faults.push(fault),
                other => self.others.push(other),
            }
        }
    }

    /// All that was received, at 130 Hz from time zero, with NaN in the gaps.
    pub fn signal(&self) -> Vec<f32> {
        let mut signal = Vec::new();
        for samples in &self.samples {
            signal.resize((samples.start_s * 130.0).round() as usize, f32::NAN);
            signal.extend(samples.microvolts());
        }
        signal
    }

    /// How many samples were missing before each packet.
    pub fn gaps(&self) -> Vec<u32> {
        let missing = |samples: &Samples| (samples.gap_s * samples.rate_hz).round() as u32;
        self.samples.iter().map(missing).collect()
    }
}
