//! A sensor wired to a simulated one, with a record of all that it said.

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

#[track_caller]
pub fn assert_near(value: f64, expected: f64, within: f64) {
    assert!(
        (value - expected).abs() <= within,
        "{value} is not {expected}"
    );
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

pub fn strap(scenario: &str, duration_s: u32) -> Box<dyn Simulator> {
    let sine = (0..100 * duration_s).map(|index| 1000.0 * (0.3 * index as f32).sin());
    scenario
        .parse::<Scenario>()
        .unwrap()
        .build(sine, 100.0, 7)
        .unwrap()
}

pub struct Bench {
    pub sensor: Sensor,
    pub strap: Box<dyn Simulator>,
    pub connects_s: Vec<f64>,
    pub requests: Vec<RadioRequest>,
    pub samples: Vec<Samples>,
    pub faults: Vec<SensorFault>,
    pub others: Vec<SensorOutput>,
}

impl Bench {
    /// A sensor that has asked for its connection.
    pub fn new(microvolts: Vec<f32>, rate_hz: f64) -> Self {
        let strap = SimulatedH10::new(microvolts.into_iter(), rate_hz, 7).unwrap();
        Self::of(Sensor::new(), Box::new(strap))
    }

    /// The same, for a scenario over a slow sine wave.
    pub fn scenario(text: &str, duration_s: u32) -> Self {
        Self::of(Sensor::new(), strap(text, duration_s))
    }

    pub fn of(sensor: Sensor, strap: Box<dyn Simulator>) -> Self {
        let mut bench = Self {
            sensor,
            strap,
            connects_s: Vec::new(),
            requests: Vec::new(),
            samples: Vec::new(),
            faults: Vec::new(),
            others: Vec::new(),
        };
        bench.start();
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

    pub fn start(&mut self) {
        let now = self.strap.now();
        self.call(|sensor| sensor.start(now));
    }

    pub fn stop(&mut self) {
        let now = self.strap.now();
        self.call(|sensor| sensor.stop(now));
    }

    pub fn play(self) -> Self {
        self.play_through(Some)
    }

    /// Lets time pass, with a tick at each deadline, until the signal ends or the sensor stops.
    pub fn play_through(mut self, mut link: impl FnMut(RadioEvent) -> Option<RadioEvent>) -> Self {
        while let Some(deadline) = self.sensor.deadline() {
            match self.strap.next_event_until(deadline) {
                Some((now, event)) => {
                    if let Some(event) = link(event) {
                        self.call(|sensor| sensor.handle(now, event));
                    }
                }
                None if self.strap.is_finished() => break,
                None => {
                    let now = self.strap.now();
                    self.call(|sensor| sensor.tick(now));
                }
            }
        }
        self
    }

    /// The stream time at which each gap starts, and its length.
    pub fn gaps_s(&self) -> Vec<(f64, f64)> {
        let gapped = self.samples.iter().filter(|samples| samples.gap_s > 0.0);
        gapped
            .map(|samples| (samples.start_s - samples.gap_s, samples.gap_s))
            .collect()
    }

    /// It is streaming, and stream time has ended with the simulation's.
    #[track_caller]
    pub fn assert_on_time(&self) {
        assert_eq!(self.sensor.status(), SensorStatus::Streaming);
        assert_near(
            self.samples.last().unwrap().end_s(),
            self.strap.now().as_secs_f64(),
            0.25,
        );
    }

    pub fn motion(&self) -> Vec<f64> {
        let level = |output: &SensorOutput| match output {
            SensorOutput::Motion { milli_g } => Some(*milli_g),
            _ => None,
        };
        self.others.iter().filter_map(level).collect()
    }

    pub fn hand_in(&mut self, now_s: f64, event: RadioEvent) {
        self.call(|sensor| sensor.handle(Duration::from_secs_f64(now_s), event));
    }

    pub fn call(&mut self, method: impl FnOnce(&mut Sensor) -> Vec<SensorOutput>) {
        for output in method(&mut self.sensor) {
            match output {
                SensorOutput::Request(request) => {
                    if request == RadioRequest::Connect {
                        self.connects_s.push(self.strap.now().as_secs_f64());
                    }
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
