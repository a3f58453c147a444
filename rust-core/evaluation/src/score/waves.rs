//! The error of wave limits, in the manner of the QT database's literature.

use serde::{Serialize, Serializer};
use sinode_ecg::Span;

use super::{
    MATCH_WINDOW_S, Merge, Ratio,
    counts::{counts, mean, numbers},
};
use crate::{Findings, Labels};

counts! {
    /// How near the reference's the wave limits lie.
    pub struct WaveScore {
        /// All four limits together.
        pub found: Ratio,
        /// The onset of the P wave.
        pub p_onset: LimitScore,
        /// The onset of the QRS complex.
        pub qrs_onset: LimitScore,
        /// The end of the QRS complex.
        pub qrs_end: LimitScore,
        /// The end of the T wave.
        pub t_end: LimitScore,
    }
}

impl WaveScore {
    pub(crate) fn limits(&self) -> [(&'static str, &LimitScore); 4] {
        [
            ("P onset", &self.p_onset),
            ("QRS onset", &self.qrs_onset),
            ("QRS end", &self.qrs_end),
            ("T end", &self.t_end),
        ]
    }
}

/// The errors at one kind of limit. A positive one is late.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LimitScore {
    /// Reference limits with one of their kind within 150 ms.
    pub found: Ratio,
    errors_ms: Vec<f64>,
    /// One for each record with two errors or more.
    deviations_ms: Vec<f64>,
}

impl LimitScore {
    fn new(truths: &[f64], tests: &[f64], period: Span) -> Self {
        let mut score = Self::default();
        let mut tests = tests.to_vec();
        tests.sort_by(f64::total_cmp);
        for truth_s in truths.iter().filter(|&&time_s| time_s >= period.start_s) {
            let next = tests.partition_point(|test_s| test_s < truth_s);
            let around = tests[next.saturating_sub(1)..].iter().take(2);
            let nearest = around
                .map(|test_s| test_s - truth_s)
                .min_by(|a, b| a.abs().total_cmp(&b.abs()));
            let error_s = nearest.filter(|error_s| error_s.abs() <= MATCH_WINDOW_S);
            score.found.add(error_s.is_some());
            score.errors_ms.extend(error_s.map(|error_s| error_s * 1e3));
        }
        if let Some(mean_ms) = score.mean_ms().filter(|_| score.errors_ms.len() > 1) {
            let squares: f64 = score
                .errors_ms
                .iter()
                .map(|ms| (ms - mean_ms).powi(2))
                .sum();
            score
                .deviations_ms
                .push((squares / (score.errors_ms.len() - 1) as f64).sqrt());
        }
        score
    }

    /// The mean of all errors.
    pub fn mean_ms(&self) -> Option<f64> {
        mean(&self.errors_ms)
    }

    /// The standard deviation within a record, averaged over records.
    pub fn sd_ms(&self) -> Option<f64> {
        mean(&self.deviations_ms)
    }
}

impl Merge for LimitScore {
    fn merge(&mut self, other: &Self) {
        self.found.merge(&other.found);
        self.errors_ms.extend(&other.errors_ms);
        self.deviations_ms.extend(&other.deviations_ms);
    }
}

impl Serialize for LimitScore {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let found = self.found;
        numbers(
            to,
            &[
                ("count", Some(found.count)),
                ("of", Some(found.of)),
                ("percent", found.percent()),
                ("mean_ms", self.mean_ms()),
                ("sd_ms", self.sd_ms()),
            ],
        )
    }
}

pub(super) fn score(reference: &Labels, found: &Findings, period: Span) -> WaveScore {
    let limits = [0, 1, 2, 3]
        .map(|kind| LimitScore::new(&reference.limits[kind], &found.limits[kind], period));
    let mut found = Ratio::default();
    limits.iter().for_each(|limit| found.merge(&limit.found));
    let [p_onset, qrs_onset, qrs_end, t_end] = limits;
    WaveScore {
        found,
        p_onset,
        qrs_onset,
        qrs_end,
        t_end,
    }
}
