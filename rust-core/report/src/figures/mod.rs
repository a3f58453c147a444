//! The numbers of a Holter report. They follow the review, and `docs/figures.md` defines each.

mod calendar;
mod ectopy;
mod intervals;
mod pass;
mod periods;
mod review;
mod spans;

use serde::Serialize;
use sinode_ecg::{Archive, Span};

use crate::{History, ReportError};
pub(crate) use pass::PAUSE_S;
use pass::Pass;
pub(crate) use review::as_reviewed;

/// How long a stretch of beats is in memory at once.
const READ_S: f64 = 600.0;

/// The figures of a whole session or recording.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The totals.
    pub whole: Period,
    /// The ventricular beats.
    pub ventricular: Ectopy,
    /// The supraventricular beats.
    pub supraventricular: Ectopy,
    /// How many beats were paced.
    pub paced_beats: u64,
    /// Atrial fibrillation.
    pub fibrillation: Fibrillation,
    /// The longest time without a beat in a readable signal, if it is 2 s or more.
    pub longest_pause: Option<Span>,
    /// Heart-rate variability, if there were enough normal beats.
    pub variability: Option<Variability>,
    /// Each hour of the patient's clock; the first and last may be shorter.
    pub hours: Vec<Period>,
    /// Each day of the patient's calendar, likewise.
    pub days: Vec<Period>,
    /// Equal periods from start to end, at most 600, for charts.
    pub trend: Vec<Period>,
}

/// The figures of a stretch of time.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Period {
    /// Where it begins.
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
    /// How long signal arrived.
    pub wear_s: f64,
    /// How long it could be read.
    pub analysable_s: f64,
    /// All beats.
    pub beats: u64,
    /// The lowest heart rate.
    pub min_rate: Option<Rate>,
    /// The mean heart rate.
    pub mean_bpm: Option<f64>,
    /// The highest heart rate.
    pub max_rate: Option<Rate>,
    /// Ventricular beats.
    pub v_beats: u64,
    /// Pairs of them.
    pub v_couplets: u64,
    /// Runs of three or more.
    pub v_runs: u64,
    /// Supraventricular beats.
    pub s_beats: u64,
    /// Pairs of them.
    pub s_couplets: u64,
    /// Runs of three or more.
    pub s_runs: u64,
    /// Times of 2 s or more without a beat.
    pub pauses: u64,
    /// How long it was in atrial fibrillation.
    pub af_s: f64,
    /// The median PR interval of normal beats.
    pub pr_ms: Option<f64>,
    /// Their median QRS width.
    pub qrs_ms: Option<f64>,
    /// Their median QT interval, corrected by Fridericia's formula.
    pub qtc_ms: Option<f64>,
    /// Their median ST level.
    pub st_microvolts: Option<f64>,
}

/// A heart rate and when it was.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rate {
    /// Beats a minute.
    pub bpm: f64,
    /// The beats that it was taken over.
    pub span: Span,
}

/// What [`Period`] does not say of one class of ectopic beats.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ectopy {
    /// Their share of all beats, if there were any beats.
    pub burden_percent: Option<f64>,
    /// Those with no other on either side.
    pub singles: u64,
    /// The first single one that is fit to be shown, as a stream time.
    pub example_s: Option<f64>,
    /// The first couplet.
    pub couplet: Option<Span>,
    /// The run with the most beats.
    pub longest_run: Option<Run>,
    /// The run with the highest rate.
    pub fastest_run: Option<Run>,
}

/// Three or more ectopic beats in a row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// From the first beat to the last.
    pub span: Span,
    /// How many.
    pub beats: u64,
    /// Their mean rate.
    pub bpm: f64,
}

/// What [`Period`] does not say of atrial fibrillation.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fibrillation {
    /// Its share of the analysable time, if there was any.
    pub burden_percent: Option<f64>,
    /// How many episodes.
    pub episodes: u64,
    /// The longest.
    pub longest: Option<Span>,
    /// The mean ventricular rate during it.
    pub mean_bpm: Option<f64>,
}

/// Heart-rate variability in the time domain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Variability {
    /// How many intervals between two normal beats it rests on.
    pub intervals: u64,
    /// Their standard deviation.
    pub sdnn_ms: f64,
    /// The root mean square of the differences between successive ones.
    pub rmssd_ms: f64,
    /// The share of those differences that are over 50 ms.
    pub pnn50_percent: f64,
}

impl Figures {
    /// Reads the beats once, a few minutes at a time.
    pub fn of(history: &History, archive: &dyn Archive) -> Result<Self, ReportError> {
        let duration_s = Some(history.duration_s).filter(|s| s.is_finite() && *s > 0.0);
        let duration_s = duration_s.unwrap_or(0.0);
        let mut pass = Pass::new(history, duration_s);
        let mut start_s = 0.0;
        while start_s < duration_s {
            let end_s = duration_s.min(start_s + READ_S);
            for beat in archive.beats(Span { start_s, end_s })? {
                pass.add(beat);
            }
            start_s = end_s;
        }
        Ok(pass.finish())
    }
}
