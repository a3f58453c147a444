//! Groups the ectopic beats of one class into singles, couplets and runs.

use sinode_ecg::{AamiClass, Beat, Span};

use super::{Ectopy, Run};

/// Beats of one class in a row.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub span: Span,
    pub beats: u64,
    follows_normal: bool,
}

pub(super) struct Groups {
    pub class: AamiClass,
    pub ectopy: Ectopy,
    open: Option<Group>,
    last_was_normal: bool,
}

impl Groups {
    pub fn new(class: AamiClass) -> Self {
        Self {
            class,
            ectopy: Ectopy::default(),
            open: None,
            last_was_normal: false,
        }
    }

    /// Takes the next beat, or `None` after the last. Returns the group that this has ended.
    pub fn follow(&mut self, beat: Option<&Beat>) -> Option<Group> {
        let class = beat.and_then(|beat| beat.kind.aami_class());
        let joined = beat.is_some_and(|beat| beat.rr_s.is_some());
        let (belongs, normal) = (class == Some(self.class), class == Some(AamiClass::N));
        let ended = self.open.take_if(|_| !(belongs && joined));
        if let Some(group) = ended {
            self.count(group, joined && normal);
        }
        if let Some(beat) = beat.filter(|_| belongs) {
            let group = self.open.get_or_insert(Group {
                span: Span {
                    start_s: beat.time_s,
                    end_s: beat.time_s,
                },
                beats: 0,
                follows_normal: joined && self.last_was_normal,
            });
            group.beats += 1;
            group.span.end_s = beat.time_s;
        }
        self.last_was_normal = normal;
        ended
    }

    fn count(&mut self, group: Group, precedes_normal: bool) {
        let (ectopy, Group { span, beats, .. }) = (&mut self.ectopy, group);
        match beats {
            1 => {
                ectopy.singles += 1;
                if group.follows_normal && precedes_normal {
                    ectopy.example_s.get_or_insert(span.start_s);
                }
            }
            2 => ectopy.couplet = ectopy.couplet.or(Some(span)),
            _ => {
                let bpm = 60.0 * (beats - 1) as f64 / span.duration_s();
                let run = Some(Run { span, beats, bpm });
                let is_longer = |other: Run| (beats, bpm) > (other.beats, other.bpm);
                if ectopy.longest_run.is_none_or(is_longer) {
                    ectopy.longest_run = run;
                }
                if ectopy.fastest_run.is_none_or(|other| bpm > other.bpm) {
                    ectopy.fastest_run = run;
                }
            }
        }
    }
}
