//! Rhythms that are named by their rate: extreme bradycardia and tachycardia, and sinus bradycardia.

use sinode_ecg::{AamiClass, Rhythm};

use super::{Episodes, run::Run};
use crate::{Thresholds, beats::Observed};

/// Sinus bradycardia is noted once it has lasted this long.
const SINUS_BRADYCARDIA_S: f64 = 15.0;
/// One or two long intervals are pauses; a rate takes three.
const LEAST_INTERVALS: u32 = 3;

/// A stretch in which the rate stays beyond a limit. An odd interval, such as a missed or an extra
/// beat makes, does not end it.
#[derive(Default)]
struct Stretch {
    run: Run,
    /// Intervals beyond the limit.
    beyond: u32,
    /// Rises with each interval that is not, and falls with each that is.
    doubt: f64,
}

impl Stretch {
    /// Takes an interval, and gives the run if it has lasted long enough. `patience` is how many
    /// odd intervals in a row it survives.
    fn follow(
        &mut self,
        beyond: bool,
        time_s: f64,
        rr_s: f64,
        least_s: f64,
        patience: f64,
    ) -> Option<Run> {
        self.doubt = if beyond {
            (self.doubt - 0.5).max(0.0)
        } else {
            self.doubt + 1.0
        };
        if self.doubt > patience {
            *self = Self::default();
        }
        if self.run.beats == 0 && beyond {
            self.doubt = 0.0;
            self.run.add(time_s - rr_s);
        }
        if self.run.beats > 0 {
            self.run.add(time_s);
        }
        self.beyond += u32::from(beyond);
        (beyond && self.beyond >= LEAST_INTERVALS && self.run.duration_s() >= least_s)
            .then_some(self.run)
    }

    fn settle(&self, rhythm: Rhythm, found: Option<Run>, episodes: &mut Episodes) {
        if let Some(run) = found {
            episodes.report(
                rhythm,
                run.span(),
                format!("{:.0} bpm for {:.0} s", run.bpm(), run.duration_s()),
            );
        } else if self.run.beats == 0 {
            episodes.close(rhythm);
        }
    }
}

#[derive(Default)]
pub(super) struct Rates {
    extremely_slow: Stretch,
    extremely_fast: Stretch,
    sinus_slow: Stretch,
}

impl Rates {
    pub(super) fn on_beat(
        &mut self,
        observed: &Observed,
        limits: &Thresholds,
        episodes: &mut Episodes,
    ) {
        let (time_s, Some(rr_s)) = (observed.beat.time_s, observed.beat.rr_s) else {
            return;
        };
        let bpm = 60.0 / rr_s;

        let limit = limits.extreme_bradycardia_bpm;
        let slow = self.extremely_slow.follow(
            bpm < limit,
            time_s,
            rr_s,
            limits.extreme_bradycardia_s,
            1.0,
        );
        self.extremely_slow.settle(
            Rhythm::ExtremeBradycardia,
            slow.filter(|run| run.bpm() < limit),
            episodes,
        );

        // At such rates a few milliseconds decide one interval, and AF scatters them, so the mean decides.
        let limit = limits.extreme_tachycardia_bpm;
        let fast = self.extremely_fast.follow(
            bpm > 0.95 * limit,
            time_s,
            rr_s,
            limits.extreme_tachycardia_s,
            5.0,
        );
        self.extremely_fast.settle(
            Rhythm::ExtremeTachycardia,
            fast.filter(|run| run.bpm() > limit),
            episodes,
        );

        let others = [
            Rhythm::AtrialFibrillation,
            Rhythm::AtrialFlutter,
            Rhythm::Nodal,
            Rhythm::SecondDegreeBlock,
        ];
        let sinus = observed.beat.kind.aami_class() == Some(AamiClass::N)
            && !others.iter().any(|other| episodes.is_open(*other));
        let limit = limits.sinus_bradycardia_bpm;
        let slow =
            self.sinus_slow
                .follow(sinus && bpm < limit, time_s, rr_s, SINUS_BRADYCARDIA_S, 3.0);
        self.sinus_slow.settle(
            Rhythm::SinusBradycardia,
            slow.filter(|run| run.bpm() < limit),
            episodes,
        );
    }
}
