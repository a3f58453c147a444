//! `sinode export`: a session of a monitor's database, or a stretch of it, in any format.

use std::{fs, process::ExitCode};

use anyhow::{Result, bail};
use sinode_store::Store;

use crate::{console, interrupt, options, stretch, target, words::clock};

/// Write a session, or a stretch of it, with its findings and patient data in any format
#[derive(clap::Args)]
#[command(after_help = format!("\
Episodes follow `sinode review`. The files are private to their owner, and replace none that exists.
{}

Examples:
  sinode export --db patient.db --session 1 monday.edf
  sinode export --db patient.db --session 1 --from 26:10:00 --until 26:15:00 run.hea
  sinode export --db patient.db --session 1 --from 2026-03-01T22:00 night.xml --to ecgaware",
    stretch::HELP
))]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    #[command(flatten)]
    stretch: stretch::Flags,
    #[command(flatten)]
    target: target::Flags,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut target = args.target.check()?;
    (target.options.private, target.options.keep_existing) = (true, true);
    let store = Store::open_to_read(&args.session.db)?;
    let session = args.session.find(&store)?;
    let span = args.stretch.within(&session)?;
    // The writer would find this too, but only once weeks of signal have been read.
    if fs::symlink_metadata(&args.target.out).is_ok() {
        let out = args.target.out.display();
        bail!("{out}: already exists; choose another name, or remove it first");
    }

    let (id, spinner) = (session.id, console::spinner("Reading the session"));
    let export = move || sinode_monitor::export(store, id, Some(span));
    let recording = interrupt::abandon_on_request(export, "; nothing was written")??;
    drop(spinner);
    let thinned = (session.thinned_s > span.start_s.max(0.0)).then(|| {
        let until = clock(session.thinned_s);
        format!("up to {until}, the quota has deleted its normal signal")
    });
    target.write(&recording, thinned.as_slice())?;
    Ok(ExitCode::SUCCESS)
}
