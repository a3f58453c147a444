//! `sinode convert`: a recording in another format.

use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;

use crate::{console, options, target};

/// Write a recording in another format, with all the leads, annotations and patient data it can hold
#[derive(clap::Args)]
#[command(after_help = "\
OUT is written whole or not at all, and replaces any file of its name but the input's own.
What the format cannot hold is named in a warning.

Examples:
  sinode convert test-data/vt-vf.hea vt-vf.edf
  sinode convert ecg_2026-03-01.csv watch.xml --to aecg
  sinode convert numbers.txt strap.hea --rate 130 --unit uV")]
pub struct Args {
    /// The recording, in any format that `analyze` reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    target: target::Flags,
    #[command(flatten)]
    unsaid: options::Unsaid,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let target = args.target.check()?;
    let spinner = console::spinner("Reading");
    let recording = args.unsaid.open(&args.input)?;
    drop(spinner);
    // The reader of a lead knows whether --rate or --unit was ignored.
    let ecg = recording.read_lead(None).ok();
    target.write(&recording, ecg.as_ref().map_or(&[], |ecg| ecg.warnings()))?;
    Ok(ExitCode::SUCCESS)
}
