//! What the apps' files leave unsaid, and which of their files hold no ECG.

use super::{
    assemble::{Convention, Series, Table, Tick},
    layout::Layout,
    stamp::Clock,
};
use crate::{FileError, FileErrorKind, Unit, lead::Naming};

const MOVESENSE_COUNT_UV: f64 = 0.381_469_726_562_5;
/// What the straps' apps log beside the ECG: pulse, intervals and movement.
const SIBLING_WORDS: &str = "hr rr hrv rri ibi ppi bpm rrdata average heartrate heart acc";

pub(super) fn movesense() -> Convention {
    Convention {
        app: "Movesense",
        unit: Unit::Microvolts,
        count: Some(MOVESENSE_COUNT_UV),
        rate_hz: None,
    }
}

pub(super) fn apply_conventions(layout: &Layout, table: &mut Table) -> Result<(), FileError> {
    let preamble = &layout.preamble;
    table.rate_hz = preamble.rate_hz;
    table.warnings.extend_from_slice(&preamble.warnings);
    if preamble.details != Default::default() {
        table.details = preamble.details.clone();
    }
    for series in &mut table.series {
        let heading = &mut series.heading;
        heading.unit = heading.unit.take().or(preamble.unit.map(|u| u.to_string()));
        heading.name = preamble.lead.clone().unwrap_or(heading.name.clone());
    }
    let names = layout.headings.iter().map(|h| h.name.to_lowercase());
    let names: Vec<_> = names.collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let file_name = table.path.file_name().unwrap_or_default();
    let file_name = file_name.to_string_lossy().to_lowercase();
    refuse_sibling(table, &names, &file_name)?;

    let convention = |app, unit, rate_hz| Convention {
        app,
        unit,
        count: None,
        rate_hz,
    };
    let has = |wanted: &[&str]| wanted.iter().all(|name| names.contains(name));
    table.convention = match () {
        _ if has(&["timestamp", "sample"])
            && table.series.len() == 1
            && table.series[0].heading.has_word("sample") =>
        {
            table
                .series
                .iter_mut()
                .for_each(|s| s.heading.name = "ECG".into());
            Some(movesense())
        }
        _ if has(&["time", "ecg", "hr", "rr"]) => {
            Some(convention("ECGLogger", Unit::Millivolts, None))
        }
        _ if preamble.is_samsung => Some(convention("Samsung Health", Unit::Millivolts, None)),
        _ if table.width == 1 && file_name.contains("_ecg-data") => {
            table.details.start = recorder_start(&file_name).unwrap_or_default();
            Some(convention("ECG Recorder", Unit::Microvolts, Some(130.0)))
        }
        _ => None,
    };
    if let (Some(time), Some(_)) = (&mut table.time, &table.convention)
        && time.tick == Tick::Sample
    {
        time.tick = Tick::Unstated;
    }
    table.is_raw_rdsamp = names.first() == Some(&"sample #");
    Ok(())
}

/// From a name such as `2020-12-06_02-50-10_ECG-data.txt`.
fn recorder_start(file_name: &str) -> Option<crate::Start> {
    let (day, time) = (file_name.get(..10)?, file_name.get(11..19)?);
    Some(Clock::parse(&format!("{day} {}", time.replace('-', ":")))?.start())
}

/// Drops the columns of pulse and intervals, and refuses a file that has nothing else.
fn refuse_sibling(table: &mut Table, names: &[&str], file_name: &str) -> Result<(), FileError> {
    let is_named_so = ["_rr-data", "_hr-data"]
        .iter()
        .any(|end| file_name.contains(end));
    let is_sibling = |series: &mut Series| {
        let heading = &series.heading;
        let is_motion =
            heading.has_word("x y z") && names.contains(&"z") && !names.contains(&"ecg");
        let is_other = heading.has_word(SIBLING_WORDS) || is_motion || is_named_so;
        let is_written_here = table.is_own && heading.unit.is_some();
        is_other && !heading.is_voltage() && heading.naming() != Naming::Ecg && !is_written_here
    };
    let siblings: Vec<_> = table.series.extract_if(.., is_sibling).collect();
    let holds = match siblings.is_empty() {
        true => "has no column of samples",
        false => "holds heart rates, RR intervals or movement, and no ECG",
    };
    table
        .skipped
        .extend(siblings.into_iter().map(|series| series.heading.name));
    if !table.series.is_empty() {
        return Ok(());
    }
    let right = match sibling_name(&table.path.file_name().unwrap_or_default().to_string_lossy()) {
        Some(name) => format!("probably {name}"),
        None => "the one with ECG in its name".into(),
    };
    let message = format!("{holds}; give the ECG file of that recording, {right}");
    Err(FileError::new(FileErrorKind::Lead, &table.path, message))
}

/// `…_RR.txt` as `…_ECG.txt`.
fn sibling_name(name: &str) -> Option<String> {
    let is_kind = |word: &&str| ["HR", "RR", "ACC", "PPI"].contains(&&*word.to_uppercase());
    let kind = name.rsplit(['_', '-', '.', ' ']).find(is_kind)?;
    let (before, after) = name.rsplit_once(kind)?;
    let ecg = if kind.contains(char::is_lowercase) {
        "ecg"
    } else {
        "ECG"
    };
    Some(format!("{before}{ecg}{after}"))
}
