//! Ectopic beats that come every second or third beat: bigeminy and trigeminy.

use sinode_ecg::{AamiClass, Beat, Rhythm};

use super::{Episodes, run::Run};

/// Bigeminy is three couplets of an ordinary and an ectopic beat.
pub(super) const BIGEMINY_BEATS: u32 = 3;

pub(super) struct Pattern {
    rhythm: Rhythm,
    /// Ordinary beats between two ectopic ones.
    between: u32,
    ectopic: Run,
    /// Ordinary beats since the last ectopic one.
    ordinary: u32,
}

impl Pattern {
    pub(super) fn new(rhythm: Rhythm) -> Self {
        Self {
            rhythm,
            between: if rhythm == Rhythm::Trigeminy { 2 } else { 1 },
            ectopic: Run::default(),
            ordinary: 0,
        }
    }

    pub(super) fn on_beat(&mut self, beat: &Beat, needed: u32, episodes: &mut Episodes) {
        let (ectopic, origin) = match self.rhythm {
            Rhythm::AtrialBigeminy => (
                beat.kind.aami_class() == Some(AamiClass::S),
                "supraventricular",
            ),
            _ => (
                matches!(beat.kind.aami_class(), Some(AamiClass::V | AamiClass::F)),
                "ventricular",
            ),
        };
        let in_step = if ectopic {
            self.ordinary == self.between
        } else {
            self.ordinary < self.between
        };
        if !in_step {
            self.ectopic = Run::default();
            episodes.close(self.rhythm);
        }
        if !ectopic {
            self.ordinary += 1;
            return;
        }
        self.ordinary = 0;
        self.ectopic.add(beat.time_s);
        if self.ectopic.beats >= needed {
            let nth = if self.between == 1 { "second" } else { "third" };
            let evidence = format!(
                "every {nth} beat {origin}, {} times in a row",
                self.ectopic.beats
            );
            episodes.report(self.rhythm, self.ectopic.span(), evidence);
        }
    }
}
