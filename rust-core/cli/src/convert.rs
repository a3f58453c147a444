//! `sinode convert`: a recording in another format.

use std::{path::PathBuf, process::ExitCode};

use anyhow::{Result, bail};
use sinode_formats::Recording;

use crate::{WrongCall, console, interrupt, options, target};

/// Write a recording in another format, with all the leads, annotations and patient data it can hold
#[derive(clap::Args)]
#[command(after_help = "\
OUT is written whole or not at all, and replaces any file of its name but the input's own.
What the format cannot hold is named in a warning.

Examples:
  sinode convert test-data/vt-vf.hea vt-vf.edf
  sinode convert ecg_2026-03-01.csv watch.xml --to aecg
  sinode convert numbers.txt strap.hea --rate 130 --unit uV
  sinode convert --join stream/*.xml whole.edf")]
pub struct Args {
    /// The recording, in any format that `analyze` reads
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// Join several recordings of one patient by their start times, such as the partial ecgAware
    /// documents of a stream; OUT must then be new
    #[arg(long)]
    join: bool,
    #[command(flatten)]
    target: target::Flags,
    #[command(flatten)]
    unsaid: options::Unsaid,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut target = args.target.check()?;
    if args.inputs.len() > 1 && !args.join {
        bail!(WrongCall(
            "give one IN and one OUT, or add --join to make one recording of several"
        ));
    }
    // Where OUT is forgotten after a wildcard, the last part takes its place.
    target.options.keep_existing = args.join;
    let spinner = console::spinner("Reading");
    let (inputs, hints) = (args.inputs.clone(), args.unsaid.hints());
    let open = move || Recording::join(inputs.iter().map(|path| Recording::open_with(path, hints)));
    let recording = interrupt::abandon_on_request(open, "; nothing was written")??;
    drop(spinner);
    // The reader of a lead knows whether --rate or --unit was ignored.
    let ecg = recording.read_lead(None).ok();
    target.write(&recording, ecg.as_ref().map_or(&[], |ecg| ecg.warnings()))?;
    Ok(ExitCode::SUCCESS)
}
