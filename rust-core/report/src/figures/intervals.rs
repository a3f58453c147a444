//! What successive intervals give: the heart rate at a moment, and its variability.

use std::collections::VecDeque;

use sinode_ecg::Span;

use super::{Rate, Variability};

/// How many intervals in a row a heart rate is taken over.
const RATE_INTERVALS: usize = 8;
/// How many are left out at each extreme. An interpolated beat makes two short ones.
const TRIMMED: usize = 2;
/// Fewer differences than this, about half a minute's, say nothing of variability.
const FEWEST_DIFFERENCES: u64 = 30;
/// 50 ms, and a little so that rounding does not put exactly 50 ms over it.
const NN50_S: f64 = 0.050_001;

#[derive(Default)]
pub(super) struct RecentRate(VecDeque<Span>);

impl RecentRate {
    /// Takes the next interval, or `None` for one that was not measured.
    pub fn follow(&mut self, interval: Option<Span>) -> Option<Rate> {
        let Some(interval) = interval else {
            self.0.clear();
            return None;
        };
        self.0.push_back(interval);
        if self.0.len() < RATE_INTERVALS {
            return None;
        }
        let mut lengths_s: [f64; RATE_INTERVALS] = std::array::from_fn(|i| self.0[i].duration_s());
        lengths_s.sort_unstable_by(f64::total_cmp);
        let middle = &lengths_s[TRIMMED..RATE_INTERVALS - TRIMMED];
        let start_s = self.0.pop_front()?.start_s;
        Some(Rate {
            bpm: 60.0 * middle.len() as f64 / middle.iter().sum::<f64>(),
            span: Span {
                start_s,
                ..interval
            },
        })
    }
}

/// Running sums of normal-to-normal intervals, the variance by Welford's method.
#[derive(Default)]
pub(super) struct NormalIntervals {
    count: u64,
    mean_s: f64,
    squared_deviations: f64,
    last_s: Option<f64>,
    differences: u64,
    squared_differences: f64,
    over_50_ms: u64,
}

impl NormalIntervals {
    /// Takes the next interval, or `None` for one that is not normal-to-normal.
    pub fn follow(&mut self, nn_s: Option<f64>) {
        let last_s = std::mem::replace(&mut self.last_s, nn_s);
        let Some(nn_s) = nn_s else { return };
        self.count += 1;
        let deviation_s = nn_s - self.mean_s;
        self.mean_s += deviation_s / self.count as f64;
        self.squared_deviations += deviation_s * (nn_s - self.mean_s);
        if let Some(last_s) = last_s {
            self.differences += 1;
            self.squared_differences += (nn_s - last_s).powi(2);
            self.over_50_ms += u64::from((nn_s - last_s).abs() > NN50_S);
        }
    }

    pub fn variability(&self) -> Option<Variability> {
        let differences = self.differences as f64;
        (self.differences >= FEWEST_DIFFERENCES).then(|| Variability {
            intervals: self.count,
            sdnn_ms: 1e3 * (self.squared_deviations / (self.count - 1) as f64).sqrt(),
            rmssd_ms: 1e3 * (self.squared_differences / differences).sqrt(),
            pnn50_percent: 100.0 * self.over_50_ms as f64 / differences,
        })
    }
}
