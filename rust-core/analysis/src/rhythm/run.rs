//! Beats in a row that have something in common.

use sinode_ecg::Span;

#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub beats: u32,
    pub first_s: f64,
    pub last_s: f64,
}

impl Run {
    pub(super) fn add(&mut self, time_s: f64) {
        if self.beats == 0 {
            self.first_s = time_s;
        }
        self.beats += 1;
        self.last_s = time_s;
    }

    /// Adds a beat that `belongs`; one that does not ends the run.
    pub(super) fn follow(&mut self, belongs: bool, time_s: f64) {
        if belongs {
            self.add(time_s)
        } else {
            *self = Self::default()
        }
    }

    pub(super) fn duration_s(&self) -> f64 {
        self.last_s - self.first_s
    }

    /// The mean rate between its beats; zero until there are two.
    pub(super) fn bpm(&self) -> f64 {
        if self.beats < 2 {
            0.0
        } else {
            60.0 * f64::from(self.beats - 1) / self.duration_s()
        }
    }

    /// From just before its first QRS complex to just after its last.
    pub(super) fn span(&self) -> Span {
        Span {
            start_s: self.first_s - 0.1,
            end_s: self.last_s + 0.1,
        }
    }
}
