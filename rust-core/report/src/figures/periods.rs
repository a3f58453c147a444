//! Sums beats into consecutive periods, holding the detail of only the current one.

use std::collections::BTreeMap;

use sinode_ecg::{AamiClass, Beat, Span};

use super::{Period, Rate};

/// What one beat adds to its period.
pub(super) struct Measured<'a> {
    pub beat: &'a Beat,
    /// The heart rate over the beats that end with it.
    pub rate: Option<Rate>,
    /// PR, QRS and QTc in milliseconds, and ST in microvolts.
    pub waves: [Option<f64>; 4],
}

pub(super) struct Periods {
    periods: Vec<Period>,
    current: usize,
    mean: MeanRate,
    waves: [Median; 4],
}

impl Periods {
    /// Periods from time zero that end at `ends`, each begun by `empty`.
    pub fn new(ends: Vec<f64>, empty: impl Fn(Span) -> Period) -> Self {
        let starts = std::iter::once(0.0).chain(ends.iter().copied());
        let spans = starts.zip(&ends);
        Self {
            periods: spans
                .map(|(start_s, &end_s)| empty(Span { start_s, end_s }))
                .collect(),
            current: 0,
            mean: MeanRate::default(),
            waves: Default::default(),
        }
    }

    /// The period that a moment falls in.
    pub fn at(&mut self, time_s: f64) -> Option<&mut Period> {
        let index = self.periods.partition_point(|p| p.end_s <= time_s);
        self.periods.get_mut(index)
    }

    pub fn add(&mut self, measured: &Measured) {
        let beat = measured.beat;
        let is_over = |period: &Period| period.end_s <= beat.time_s;
        while self.periods.get(self.current).is_some_and(is_over) {
            self.close();
        }
        let Some(period) = self.periods.get_mut(self.current) else {
            return;
        };
        period.beats += 1;
        period.v_beats += u64::from(beat.kind.aami_class() == Some(AamiClass::V));
        period.s_beats += u64::from(beat.kind.aami_class() == Some(AamiClass::S));
        if let Some(rr_s) = beat.rr_s {
            self.mean.add(rr_s);
        }
        if let Some(rate) = measured.rate {
            if period.min_rate.is_none_or(|min| rate.bpm < min.bpm) {
                period.min_rate = Some(rate);
            }
            if period.max_rate.is_none_or(|max| rate.bpm > max.bpm) {
                period.max_rate = Some(rate);
            }
        }
        for (median, value) in self.waves.iter_mut().zip(measured.waves) {
            median.add(value);
        }
    }

    pub fn finish(mut self) -> Vec<Period> {
        self.close();
        self.periods
    }

    fn close(&mut self) {
        if let Some(period) = self.periods.get_mut(self.current) {
            period.mean_bpm = std::mem::take(&mut self.mean).bpm();
            [
                period.pr_ms,
                period.qrs_ms,
                period.qtc_ms,
                period.st_microvolts,
            ] = std::mem::take(&mut self.waves).map(|median| median.value());
        }
        self.current += 1;
    }
}

/// Intervals over the time that they took.
#[derive(Default)]
pub(super) struct MeanRate {
    intervals: u64,
    sum_s: f64,
}

impl MeanRate {
    pub fn add(&mut self, rr_s: f64) {
        self.intervals += 1;
        self.sum_s += rr_s;
    }

    pub fn bpm(&self) -> Option<f64> {
        (self.intervals > 0).then(|| 60.0 * self.intervals as f64 / self.sum_s)
    }
}

/// How often each whole value came, which bounds the memory however many values there are.
#[derive(Default)]
struct Median(BTreeMap<i16, u64>);

impl Median {
    fn add(&mut self, value: Option<f64>) {
        if let Some(value) = value.filter(|value| value.is_finite()) {
            *self.0.entry(value.round() as i16).or_default() += 1;
        }
    }

    fn value(&self) -> Option<f64> {
        let count: u64 = self.0.values().sum();
        let ranked = |rank: u64| {
            let mut seen = 0;
            self.0.iter().find_map(|(&value, times)| {
                seen += times;
                (seen > rank).then_some(f64::from(value))
            })
        };
        Some((ranked(count.checked_sub(1)? / 2)? + ranked(count / 2)?) / 2.0)
    }
}
