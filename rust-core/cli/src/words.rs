//! How times, counts and rhythms are put into words, the same in every command.

use sinode_ecg::{Rhythm, RiskGroup};

/// Said wherever someone could take the output for a diagnosis.
pub const DISCLAIMER: &str =
    "Sinode is not a medical device: do not rely on it for diagnosis or care.";

/// Stream time as `H:MM:SS`.
pub fn clock(time_s: f64) -> String {
    let seconds = time_s.round() as u64;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{hours}:{minutes:02}:{:02}", seconds % 60)
}

/// `1 alarm`, `2 alarms`.
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// `VT (ventricular tachycardia, risk group 2)`
pub fn rhythm(rhythm: Rhythm, group: RiskGroup) -> String {
    format!("{rhythm} ({}, risk group {group})", rhythm.name())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_carries_into_minutes_and_hours() {
        let times = [0.0, 59.6, 3599.5, 90_061.0].map(clock);
        assert_eq!(times, ["0:00:00", "0:01:00", "1:00:00", "25:01:01"]);
    }
}
