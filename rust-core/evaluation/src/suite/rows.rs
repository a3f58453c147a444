//! The rows of the suite: their records, conditions and targets.

use super::{
    Figure, Row, figures,
    trials::{Outcome, Set, Set::*},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heard {
    AsRecorded,
    AsStrap,
    /// As a strap, with electrode motion.
    InMotion,
}

type Figures = fn(&[Outcome]) -> Vec<Figure>;
type Targets = &'static [(&'static str, f64)];

pub(super) struct Definition {
    pub name: &'static str,
    pub sets: &'static [Set],
    pub heard: Heard,
    pub sensitive: bool,
    /// Whether cross-validation applies.
    pub held_out: bool,
    figures: Figures,
    /// By the figure's name. A row with none is for tuning, and is run only when named.
    pub targets: Targets,
}

const fn row(
    name: &'static str,
    sets: &'static [Set],
    figures: Figures,
    targets: Targets,
) -> Definition {
    Definition {
        name,
        sets,
        heard: Heard::AsRecorded,
        sensitive: false,
        held_out: true,
        figures,
        targets,
    }
}

#[rustfmt::skip]
pub(super) static ROWS: &[Definition] = &[
    row("ds2", &[Ds2], figures::beats, &[
        ("QRS Se", 99.9), ("QRS +P", 99.9), ("VEB Se", 96.0), ("VEB +P", 96.5), ("SVEB Se", 70.0), ("SVEB +P", 50.0),
    ]),
    Definition { heard: Heard::AsStrap, ..row("ds2-strap", &[Ds2], figures::beats, &[
        ("QRS Se", 99.9), ("QRS +P", 99.9), ("VEB Se", 95.5), ("VEB +P", 96.2), ("SVEB Se", 68.0), ("SVEB +P", 48.0),
    ]) },
    row("svdb", &[Svdb], figures::beats, &[
        ("QRS Se", 99.85), ("QRS +P", 99.85), ("VEB Se", 85.0), ("VEB +P", 85.0), ("SVEB Se", 65.0), ("SVEB +P", 65.0),
    ]),
    row("qtdb", &[QtdbBeats], figures::beats, &[
        ("QRS Se", 99.9), ("QRS +P", 99.9), ("VEB Se", 95.0), ("VEB +P", 95.0),
    ]),
    Definition { heard: Heard::InMotion, ..row("ds2-noise", &[Ds2], figures::beats, &[
        ("QRS Se", 99.0), ("QRS +P", 98.0), ("VEB Se", 82.0), ("VEB +P", 85.0), ("False urgent alarms a day", 24.0),
    ]) },
    row("false-alarms", &[Ds2, Svdb, QtdbBeats], figures::false_alarms, &[
        ("False urgent alarms a day", 5.0), ("VT found", 75.0),
    ]),
    row("fibrillation", &[Cudb, Vfdb], figures::fibrillation, &[
        ("VF found", 97.0), ("VF found within 10 s", 90.0), ("VF median delay", 5.0),
    ]),
    row("cinc2015", &[Cinc2015], figures::bedside_alarms, &[
        ("True alarms raised", 85.0), ("False alarms avoided", 80.0),
    ]),
    row("cinc2017", &[Cinc2017], figures::af, &[("AF F1", 78.0)]),
    row("waves", &[QtdbWaves], figures::waves, &[
        ("Limits found", 97.0), ("P onset SD", 15.0), ("QRS onset SD", 10.0), ("QRS end SD", 10.5), ("T end SD", 23.0),
    ]),
    Definition { sensitive: true, held_out: false, ..row("paper-episodes", &[WholeTraining, WholeDs2], figures::risk_groups, &[
        ("Group 1", 100.0), ("Group 2", 97.95), ("Group 3", 95.0), ("Group 4", 86.47), ("Group 5", 75.0),
    ]) },
    row("delay", &[Ds2, Svdb, QtdbBeats, Cudb, Vfdb], figures::delay, &[("VT and VF mean delay to alarm", 6.66)]),

    // The rows above that hold DS2, with DS1 in its place.
    row("ds1", &[Ds1], figures::beats, &[]),
    Definition { heard: Heard::AsStrap, ..row("ds1-strap", &[Ds1], figures::beats, &[]) },
    Definition { heard: Heard::InMotion, ..row("ds1-noise", &[Ds1], figures::beats, &[]) },
    row("ds1-false-alarms", &[Ds1, Svdb, QtdbBeats], figures::false_alarms, &[]),
    Definition { sensitive: true, ..row("ds1-paper-episodes", &[WholeTraining], figures::risk_groups, &[]) },
    row("ds1-delay", &[Ds1, Svdb, QtdbBeats, Cudb, Vfdb], figures::delay, &[]),
];

impl Definition {
    pub fn report(&self, outcomes: &[Outcome], cross_validated: bool) -> Row {
        let mut figures = (self.figures)(outcomes);
        for figure in &mut figures {
            if let Some(&(_, target)) = self.targets.iter().find(|(name, _)| *name == figure.name) {
                figure.aim_for(target);
            }
        }
        let in_training = self.sets.iter().any(|set| !matches!(set, Ds2 | WholeDs2));
        Row {
            name: self.name,
            records: outcomes.len(),
            trained_on: in_training && !(cross_validated && self.held_out),
            figures,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_has_its_figure() {
        for row in ROWS {
            let figures = row.report(&[], false).figures;
            let aimed = figures.iter().filter(|figure| figure.target.is_some());
            assert_eq!(aimed.count(), row.targets.len(), "{}", row.name);
        }
    }
}
