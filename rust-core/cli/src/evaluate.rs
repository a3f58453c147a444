//! `sinode evaluate`: scores the analyser, or another program, against annotated recordings.

use std::{env, fmt::Display, path::PathBuf, process::ExitCode, sync::Arc, time::Duration};

use anyhow::{Result, bail};
use clap::builder::PossibleValuesParser;
use serde::Serialize;
use sinode_evaluation::{Evaluation, Noise, Progress, suite};

use crate::{console, interrupt, options};

/// Score the analyser, or another program's annotations, against annotated recordings
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sinode evaluate mitdb/*.hea
  sinode evaluate mitdb/119 --strap --noise noise/em --snr 6
  sinode evaluate mitdb/1*.hea --test qrs --test-dir results --json
  sinode evaluate --suite svdb fibrillation --data physionet")]
pub struct Args {
    /// WFDB records, each with its reference annotations beside it
    #[arg(required_unless_present = "suite", value_name = "RECORD")]
    records: Vec<PathBuf>,
    /// The lead, by name in any letter case or by index from 0 [default: the first ECG signal]
    #[arg(long, value_name = "NAME|INDEX")]
    lead: Option<String>,
    #[command(flatten)]
    analysis: options::Analysis,
    /// Hear the signal as a chest strap would: 0.7 to 40 Hz, sampled at 130 Hz
    #[arg(long)]
    strap: bool,
    /// Add the first signal of this record throughout, in a loop
    #[arg(long, value_name = "FILE", requires = "snr")]
    noise: Option<PathBuf>,
    /// The ratio of the signal to that noise, in decibels
    #[arg(long, value_name = "DB", requires = "noise", allow_negative_numbers = true, value_parser = decibels)]
    snr: Option<f64>,
    /// Leave out this much of the noise, from its start
    #[arg(long, value_name = "PERCENT", requires = "noise", value_parser = clap::value_parser!(u8).range(..100))]
    noise_skip: Option<u8>,
    /// The extension of the reference annotations; q1c for the QT database's wave limits
    #[arg(long, value_name = "EXT", default_value = "atr")]
    annotator: String,
    /// Score the annotation files with this extension, in place of the analyser
    #[arg(long, value_name = "EXT", conflicts_with_all = ["profile", "strap", "noise"])]
    test: Option<String>,
    /// The folder of those files [default: each record's own]
    #[arg(long, value_name = "DIR", requires = "test")]
    test_dir: Option<PathBuf>,
    /// Start scoring here; EC57 leaves out the first five minutes
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = options::seconds)]
    from: Duration,
    /// Measure these rows of the project's targets, or all that have one
    #[arg(long, value_name = "NAME", num_args = 0.., value_parser = PossibleValuesParser::new(suite::names()),
        conflicts_with_all = ["records", "lead", "profile", "strap", "noise", "snr", "noise_skip", "annotator", "test", "test_dir", "from"])]
    suite: Option<Vec<String>>,
    /// The folder of the suite's databases [default: SINODE_DATA, or ../shared/data]
    #[arg(long, value_name = "DIR", conflicts_with = "records")]
    data: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let bar = console::progress(1, "Scoring");
    let progress = |done: usize, total: usize| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        !interrupt::is_requested()
    };
    let text = match &args.suite {
        Some(names) => render(&suite::run(&data_folder(args)?, names, &progress)?, args)?,
        None => score_records(args, &progress)?,
    };
    drop(bar);
    console::say(text);
    Ok(ExitCode::SUCCESS)
}

fn score_records(args: &Args, progress: Progress) -> Result<String> {
    let mut evaluation = Evaluation::default();
    evaluation.lead = args.lead.clone();
    evaluation.settings = args.analysis.settings();
    evaluation.annotator = args.annotator.clone();
    evaluation.test = args.test.clone();
    evaluation.test_folder = args.test_dir.clone();
    evaluation.from_s = args.from.as_secs_f64();
    evaluation.condition.strap = args.strap;
    if let (Some(path), Some(snr_db)) = (&args.noise, args.snr) {
        let skipped = f64::from(args.noise_skip.unwrap_or(0)) / 100.0;
        evaluation.condition.noise = Some(Arc::new(Noise::read(path, skipped, snr_db)?));
    }
    let results = evaluation.run(&args.records, progress)?;
    for record in &results.records {
        for warning in &record.warnings {
            console::warn(format_args!("{}: {warning}", record.record));
        }
    }
    render(&results, args)
}

fn render(results: &(impl Display + Serialize), args: &Args) -> Result<String> {
    Ok(if args.json {
        serde_json::to_string(results)?
    } else {
        results.to_string()
    })
}

fn data_folder(args: &Args) -> Result<PathBuf> {
    let named = (args.data.clone()).or_else(|| env::var_os("SINODE_DATA").map(PathBuf::from));
    let folder = named.unwrap_or_else(|| "../shared/data".into());
    if !folder.is_dir() {
        bail!(
            "{}: no such folder; name the folder of the databases with --data or SINODE_DATA",
            folder.display()
        );
    }
    Ok(folder)
}

fn decibels(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|db| (-60.0..=120.0).contains(db));
    number.ok_or("give decibels from -60 to 120, such as 6")
}
