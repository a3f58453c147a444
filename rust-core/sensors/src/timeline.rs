//! Gives each frame its place in stream time, and finds the gaps that lost frames leave.
//!
//! Two clocks have a say. The sensor's is exact from frame to frame, and alone shows a loss, since
//! frames have no sequence number; but it may step or restart. The caller's never steps, but sees
//! a frame only after a delay that may reach minutes. So frames are spaced by the sensor's clock,
//! and the whole is held to the caller's by the frames that came the quickest.

use std::{collections::VecDeque, time::Duration};

use crate::{Samples, protocol::Frame, rate::RateTracker};

/// A frame this much later than its length explains follows a gap. An H10's rate is within 5 %.
const RATE_TOLERANCE: f64 = 0.1;
/// A Movesense's timestamps are whole milliseconds.
const TIMESTAMP_TOLERANCE_S: f64 = 0.002;
/// A frame may be this late through the radio's ordinary delay alone.
const RADIO_DELAY_S: f64 = 0.5;
/// A timestamp that would put a frame this far after its own arrival has jumped.
const CLOCK_JUMP_S: f64 = 2.0;
/// How fast two crystals can drift apart. Arrivals that fall behind any faster are delayed.
const MOST_DRIFT: f64 = 60e-6;
/// A repeat is recognised among this many frames.
const REMEMBERED: usize = 64;

/// The end of a frame on each of the clocks.
#[derive(Clone, Copy)]
struct Mark {
    sensor_ns: u64,
    /// Its stream time.
    end_s: f64,
    /// The caller's time of its arrival, from the origin of stream time.
    arrived_s: f64,
    /// The best guess of the caller's time when it was measured; never after its arrival.
    measured_s: f64,
}

impl Mark {
    fn step_to_s(&self, frame: &Frame) -> f64 {
        frame.sensor_time_ns.wrapping_sub(self.sensor_ns) as i64 as f64 / 1e9
    }
}

#[derive(Default)]
pub(crate) struct Timeline {
    /// The caller's time at which stream time is zero.
    origin_s: Option<f64>,
    /// The stream time just after the latest sample.
    end_s: f64,
    /// The latest frame, if it came over this connection.
    latest: Option<Mark>,
    /// The frame before the latest, if the sensor's clock jumped between them.
    before_jump: Option<Mark>,
    recent: VecDeque<(u64, Vec<i32>)>,
    rate: RateTracker,
}

impl Timeline {
    /// Forgets the sensor's clock, which may have restarted while the link was down.
    pub fn connected(&mut self) {
        (self.latest, self.before_jump) = (None, None);
        self.recent.clear();
    }

    /// Notes that the sensor began to measure. The first time, this is the origin of stream time.
    pub fn started(&mut self, now: Duration) {
        self.origin_s.get_or_insert(now.as_secs_f64());
    }

    /// How long the latest frame was on its way.
    pub fn delay_s(&self) -> f64 {
        self.latest
            .map_or(0.0, |mark| mark.arrived_s - mark.measured_s)
    }

    /// Places a frame; `None` if it repeats an earlier one.
    pub fn place(&mut self, now: Duration, frame: Frame) -> Option<Samples> {
        if self.is_repeat(&frame) {
            return None;
        }
        self.rate.expect(frame.nominal_rate_hz);
        let now_s = now.as_secs_f64();
        let arrived_s = now_s - *self.origin_s.get_or_insert(now_s - length_s(&frame));
        let (missing, measured_s) = self.locate(arrived_s, &frame);

        let rate_hz = self.rate.given_hz();
        let gap_s = missing / rate_hz;
        let samples = Samples {
            start_s: self.end_s + gap_s,
            gap_s,
            rate_hz,
            nominal_rate_hz: frame.nominal_rate_hz,
            counts: frame.counts,
            microvolts_per_count: frame.microvolts_per_count,
        };
        self.end_s = samples.end_s();
        let measured_s = measured_s.unwrap_or(self.end_s).min(arrived_s);
        self.latest = Some(Mark {
            sensor_ns: frame.sensor_time_ns,
            end_s: self.end_s,
            arrived_s,
            measured_s,
        });
        self.rate.steer(self.end_s - measured_s);
        Some(samples)
    }

    /// The samples count too: new signal under a timestamp that has been used is still signal.
    fn is_repeat(&mut self, frame: &Frame) -> bool {
        let is_same = |(time_ns, counts): &(u64, _)| {
            *time_ns == frame.sensor_time_ns && *counts == frame.counts
        };
        if self.recent.iter().any(is_same) {
            return true;
        }
        self.recent.truncate(REMEMBERED - 1);
        self.recent
            .push_front((frame.sensor_time_ns, frame.counts.clone()));
        false
    }

    /// How many samples were lost before this frame, and when it was measured, if that is known.
    /// Where signal may not belong together, at least one counts as lost, so it is never joined.
    fn locate(&mut self, arrived_s: f64, frame: &Frame) -> (f64, Option<f64>) {
        let count = frame.counts.len() as f64;
        let measured_hz = self.rate.measured_hz();
        let lost_in = |span_s: f64| (span_s * measured_hz - count).round().max(1.0);
        let length_s = length_s(frame);
        let tolerance_s = length_s * RATE_TOLERANCE + TIMESTAMP_TOLERANCE_S;
        let after = |mark: Mark, step_s: f64| Some(mark.measured_s + step_s * (1.0 + MOST_DRIFT));

        let Some(latest) = self.latest else {
            if self.end_s == 0.0 && arrived_s < length_s + RADIO_DELAY_S {
                return (0.0, None);
            }
            let missing = (arrived_s - self.end_s) * self.rate.given_hz() - count;
            return (missing.round().max(1.0), None);
        };
        // One wrong timestamp, after which the clock is as it was.
        if let Some(mark) = self.before_jump.take()
            && (mark.step_to_s(frame) - (self.end_s - mark.end_s) - length_s).abs()
                <= 2.0 * tolerance_s
        {
            return (0.0, after(mark, mark.step_to_s(frame)));
        }
        let step_s = latest.step_to_s(frame);
        if step_s > 0.0 && (step_s - length_s).abs() <= tolerance_s {
            self.rate.measure(count, step_s);
            return (0.0, after(latest, step_s));
        }
        if step_s > length_s && latest.measured_s + step_s < arrived_s + CLOCK_JUMP_S {
            return (lost_in(step_s), after(latest, step_s));
        }
        // The clock has jumped. The delay is taken to be what it was.
        self.before_jump = Some(latest);
        let waited_s = arrived_s - latest.arrived_s;
        let step_s = if waited_s < length_s + RADIO_DELAY_S {
            count / measured_hz
        } else {
            waited_s
        };
        (lost_in(step_s), after(latest, step_s))
    }
}

fn length_s(frame: &Frame) -> f64 {
    frame.counts.len() as f64 / frame.nominal_rate_hz
}
