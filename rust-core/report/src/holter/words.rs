//! Times, lengths, numbers and findings in a report's words.

use jiff::{Timestamp, ZonedDateTime};
use sinode_ecg::{Finding, Review, Rhythm, RiskGroup, Verdict};

use crate::{Clock, History, document::Cell};

/// Stands where there is no value.
pub const NONE: &str = "–";

/// Writes times on the patient's clock.
pub struct Times<'a> {
    clock: &'a Clock,
    /// Whether the clock changes meanwhile, so that a time needs its zone.
    changes: bool,
}

impl<'a> Times<'a> {
    pub fn of(history: &'a History) -> Self {
        let clock = &history.clock;
        let offset = |time_s| clock.at(time_s).map(|time| time.offset());
        let changes = offset(0.0) != offset(history.duration_s);
        Self { clock, changes }
    }

    pub fn clock_changes(&self) -> bool {
        self.changes
    }

    /// To the second, with the day.
    pub fn moment(&self, time_s: f64) -> String {
        self.write(time_s, "%a %-d %b %H:%M:%S")
    }

    /// To the minute, with the day.
    pub fn hour(&self, time_s: f64) -> String {
        self.write(time_s, "%a %-d %b %H:%M")
    }

    pub fn day(&self, time_s: f64) -> String {
        match self.clock.at(time_s) {
            Some(time) => time.strftime("%a %-d %b").to_string(),
            None => format!("Day {}", (time_s / 86_400.0) as u64 + 1),
        }
    }

    /// With the year and the zone, if it has a clock.
    pub fn in_full(&self, time_s: f64) -> Option<String> {
        let pattern = match self.clock {
            Clock::Zoned(_) => "%a %-d %b %Y, %H:%M:%S %Z",
            _ => "%a %-d %b %Y, %H:%M:%S",
        };
        Some(self.clock.at(time_s)?.strftime(pattern).to_string())
    }

    /// An instant that may lie outside the recording.
    pub fn instant(&self, instant: Timestamp) -> String {
        match (self.clock, self.clock.stream_s(instant)) {
            (Clock::Zoned(_), Some(time_s)) => self.moment(time_s),
            _ => instant.strftime("%-d %b %Y %H:%M:%S UTC").to_string(),
        }
    }

    fn write(&self, time_s: f64, pattern: &str) -> String {
        let zoned = |time: ZonedDateTime| match self.changes {
            true => format!("{} {}", time.strftime(pattern), time.strftime("%Z")),
            false => time.strftime(pattern).to_string(),
        };
        // A microsecond keeps a whole second from being written as the one before.
        let elapsed = || {
            let seconds = (time_s + 1e-6) as u64;
            format!(
                "{}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        };
        self.clock.at(time_s + 1e-6).map_or_else(elapsed, zoned)
    }
}

/// A length of time in its two largest units.
pub fn length(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    let minutes = (whole + 30) / 60;
    let pair = |large: u64, unit: &str, small: u64, small_unit: &str| match small {
        0 => format!("{large} {unit}"),
        _ => format!("{large} {unit} {small} {small_unit}"),
    };
    match whole {
        _ if seconds <= 0.0 => "0 s".into(),
        0..10 => format!("{seconds:.1} s"),
        10..60 => format!("{whole} s"),
        60..3600 => pair(whole / 60, "min", whole % 60, "s"),
        3600..172_800 => pair(minutes / 60, "h", minutes % 60, "min"),
        _ => pair((minutes + 30) / 1440, "d", (minutes + 30) / 60 % 24, "h"),
    }
}

/// A count with its thousands apart.
pub fn count(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A count and its noun, whose plural takes an s.
pub fn counted(number: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        count(number),
        if number == 1 { "" } else { "s" }
    )
}

/// A share that is never rounded to none or to all.
pub fn percent(share: f64) -> String {
    match share {
        _ if share > 0.0 && share < 0.05 => "<0.1 %".into(),
        _ if (99.95..99.9999).contains(&share) => ">99.9 %".into(),
        _ if share == 0.0 || share >= 99.95 => format!("{share:.0} %"),
        _ => format!("{share:.1} %"),
    }
}

/// A whole number with its unit, if there is one.
pub fn measure(value: Option<f64>, unit: &str) -> String {
    // Adding zero turns a negative zero into a plain one.
    let text = value.map(|value| format!("{:.0} {unit}", value.round() + 0.0));
    text.map_or(NONE.into(), |text| text.trim_end().replace('-', "−"))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// A rhythm's name on its group's badge.
pub fn rhythm(rhythm: Rhythm, group: RiskGroup) -> Cell {
    Cell {
        text: format!("{} ({})", capitalised(rhythm.name()), rhythm.code()),
        is_strong: group.is_urgent(),
        risk: Some(group),
    }
}

/// What the analyser saw, and what it called it if a reviewer has called it otherwise.
pub fn evidence(finding: &Finding) -> String {
    let episode = &finding.episode;
    match finding.rhythm() == episode.rhythm {
        true => capitalised(&episode.evidence),
        false => format!(
            "Analysed as {}: {}",
            episode.rhythm.code(),
            episode.evidence
        ),
    }
}

/// Every review of a finding, oldest first.
pub fn reviews(finding: &Finding, times: &Times) -> String {
    let review = |review: &Review| {
        let act = match review.verdict {
            Some(Verdict::Confirmed) => "Confirmed".into(),
            Some(Verdict::Rejected) => "Rejected".into(),
            Some(Verdict::Relabelled(rhythm)) => format!("Relabelled {}", rhythm.code()),
            None => "Note".into(),
        };
        let note = review.note.as_ref().map(|note| format!(": “{note}”"));
        let (author, at) = (&review.author, times.instant(review.at));
        format!("{act} by {author}, {at}{}.", note.unwrap_or_default())
    };
    let all: Vec<_> = finding.reviews.iter().map(review).collect();
    all.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_carry_into_the_next_unit() {
        let lengths = [3.24, 59.6, 61.0, 3599.7, 7190.0, 86_400.0, 1_209_000.0].map(length);
        assert_eq!(
            lengths,
            ["3.2 s", "1 min", "1 min 1 s", "1 h", "2 h", "24 h", "14 d"]
        );
    }

    #[test]
    fn a_share_is_never_rounded_to_none_or_all() {
        let shares = [0.0, 0.001, 12.34, 99.99, 100.0].map(percent);
        assert_eq!(shares, ["0 %", "<0.1 %", "12.3 %", ">99.9 %", "100 %"]);
    }
}
