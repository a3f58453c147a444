//! The thresholds of the alarm policy. Except where a source is named they are this project's choice.

use sinode_ecg::{Episode, Rhythm, RiskGroup};

/// The hold-off of group 3, which is the longest.
pub(crate) const LONGEST_HOLD_OFF_S: f64 = 900.0;
/// A group 1 rhythm that was absent this long has stopped, and its return is a new emergency.
const RECOVERY_S: f64 = 10.0;
/// Ventricular tachycardia is called sustained from 30 s on, by its usual clinical definition.
const SUSTAINED_VT_S: f64 = 30.0;
/// A much longer episode lasts this many times as long, and at least [`MUCH_LONGER_S`] more.
const MUCH_LONGER_TIMES: f64 = 2.0;
const MUCH_LONGER_S: f64 = 3.0;
/// A much worse rate is this many times as fast in a fast rhythm, or as slow in a slow one.
const MUCH_WORSE_RATE_TIMES: f64 = 1.25;

/// How long after an alarm the repeats of its rhythm are merged.
pub(super) fn hold_off_s(group: RiskGroup) -> f64 {
    match group {
        RiskGroup::Critical => 30.0,
        RiskGroup::Serious => 300.0,
        _ => LONGEST_HOLD_OFF_S,
    }
}

/// How bad an episode is, next to others of its rhythm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Severity {
    group: RiskGroup,
    pub duration_s: f64,
    rate_bpm: Option<f64>,
}

impl Severity {
    pub fn of(episode: &Episode, rate_bpm: Option<f64>) -> Self {
        Self {
            group: episode.risk_group,
            duration_s: episode.span().duration_s(),
            rate_bpm,
        }
    }

    /// The worse of the two in each respect.
    pub fn or_worse(self, other: Self, rhythm: Rhythm) -> Self {
        let other_is_worse = self.rate_bpm.is_none() || other.rate_over(self, rhythm) > 1.0;
        Self {
            group: self.group.min(other.group),
            duration_s: self.duration_s.max(other.duration_s),
            rate_bpm: if other_is_worse { other } else { self }.rate_bpm,
        }
    }

    /// How many times worse its rate is; 1 where the rate is unknown or not the danger.
    fn rate_over(self, other: Self, rhythm: Rhythm) -> f64 {
        let (Some(own), Some(other)) = (self.rate_bpm, other.rate_bpm) else {
            return 1.0;
        };
        match rhythm {
            Rhythm::VentricularTachycardia | Rhythm::ExtremeTachycardia => own / other,
            Rhythm::ExtremeBradycardia | Rhythm::Idioventricular => other / own,
            _ => 1.0,
        }
    }
}

/// Whether a repeat is too bad to wait for the follow-up, given the worst that has alarmed.
pub(super) fn breaks_through(episode: &Episode, own: Severity, worst: Severity) -> bool {
    let much_longer_s = f64::max(
        worst.duration_s * MUCH_LONGER_TIMES,
        worst.duration_s + MUCH_LONGER_S,
    );
    own.group < worst.group
        || own.duration_s >= much_longer_s
        || own.rate_over(worst, episode.rhythm) >= MUCH_WORSE_RATE_TIMES
        || is_sustained_vt(episode)
}

/// Whether a group 1 rhythm has come back after the heart had recovered from it.
pub(super) fn follows_recovery(episode: &Episode, last_end_s: f64) -> bool {
    episode.risk_group == RiskGroup::Critical && episode.start_s - last_end_s >= RECOVERY_S
}

/// Whether an episode has become something graver than what its alarm told.
pub(super) fn alarms_again(told: &Episode, now: &Episode) -> bool {
    now.risk_group < told.risk_group || (is_sustained_vt(now) && !is_sustained_vt(told))
}

fn is_sustained_vt(episode: &Episode) -> bool {
    episode.rhythm == Rhythm::VentricularTachycardia
        && episode.span().duration_s() >= SUSTAINED_VT_S
}
