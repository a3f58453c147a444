//! `sinode flush`: sends the alarms that wait in a monitor's database.

use std::{path::PathBuf, process::ExitCode, time::Duration};

use anyhow::Result;

use crate::{console, delivery, interrupt, options, words::count};

/// Send the alarms that wait in a monitor's database; succeeds once none is left
#[derive(clap::Args)]
#[command(after_help = "\
The device's token comes from SINODE_TOKEN.

Examples:
  sinode flush --db patient.db --center http://127.0.0.1:8080
  sinode flush --db patient.db --center https://center.example.org --timeout 600")]
pub struct Args {
    /// The monitor's database
    #[arg(long, value_name = "PATH")]
    db: PathBuf,
    /// The control center: an https address, or http on this machine
    #[arg(long, value_name = "URL", value_parser = delivery::address)]
    center: String,
    /// A PEM file with the certificate of the center's own authority, trusted beside the public ones
    #[arg(long, value_name = "FILE")]
    ca: Option<PathBuf>,
    /// How long to keep trying
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = options::seconds)]
    timeout: Duration,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let (database, timeout) = (args.db.clone(), args.timeout);
    let center = delivery::center(&args.center, args.ca.as_deref())?;
    let spinner = console::spinner(format_args!("Sending to {center}"));
    // Each acknowledgement is stored as it comes, so the thread may be left behind at any moment.
    let sending = move || sinode_monitor::flush(database, &center, timeout);
    let note = "; what was not delivered is kept for the next `sinode flush`";
    let outcome = interrupt::abandon_on_request(sending, note)??;
    drop(spinner);
    let (delivered, left) = (count(outcome.delivered, "message"), outcome.left.len());
    console::say(format_args!("{delivered} delivered, {left} still queued."));
    delivery::check(&outcome, &args.db, &args.center, args.ca.as_deref())?;
    Ok(ExitCode::SUCCESS)
}
