//! The project's accuracy targets, measured on the public databases.

mod figures;
mod report;
mod rows;
mod trials;

use std::{collections::BTreeMap, path::Path, sync::Arc};

use sinode_analysis::{Analyser, Profile, Settings, SettingsError};

pub use report::{Better, Figure, Report, Row};
use rows::{Definition, Heard, ROWS};
use trials::{Outcome, Trial};

use crate::{Condition, Error, Labels, Noise, Progress, parallel, records::Record};

/// Training uses this much of each noise record, from its start.
const NOISE_TRAINED_ON: f64 = 0.6;
const SNR_DB: f64 = 6.0;

/// Makes the analyser for a record, such as `svdb/800`, at a sampling rate. The record is `None`
/// where a row is meant to include patients that were trained on.
pub type Analysers<'a> =
    &'a (dyn Fn(Option<&str>, f64, &Settings) -> Result<Analyser, SettingsError> + Sync);

/// The name of every row.
pub fn names() -> Vec<&'static str> {
    ROWS.iter().map(|row| row.name).collect()
}

/// Measures the named rows with the embedded models; with no name, all that have targets.
pub fn run(data: &Path, names: &[String], progress: Progress) -> Result<Report, Error> {
    let embedded: Analysers = &|_, rate_hz, settings| Analyser::new(rate_hz, settings);
    measure(data, names, embedded, false, progress)
}

/// Like [`run`], with analysers that have not been trained on the record that they are made for.
pub fn cross_validate(
    data: &Path,
    names: &[String],
    analysers: Analysers,
    progress: Progress,
) -> Result<Report, Error> {
    measure(data, names, analysers, true, progress)
}

/// One pass of the analyser, which every row that needs it shares.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pass<'a> {
    record: &'a str,
    heard: Heard,
    sensitive: bool,
    held_out: bool,
}

fn measure(
    data: &Path,
    names: &[String],
    analysers: Analysers,
    held_out: bool,
    progress: Progress,
) -> Result<Report, Error> {
    let rows = choose(names)?;
    let trials: Vec<Vec<Trial>> = (rows.iter())
        .map(|row| trials::list(data, row.sets))
        .collect::<Result<_, _>>()?;
    let mut passes = BTreeMap::<Pass, Vec<(usize, &Trial)>>::new();
    for (index, (row, trials)) in rows.iter().zip(&trials).enumerate() {
        for trial in trials {
            let pass = Pass {
                record: &trial.record,
                heard: row.heard,
                sensitive: row.sensitive,
                held_out: held_out && row.held_out,
            };
            passes.entry(pass).or_default().push((index, trial));
        }
    }
    let noise = (rows.iter().any(|row| row.heard == Heard::InMotion))
        .then(|| Noise::read(&data.join("noise/em"), NOISE_TRAINED_ON, SNR_DB).map(Arc::new))
        .transpose()?;

    let passes: Vec<_> = passes.into_iter().collect();
    let judged = parallel::map(&passes, progress, |(pass, trials)| {
        let mut record = Record::open(&data.join(format!("{}.hea", pass.record)), None)?;
        let noise = noise.clone().filter(|_| pass.heard == Heard::InMotion);
        let beats = match noise {
            Some(_) => record.labels("atr", None)?,
            None => Labels::default(),
        };
        let condition = Condition {
            strap: pass.heard != Heard::AsRecorded,
            noise,
        };
        let settings = Settings::new(if pass.sensitive {
            Profile::Sensitive
        } else {
            Profile::default()
        });
        let found = record.analyse(&condition, &beats, |rate_hz| {
            analysers(pass.held_out.then_some(pass.record), rate_hz, &settings)
        })?;
        (trials.iter())
            .map(|&(row, trial)| Ok((row, trial.judge(&record, &found)?)))
            .collect::<Result<Vec<_>, Error>>()
    })?;

    let mut outcomes: Vec<Vec<Outcome>> = rows.iter().map(|_| Vec::new()).collect();
    for (row, outcome) in judged.into_iter().flatten() {
        outcomes[row].push(outcome);
    }
    let rows = rows.iter().zip(&outcomes);
    Ok(Report {
        rows: rows
            .map(|(row, outcomes)| row.report(outcomes, held_out))
            .collect(),
    })
}

fn choose(names: &[String]) -> Result<Vec<&'static Definition>, Error> {
    if names.is_empty() {
        return Ok(ROWS.iter().filter(|row| !row.targets.is_empty()).collect());
    }
    let find = |name: &String| ROWS.iter().find(|row| row.name == name);
    (names.iter())
        .map(|name| find(name).ok_or_else(|| Error::UnknownRow(name.clone())))
        .collect()
}
