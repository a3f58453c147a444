//! Chooses how long a record lasts. That is eight characters of text, in which every signal has a
//! whole number of samples, so it alone decides whether a rate such as 130.06 Hz is kept.

use std::ops::Range;

use super::annotation::SECOND_NS;
use crate::track::Track;

/// The size that the standard recommends a record to stay within.
const USUAL_BYTES: f64 = 61_440.0;
/// With the annotations, this stays within the 10 MB that EDFlib reads.
const MOST_BYTES: f64 = 2e6;
/// A relative error of a rate that comes to less than 0.1 ms in a day.
const NEGLIGIBLE: f64 = 1e-9;
/// The largest relative error of a rate that is written at all.
pub(super) const RATE_TOLERANCE: f64 = 1e-4;

pub(super) struct Layout {
    pub record_ns: i64,
    /// For each track.
    pub per_record: Vec<u64>,
    /// The records from the start to the end, those in gaps included.
    pub span: u64,
}

impl Layout {
    /// Records whose samples take about `wanted_bytes` or more, if the rates allow any.
    pub fn choose(tracks: &[Track], sample_bytes: u64, wanted_bytes: usize) -> Option<Self> {
        let mut rates: Vec<f64> = tracks.iter().map(|track| track.lead.rate_hz).collect();
        let bytes_a_second = rates.iter().sum::<f64>() * sample_bytes as f64;
        rates.sort_by(f64::total_cmp);
        rates.dedup();
        let error = |record_ns: i64| {
            let samples = rates.iter().map(|rate_hz| rate_hz * seconds(record_ns));
            let errors = samples.map(|samples| (samples.round() / samples - 1.0).abs());
            errors.fold(0.0, f64::max)
        };
        let usual_s = USUAL_BYTES / bytes_a_second;
        let shortest_s = (wanted_bytes as f64 / bytes_a_second).max(1.0);

        let whole = (shortest_s as i64..=usual_s.min(60.0) as i64).map(|s| s * SECOND_NS);
        let exact = whole
            .into_iter()
            .find(|&ns| error(ns) <= 4.0 * f64::EPSILON);
        let record_ns = exact.or_else(|| {
            let slowest_hz = *rates.first()?;
            let fewest = (shortest_s.min(usual_s / 2.0) * slowest_hz).ceil() as u64;
            let most = (MOST_BYTES / bytes_a_second * slowest_hz) as u64;
            let mut best: Option<(i64, f64)> = None;
            for ns in (fewest..=most).filter_map(|count| in_8_digits(count as f64 / slowest_hz)) {
                let error = error(ns);
                if error <= NEGLIGIBLE {
                    return Some(ns);
                } else if error < best.map_or(RATE_TOLERANCE / 2.0, |best| best.1) {
                    best = Some((ns, error));
                }
            }
            best.map(|best| best.0)
        })?;

        let samples = |track: &Track| (track.lead.rate_hz * seconds(record_ns)).round() as u64;
        let records = |track: &Track| track.lead.sample_count.div_ceil(samples(track));
        Some(Self {
            record_ns,
            per_record: tracks.iter().map(samples).collect(),
            span: tracks.iter().map(records).max()?,
        })
    }

    pub fn record_s(&self) -> f64 {
        seconds(self.record_ns)
    }

    /// A track's rate as the header gives it.
    pub fn rate_hz(&self, track: &Track) -> f64 {
        self.per_record[track.index] as f64 * 1e9 / self.record_ns as f64
    }

    /// The samples that the records have room for, of one track.
    pub fn room(&self, track: &Track) -> u64 {
        self.span * self.per_record[track.index]
    }

    /// The records that hold any sample, and the first and the last, which fix start and length.
    pub fn needed_records(&self, tracks: &[Track]) -> Vec<Range<u64>> {
        let mut needed = vec![0..1, self.span - 1..self.span];
        for (track, &each) in tracks.iter().zip(&self.per_record) {
            let runs = track.runs.iter();
            needed.extend(runs.map(|run| run.start / each..run.end.div_ceil(each)));
        }
        needed.sort_by_key(|records| records.start);
        needed.dedup_by(|next, last| {
            let joins = next.start <= last.end;
            if joins {
                last.end = last.end.max(next.end);
            }
            joins
        });
        needed
    }
}

fn seconds(nanoseconds: i64) -> f64 {
    nanoseconds as f64 / 1e9
}

/// The nearest duration that eight characters can say, in nanoseconds.
fn in_8_digits(seconds: f64) -> Option<i64> {
    if !(1e-6..1e7).contains(&seconds) {
        return None;
    }
    let unit_ns = 1000 * 10_i64.pow((seconds as u64).checked_ilog10().unwrap_or(0));
    Some((seconds * 1e9 / unit_ns as f64).round() as i64 * unit_ns)
}
