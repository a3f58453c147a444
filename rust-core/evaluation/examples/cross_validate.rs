//! Runs the suite with models that never saw the patient: `cross_validate WORK_DIR [--json] [NAME...]`.
//!
//! `WORK_DIR/folds.json` gives the fold of each training record, as in `{"svdb/800": 1}`. The models in
//! `WORK_DIR/fold1/` then analyse that record, and those in `WORK_DIR/all/` any that is not listed.

use std::{
    collections::BTreeMap,
    env,
    error::Error,
    fs,
    io::{IsTerminal, stderr},
    path::PathBuf,
    process::ExitCode,
    sync::{Arc, OnceLock},
};

use sinode_analysis::{Analyser, Settings, training};
use sinode_evaluation::suite;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let (flags, mut names): (Vec<_>, Vec<_>) = env::args().skip(1).partition(|a| a == "--json");
    if names.is_empty() {
        return Err("call it as: cross_validate WORK_DIR [--json] [NAME...]".into());
    }
    let work = PathBuf::from(names.remove(0));
    let data = env::var_os("SINODE_DATA").map_or("../shared/data".into(), PathBuf::from);
    let list = work.join("folds.json");
    let in_list = |error: &dyn Error| format!("{}: {error}", list.display());
    let text = fs::read_to_string(&list).map_err(|error| in_list(&error))?;
    let folds: BTreeMap<String, u32> =
        serde_json::from_str(&text).map_err(|error| in_list(&error))?;

    // A folder may be absent while training goes on. That is an error only once a record needs it.
    let load = |fold: Option<&u32>| {
        let folder = work.join(fold.map_or("all".to_owned(), |fold| format!("fold{fold}")));
        training::load(&folder)
            .map_err(|error| format!("{}: {error}; finish the training", folder.display()))
    };
    let mut models = BTreeMap::new();
    for fold in folds.values().map(Some).chain([None]) {
        models.entry(fold).or_insert_with(|| load(fold));
    }
    let absent = OnceLock::new();
    let analysers = |record: Option<&str>, rate_hz: f64, settings: &Settings| match &models
        [&record.and_then(|record| folds.get(record))]
    {
        Ok(models) => training::analyser(rate_hz, settings, Arc::clone(models)),
        Err(error) => {
            absent.get_or_init(|| error.clone());
            Analyser::new(rate_hz, settings)
        }
    };
    let report = suite::cross_validate(&data, &names, &analysers, &|done, total| {
        if stderr().is_terminal() {
            eprint!("{done} of {total}\r");
        }
        absent.get().is_none()
    });
    if let Some(error) = absent.get() {
        return Err(error.as_str().into());
    }
    if flags.is_empty() {
        println!("{}", report?);
    } else {
        println!("{}", serde_json::to_string(&report?)?);
    }
    Ok(())
}
