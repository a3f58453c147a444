//! How times, counts, rhythms and alarms are put, the same in every command.

use std::collections::{BTreeMap, HashSet};

use jiff::Timestamp;
use sinode_ecg::{Alarm, Answer, Cause, Rhythm, RiskGroup};
use sinode_store::Session;

/// Said wherever someone could take the output for a diagnosis.
pub const DISCLAIMER: &str =
    "Sinode is not a medical device: do not rely on it for diagnosis or care.";

/// Stream time as `H:MM:SS`.
pub fn clock(time_s: f64) -> String {
    let seconds = time_s.round() as u64;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{hours}:{minutes:02}:{:02}", seconds % 60)
}

/// An instant on the patient's clock.
pub fn local(instant: Timestamp, session: &Session) -> String {
    let local = instant.to_zoned_datetime(session.zone());
    local.strftime("%Y-%m-%d %H:%M:%S %Z").to_string()
}

/// `1 alarm`, `2 alarms`.
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// Each text once, in their order.
pub fn distinct<'a>(texts: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut seen = HashSet::new();
    let first_seen = texts.into_iter().filter(|&text| seen.insert(text));
    first_seen.cloned().collect()
}

/// `VT (ventricular tachycardia, risk group 2)`
pub fn rhythm(rhythm: Rhythm, group: RiskGroup) -> String {
    format!("{rhythm} ({}, risk group {group})", rhythm.name())
}

/// The same for an alarm of any cause.
pub fn alarm(alarm: &Alarm) -> String {
    let (cause, group) = (alarm.cause, alarm.risk_group);
    format!("{} ({}, risk group {group})", cause.code(), cause.name())
}

/// What the patient said.
pub fn answer(answer: Answer) -> &'static str {
    match answer {
        Answer::Fine => "I am fine",
        Answer::NeedHelp => "I need help",
    }
}

/// An alarm as JSON. Every kind has every field, so that a reader needs no cases.
#[derive(serde::Serialize)]
pub struct AlarmJson<'a> {
    #[serde(flatten)]
    alarm: &'a Alarm,
    #[serde(flatten)]
    absent: BTreeMap<&'static str, ()>,
}

impl<'a> From<&'a Alarm> for AlarmJson<'a> {
    fn from(alarm: &'a Alarm) -> Self {
        let absent: &[_] = match alarm.cause {
            Cause::Episode { .. } => &["fault"],
            Cause::Patient => &["episode_id", "rhythm", "fault"],
            Cause::Technical { .. } => &["episode_id", "rhythm"],
        };
        let absent = absent.iter().map(|&field| (field, ())).collect();
        Self { alarm, absent }
    }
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
