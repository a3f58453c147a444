//! The sets of records in the data folder, and how each record is judged.

use std::{fs, path::Path};

use sinode_ecg::Rhythm::{
    self, Asystole, AtrialFibrillation, VentricularFibrillation, VentricularFlutter,
    VentricularTachycardia,
};

use crate::{
    Error, Findings, LEARNING_PERIOD_S,
    records::Record,
    score::Score,
    spans::{any_overlap, span, total_s},
};

/// De Chazal's split of the MIT-BIH Arrhythmia Database.
const DS1: &str =
    "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230";
const DS2: &str =
    "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234";
const PACED: &str = "102 104 107 217";

/// The 2015 challenge's event lies in the 10 s before its alarm, and may have begun before that.
const BEDSIDE_WINDOW_S: f64 = 16.0;
const AF_SHARE: f64 = 1.0 / 3.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Set {
    Ds1,
    Ds2,
    /// The MIT-BIH records that may be trained on, from their start.
    WholeTraining,
    WholeDs2,
    Svdb,
    QtdbBeats,
    QtdbWaves,
    Cudb,
    Vfdb,
    Cinc2015,
    Cinc2017,
}

pub(super) struct Trial {
    /// Such as `svdb/800`.
    pub record: String,
    truth: Truth,
}

enum Truth {
    Annotated {
        extension: &'static str,
        from_s: f64,
    },
    /// A bedside alarm for one of these rhythms ends the record, rightly or not.
    Alarm(&'static [Rhythm], bool),
    Af(bool),
}

pub(super) struct Outcome {
    pub record: String,
    pub score: Score,
    /// For a record with one label: the label, and the analyser's answer.
    pub verdict: Option<(bool, bool)>,
}

impl Trial {
    pub fn judge(&self, record: &Record, found: &Findings) -> Result<Outcome, Error> {
        let end_s = record.duration_s();
        let (mut score, mut verdict) = (Score::default(), None);
        match self.truth {
            Truth::Annotated { extension, from_s } => {
                score = Score::new(&record.labels(extension, None)?, found, span(from_s, end_s));
            }
            Truth::Alarm(rhythms, truth) => {
                let last = span(end_s - BEDSIDE_WINDOW_S, end_s);
                verdict = Some((truth, any_overlap(&found.spans_of(rhythms), last)));
            }
            Truth::Af(truth) => {
                let af_s = total_s(&found.spans_of(&[AtrialFibrillation]));
                verdict = Some((truth, af_s > AF_SHARE * end_s));
            }
        }
        Ok(Outcome {
            record: self.record.clone(),
            score,
            verdict,
        })
    }
}

pub(super) fn list(data: &Path, sets: &[Set]) -> Result<Vec<Trial>, Error> {
    let mut trials = Vec::new();
    for &set in sets {
        trials.extend(list_one(data, set)?);
    }
    Ok(trials)
}

fn list_one(data: &Path, set: Set) -> Result<Vec<Trial>, Error> {
    let annotated = |database: &str, names: &str, extension, from_s| {
        let trial = |name| Trial {
            record: format!("{database}/{name}"),
            truth: Truth::Annotated { extension, from_s },
        };
        names.split_whitespace().map(trial).collect::<Vec<_>>()
    };
    let listed = |database: &str, extension, from_s| {
        let names = read(&data.join(database).join("RECORDS"))?;
        Ok::<_, Error>(annotated(database, &names, extension, from_s))
    };
    Ok(match set {
        Set::Ds1 => annotated("mitdb", DS1, "atr", LEARNING_PERIOD_S),
        Set::Ds2 => annotated("mitdb", DS2, "atr", LEARNING_PERIOD_S),
        Set::WholeTraining => annotated("mitdb", &format!("{DS1} {PACED}"), "atr", 0.0),
        Set::WholeDs2 => annotated("mitdb", DS2, "atr", 0.0),
        Set::Svdb => listed("svdb", "atr", LEARNING_PERIOD_S)?,
        Set::QtdbBeats => {
            // Its sudden-death records have wave limits only.
            let mut trials = listed("qtdb", "atr", LEARNING_PERIOD_S)?;
            trials.retain(|trial| data.join(format!("{}.atr", trial.record)).exists());
            trials
        }
        Set::QtdbWaves => listed("qtdb", "q1c", 0.0)?,
        Set::Cudb => listed("cudb", "atr", 0.0)?,
        Set::Vfdb => listed("vfdb", "atr", 0.0)?,
        Set::Cinc2015 => labelled(data, "cinc2015", "ALARMS", bedside_alarm)?,
        Set::Cinc2017 => labelled(data, "cinc2017", "REFERENCE.csv", |label| {
            matches!(label, "A" | "N" | "O" | "~").then_some(Some(Truth::Af(label == "A")))
        })?,
    })
}

fn bedside_alarm(label: &str) -> Option<Option<Truth>> {
    let (kind, truth) = label
        .split_once(',')
        .filter(|(_, truth)| matches!(*truth, "0" | "1"))?;
    let rhythms: &[Rhythm] = match kind {
        "Asystole" => &[Asystole],
        "Ventricular_Tachycardia" | "Ventricular_Flutter_Fib" => &[
            VentricularTachycardia,
            VentricularFibrillation,
            VentricularFlutter,
        ],
        "Bradycardia" | "Tachycardia" => return Some(None),
        _ => return None,
    };
    Some(Some(Truth::Alarm(rhythms, truth == "1")))
}

/// Lines of `NAME,LABEL`. `truth` gives `None` for an unknown label, and `Some(None)` for one not scored.
fn labelled(
    data: &Path,
    database: &str,
    file: &str,
    truth: fn(&str) -> Option<Option<Truth>>,
) -> Result<Vec<Trial>, Error> {
    let path = data.join(database).join(file);
    let mut trials = Vec::new();
    for (line, number) in read(&path)?.trim_end().lines().zip(1..) {
        let parsed =
            (line.trim().split_once(',')).and_then(|(name, label)| Some((name, truth(label)?)));
        let (name, truth) = parsed.ok_or_else(|| {
            Error::unusable(
                &path,
                format_args!("line {number} is no record and label; fetch the file again"),
            )
        })?;
        trials.extend(truth.map(|truth| Trial {
            record: format!("{database}/{name}"),
            truth,
        }));
    }
    Ok(trials)
}

fn read(path: &Path) -> Result<String, Error> {
    fs::read_to_string(path).map_err(|error| {
        let message = format_args!(
            "cannot be read: {}; name the folder of the databases with --data or SINODE_DATA",
            error.kind()
        );
        Error::unusable(path, message)
    })
}
