//! A simulated sensor of any make: lets time pass, measures, and sends what it has measured.

use std::{collections::VecDeque, f64::consts::TAU, time::Duration};

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::{
    Simulator,
    event::{Kind, Schedule},
    firmware::{Firmware, Make, Stream},
    front_end::{FrontEnd, Source},
    h10, movesense,
    requests::Link,
    scenario::{Model, Settings},
};
use crate::{RadioEvent, RadioRequest, gatt};

/// A frame is lost when more than this share of it is missing in the source.
const MOST_HELD: f64 = 0.5;
const WANDER_PERIOD_S: f64 = 1800.0;
/// The opening transient's height and time constant, fitted to a capture from an H10.
const TRANSIENT_MICROVOLTS: f64 = 11_300.0;
const TRANSIENT_S: f64 = 0.85;
const OFF_BODY_NOISE_MICROVOLTS: f64 = 4000.0;
const AT_REST_MILLI_G: f64 = 5.0;
const STEPS_PER_S: f64 = 2.0;
/// Flags that say RR intervals and no contact sensing, 60 bpm and 1 s. It is not from the signal.
const HEART_RATE_MEASUREMENT: [u8; 4] = [0x10, 60, 0x00, 0x04];
const NEVER: f64 = f64::INFINITY;

pub(super) struct Strap {
    pub(super) settings: Settings,
    pub(super) schedule: Schedule,
    pub(super) make: Make,
    pub(super) firmware: Box<dyn Firmware>,
    pub(super) link: Option<Link>,
    pub(super) answers: VecDeque<RadioEvent>,
    pub(super) now_s: f64,
    /// It cannot be reached before this, while it restarts.
    pub(super) awake_at_s: f64,
    /// What its clock showed, or would have, at time zero.
    pub(super) clock_offset_ns: u64,
    pub(super) battery_percent: u8,
    front_end: FrontEnd,
    random: Xoshiro256PlusPlus,
    /// When the first sample of the running ECG stream is measured.
    ecg_since_s: Option<f64>,
    acceleration_due_s: Option<f64>,
    heart_rate_due_s: Option<f64>,
    has_ended: bool,
}

impl Strap {
    pub fn new(mut settings: Settings, source: Source, rate_hz: f64, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let serial = random.random();
        let (mut make, firmware): (_, Box<dyn Firmware>) = if settings.sensor.is_movesense() {
            (
                movesense::make(serial),
                Box::new(movesense::Gsp::new(serial, &settings)),
            )
        } else {
            (h10::make(serial), Box::new(h10::H10::default()))
        };
        if settings.sensor == Model::HeartRateOnly {
            make.name = format!("Pulse strap {serial:08X}");
            make.information.clear();
            settings.ecg_service = false;
        }
        let awake_s = settings
            .clock_start_s
            .unwrap_or(random.random_range(20..600u64) as f64);
        let mut strap = Self {
            schedule: Schedule::new(
                settings
                    .event
                    .drain(..)
                    .map(|event| event.into_inner())
                    .collect(),
            ),
            settings,
            firmware,
            link: None,
            answers: VecDeque::new(),
            now_s: 0.0,
            awake_at_s: 0.0,
            clock_offset_ns: make.clock_at_wake_up_ns + (awake_s * 1e9) as u64,
            battery_percent: 100,
            front_end: FrontEnd::new(source, rate_hz, make.converter),
            make,
            random,
            ecg_since_s: None,
            acceleration_due_s: None,
            heart_rate_due_s: None,
            has_ended: false,
        };
        strap.settle();
        strap
    }

    /// The ECG and acceleration that are being measured for a link.
    fn streams(&self) -> (Option<Stream>, Option<Stream>) {
        match &self.link {
            Some(link) if !self.has_ended && link.subscriptions.contains(&self.make.data) => (
                self.firmware.ecg(link.mtu),
                self.firmware.acceleration(link.mtu),
            ),
            _ => (None, None),
        }
    }

    fn is_silent(&self) -> bool {
        self.schedule.has(Kind::Silent) || self.link.as_ref().is_none_or(|link| link.is_stalled)
    }

    /// Takes the events that have begun, and starts or ends the timing of each stream.
    fn settle(&mut self) {
        while let Some(event) = self.schedule.begin(self.now_s) {
            self.suffer(event);
            if event.kind == Kind::FifoOverflow {
                self.skip_signal(self.front_end.time_after_s(0) + event.end_s() - event.at_s);
            }
        }
        let (ecg, acceleration) = self.streams();
        let now_s = self.now_s;
        if let Some(stream) = ecg {
            let wander = self.settings.rate_wander_percent * (TAU * now_s / WANDER_PERIOD_S).sin();
            let error = (self.settings.rate_error_percent + wander) / 100.0;
            self.front_end.set_rate(stream.rate_hz * (1.0 + error));
        }
        self.ecg_since_s = ecg.map(|_| {
            self.ecg_since_s
                .unwrap_or(now_s + self.settings.first_frame_late_s)
        });
        self.acceleration_due_s = acceleration.map(|stream| {
            self.acceleration_due_s
                .unwrap_or(now_s + stream.samples as f64 / stream.rate_hz)
        });
        let is_subscribed = |link: &Link| link.subscriptions.contains(&gatt::HEART_RATE);
        self.heart_rate_due_s = (!self.has_ended && self.link.as_ref().is_some_and(is_subscribed))
            .then(|| self.heart_rate_due_s.unwrap_or(now_s + 1.0));
        self.skip_signal(self.ecg_since_s.unwrap_or(now_s));
    }

    fn skip_signal(&mut self, until_s: f64) {
        while !self.has_ended && self.front_end.time_after_s(0) < until_s {
            self.has_ended = self.front_end.next().is_none();
        }
    }

    fn next_arrival_s(&self) -> Option<f64> {
        Some(self.link.as_ref()?.in_flight.front()?.0)
    }

    /// With no limit, time passes only while something is being sent.
    fn run(&mut self, limit_s: Option<f64>) -> Option<(Duration, RadioEvent)> {
        loop {
            self.settle();
            if self.answers.is_empty()
                && self.next_arrival_s().is_some_and(|at_s| at_s <= self.now_s)
            {
                let arrived = self
                    .link
                    .as_mut()
                    .and_then(|link| link.in_flight.pop_front());
                self.answers.extend(arrived.map(|(_, event)| event));
            }
            if let Some(event) = self.answers.pop_front() {
                return Some((self.now(), event));
            }
            let (ecg, acceleration) = self.streams();
            let is_sending =
                self.next_arrival_s().is_some() || (ecg.is_some() && !self.is_silent());
            if self.is_finished() || (limit_s.is_none() && !is_sending) {
                return None;
            }
            let frame_due_s = ecg.map(|stream| self.front_end.frame_due_s(stream.samples));
            let due = [
                frame_due_s,
                self.acceleration_due_s,
                self.heart_rate_due_s,
                self.next_arrival_s(),
            ];
            let next_s = due
                .into_iter()
                .flatten()
                .fold(self.schedule.next_change_s(), f64::min);
            let limit_s = limit_s.unwrap_or(NEVER);
            if next_s > limit_s && limit_s <= self.now_s {
                return None;
            }
            match (ecg, acceleration) {
                _ if next_s > limit_s => self.pass_time(limit_s),
                (Some(stream), _) if frame_due_s == Some(next_s) => self.measure_ecg(stream),
                (_, Some(stream)) if self.acceleration_due_s == Some(next_s) => {
                    self.pass_time(next_s);
                    self.measure_acceleration(stream);
                }
                _ => {
                    self.pass_time(next_s);
                    if self
                        .heart_rate_due_s
                        .take_if(|due_s| *due_s == next_s)
                        .is_some()
                    {
                        self.notify(gatt::HEART_RATE, Some(HEART_RATE_MEASUREMENT.into()));
                    }
                }
            }
        }
    }

    fn pass_time(&mut self, mut until_s: f64) {
        if self.ecg_since_s.is_none() && !self.has_ended {
            self.skip_signal(until_s);
            until_s = until_s.min(self.front_end.time_after_s(0));
        }
        self.now_s = self.now_s.max(until_s);
    }

    fn clock_ns(&mut self, time_s: f64) -> u64 {
        let jitter_s = self.random.random::<f64>() * self.settings.timestamp_jitter_ms / 1e3;
        self.clock_offset_ns
            .wrapping_add(((time_s + jitter_s) * 1e9) as u64)
    }

    fn measure_ecg(&mut self, stream: Stream) {
        let start_s = self.front_end.time_after_s(0);
        let samples: Vec<_> = self.front_end.by_ref().take(stream.samples).collect();
        self.has_ended = samples.is_empty();
        let end_s = self.front_end.time_after_s(0);
        self.now_s = self.now_s.max(end_s);
        let held = samples.iter().filter(|sample| sample.held).count();
        if self.has_ended || held as f64 > MOST_HELD * samples.len() as f64 {
            return;
        }
        let mut microvolts: Vec<_> = samples.iter().map(|sample| sample.microvolts).collect();
        self.disturb(start_s, stream.rate_hz, &mut microvolts);
        let clock_ns = self.clock_ns(end_s);
        let packets = self
            .firmware
            .ecg_packets(clock_ns, &microvolts, &self.schedule);
        if let Some(link) = &mut self.link {
            let growth = self
                .schedule
                .find(Kind::GrowingDelay)
                .map(|event| event.amount());
            link.delay_s = growth.map_or(0.0, |growth| link.delay_s + growth * (end_s - start_s));
        }
        if self.schedule.has(Kind::RepeatedFrames) {
            packets.iter().for_each(|packet| self.send(packet.clone()));
        }
        packets.into_iter().for_each(|packet| self.send(packet));
    }

    /// Adds the opening transient, and replaces the signal while the strap is off the body.
    fn disturb(&mut self, start_s: f64, rate_hz: f64, microvolts: &mut [f64]) {
        let kinds = [Kind::OffBodyFlat, Kind::OffBodyNoisy, Kind::OffBodyClipped];
        let off_body = kinds.into_iter().find(|&kind| self.schedule.has(kind));
        if off_body.is_none() && !self.settings.opening_transient {
            return;
        }
        for (index, value) in microvolts.iter_mut().enumerate() {
            let age_s = start_s + index as f64 / rate_hz - self.ecg_since_s.unwrap_or_default();
            *value = self.make.converter.convert(match off_body {
                Some(Kind::OffBodyFlat) => 0.0,
                Some(Kind::OffBodyNoisy) => {
                    OFF_BODY_NOISE_MICROVOLTS * self.random.random_range(-1.0..1.0)
                }
                Some(_) => 1e6 * (age_s * 1.3).sin(),
                None => *value + TRANSIENT_MICROVOLTS * (-age_s / TRANSIENT_S).exp(),
            });
        }
    }

    /// Gravity on z, and a sway in x and y whose RMS is the scenario's level.
    fn measure_acceleration(&mut self, stream: Stream) {
        self.acceleration_due_s = None;
        let level = self
            .schedule
            .find(Kind::Motion)
            .map_or(AT_REST_MILLI_G, |event| event.amount());
        let sample = |back: usize| {
            let (x, y) =
                (TAU * STEPS_PER_S * (self.now_s - back as f64 / stream.rate_hz)).sin_cos();
            [level * x, level * y, 1000.0]
        };
        let milli_g: Vec<_> = (0..stream.samples).rev().map(sample).collect();
        let clock_ns = self.clock_ns(self.now_s);
        self.send(self.firmware.acceleration_packet(clock_ns, &milli_g));
    }

    fn send(&mut self, packet: Vec<u8>) {
        let is_lost = self.is_silent() || self.schedule.has(Kind::LostFrames);
        if let (Some(link), false) = (&mut self.link, is_lost)
            && let Some(event) = link.notification(self.make.data, packet)
        {
            // Nothing overtakes, so a backlog arrives in one go when the delay is over.
            link.in_flight.push_back((self.now_s + link.delay_s, event));
        }
    }
}

impl Simulator for Strap {
    fn request(&mut self, request: RadioRequest) {
        self.carry_out(request);
        self.settle();
    }

    fn next_event(&mut self) -> Option<(Duration, RadioEvent)> {
        self.run(None)
    }

    fn next_event_until(&mut self, limit: Duration) -> Option<(Duration, RadioEvent)> {
        // A hair more, so that `now` is never rounded to just before the limit.
        self.run(Some(limit.as_secs_f64().next_up()))
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(self.now_s)
    }

    fn is_finished(&self) -> bool {
        self.has_ended && self.next_arrival_s().is_none()
    }
}
