//! `sinode flush`: sends the alarms that wait in a monitor's database.

use std::{path::PathBuf, process::ExitCode, thread, time::Duration};

use anyhow::{Result, anyhow, bail};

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
    /// How long to keep trying
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = options::seconds)]
    timeout: Duration,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let (database, timeout) = (args.db.clone(), args.timeout);
    let center = delivery::center(&args.center)?;
    let spinner = console::spinner(format_args!("Sending to {center}"));
    // Each acknowledgement is stored as it comes, so the thread may be left behind at any moment.
    let sending = thread::spawn(move || sinode_monitor::flush(database, &center, timeout));
    interrupt::wait_unless(|| sending.is_finished());
    drop(spinner);
    if !sending.is_finished() {
        bail!("interrupted; what was not delivered is kept for the next `sinode flush`");
    }
    let outcome = sending.join();
    let outcome = outcome.map_err(|_| anyhow!("sending failed through a bug; report this"))??;
    let (delivered, left) = (count(outcome.delivered, "alarm"), outcome.left.len());
    console::say(format_args!("{delivered} delivered, {left} still queued."));
    delivery::check(&outcome, &args.db, &args.center)?;
    Ok(ExitCode::SUCCESS)
}
