//! The figures of a run, and whether they pass.

use std::{collections::BTreeMap, fmt};

use crate::proxy::Fault;

/// Signal is stored in whole packets, and a cycle of 2 s takes up to four of an H10's, of 73
/// samples at 130 Hz. The last 0.01 s allows for the sensor's true rate.
const ONE_CYCLE_S: f64 = 4.0 * 73.0 / 130.0 + 0.01;

#[derive(Default)]
pub struct Tally {
    pub kills: usize,
    pub raised: usize,
    /// Raised, but not in the database after a kill.
    pub missing: usize,
    /// Raised, but not at the center in the end.
    pub lost: usize,
    /// Messages that are no alarms, and were seen waiting after a kill.
    pub others: usize,
    pub others_lost: usize,
    /// Posts of a study that the center already had.
    pub repeated: usize,
    pub stored_twice: usize,
    pub faults: BTreeMap<Fault, usize>,
    pub windows_s: Vec<f64>,
    pub signal_lost_s: Vec<f64>,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.kills += other.kills;
        self.raised += other.raised;
        self.missing += other.missing;
        self.lost += other.lost;
        self.others += other.others;
        self.others_lost += other.others_lost;
        self.repeated += other.repeated;
        self.stored_twice += other.stored_twice;
        for (fault, count) in other.faults {
            *self.faults.entry(fault).or_default() += count;
        }
        self.windows_s.extend(other.windows_s);
        self.signal_lost_s.extend(other.signal_lost_s);
    }

    /// A run without alarms has shown nothing, and does not pass.
    pub fn has_passed(&self) -> bool {
        self.raised > 0
            && self.missing + self.lost + self.others_lost + self.stored_twice == 0
            && self
                .signal_lost_s
                .iter()
                .all(|&lost_s| lost_s <= ONE_CYCLE_S)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let early: Vec<f64> = self
            .windows_s
            .iter()
            .copied()
            .filter(|&window_s| window_s > 0.0)
            .collect();
        writeln!(f, "kills: {}", self.kills)?;
        writeln!(f, "network faults: {}", self.faults.values().sum::<usize>())?;
        for (fault, count) in &self.faults {
            writeln!(f, "  {fault:?}: {count}")?;
        }
        for (name, count) in [
            ("alarms raised", self.raised),
            ("alarms missing after a kill", self.missing),
            ("alarms lost", self.lost),
            ("other messages queued at a kill", self.others),
            ("other messages lost", self.others_lost),
            ("posts of a study that the center had", self.repeated),
            ("stored twice", self.stored_twice),
        ] {
            writeln!(f, "{name}: {count}")?;
        }
        writeln!(
            f,
            "heard before it was stored: {} of {}{}",
            early.len(),
            self.windows_s.len(),
            spread(&early)
        )?;
        writeln!(
            f,
            "signal gone in real time: {} kills{}",
            self.signal_lost_s.len(),
            spread(&self.signal_lost_s)
        )?;
        writeln!(
            f,
            "{}",
            if self.has_passed() {
                "passed"
            } else {
                "FAILED"
            }
        )
    }
}

fn spread(seconds: &[f64]) -> String {
    let mut sorted = seconds.to_vec();
    sorted.sort_by(f64::total_cmp);
    let words = |most| {
        format!(
            ", median {:.3} s, most {most:.3} s",
            sorted[sorted.len() / 2]
        )
    };
    sorted.last().map(words).unwrap_or_default()
}
