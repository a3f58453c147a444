//! Gives each frame its place in stream time, and finds the gaps that lost frames leave.
//!
//! Stream time counts samples, received or lost, at the sensor's nominal rate. Frames carry no
//! sequence number, so a loss shows only in the sensor's timestamps. Where those cannot be
//! compared (a new connection, a clock that jumped) the time of arrival stands in.

use std::time::Duration;

use crate::{Samples, protocol::Frame};

/// A frame this much later than its length explains follows a gap. An H10's rate is within 5 %.
const RATE_TOLERANCE: f64 = 0.1;
/// The first frame may be this late through the radio's delay alone.
const RADIO_DELAY_S: f64 = 0.5;
/// A sensor's clock that gains this much on the caller's from one frame to the next has jumped.
const CLOCK_JUMP_S: f64 = 60.0;

#[derive(Default)]
pub(crate) struct Timeline {
    /// The stream time just after the latest sample.
    end_s: f64,
    /// When that sample arrived; before any has, when the sensor began to measure.
    end_arrived: Option<Duration>,
    /// The sensor's time of that sample, if it came over this connection.
    end_sensor_ns: Option<u64>,
    /// The samples of this connection's frames that followed no gap, and how long they truly took.
    timed_samples: f64,
    timed_s: f64,
}

impl Timeline {
    /// Forgets the sensor's clock, which may have restarted while the link was down.
    pub fn connected(&mut self) {
        self.end_sensor_ns = None;
        (self.timed_samples, self.timed_s) = (0.0, 0.0);
    }

    /// Notes that the sensor began to measure. The first time, this is the origin of stream time.
    pub fn started(&mut self, now: Duration) {
        self.end_arrived.get_or_insert(now);
    }

    /// Places a frame; `None` if it repeats the one before.
    pub fn place(&mut self, now: Duration, frame: Frame) -> Option<Samples> {
        if self.end_sensor_ns == Some(frame.sensor_time_ns) {
            return None;
        }
        let gap_s = self.missing_before(now, &frame) / frame.nominal_rate_hz;
        let samples = Samples {
            start_s: self.end_s + gap_s,
            gap_s,
            rate_hz: frame.nominal_rate_hz,
            counts: frame.counts,
            microvolts_per_count: frame.microvolts_per_count,
        };
        self.end_s = samples.end_s();
        self.end_arrived = Some(now);
        self.end_sensor_ns = Some(frame.sensor_time_ns);
        Some(samples)
    }

    /// How many samples were lost between the latest frame and this one.
    fn missing_before(&mut self, now: Duration, frame: &Frame) -> f64 {
        let count = frame.counts.len() as f64;
        let length_s = count / frame.nominal_rate_hz;
        let waited = now.saturating_sub(self.end_arrived.unwrap_or(now));
        let waited_s = waited.as_secs_f64();
        let shortest_s = length_s * (1.0 - RATE_TOLERANCE);
        let step_s = (self.end_sensor_ns)
            .and_then(|end_ns| frame.sensor_time_ns.checked_sub(end_ns))
            .map(|step_ns| step_ns as f64 / 1e9)
            .filter(|step_s| (shortest_s..waited_s + CLOCK_JUMP_S).contains(step_s));
        let is_first = self.end_s == 0.0;
        let missing = match step_s {
            Some(step_s) if step_s <= length_s * (1.0 + RATE_TOLERANCE) => {
                self.timed_samples += count;
                self.timed_s += step_s;
                return 0.0;
            }
            Some(step_s) if self.timed_s > 0.0 => {
                step_s * self.timed_samples / self.timed_s - count
            }
            Some(step_s) => step_s * frame.nominal_rate_hz - count,
            None if is_first && waited_s < length_s + RADIO_DELAY_S => return 0.0,
            None => waited_s * frame.nominal_rate_hz - count,
        };
        // At least one, so that signal which may not belong together is never joined.
        missing.round().max(1.0)
    }
}
