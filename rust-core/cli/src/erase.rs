//! `sinode erase`: removes one session from a monitor's database for good.

use std::process::ExitCode;

use anyhow::{Result, bail};
use sinode_store::{ErrorKind, Store};

use crate::{console, delivery, options};

/// Erase a session for good, with its signal, findings and alarms
#[derive(clap::Args)]
#[command(after_help = "\
It cannot be undone. What the center has received stays there.

Example:
  sinode erase --db patient.db --session 1")]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// Erase it even if some of its alarms have not reached the center
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let database = &args.session.db;
    let mut store = Store::open_existing(database)?;
    let session = args.session.find(&store)?.id;
    let spinner = console::spinner("Erasing");
    match store.erase_session(session, args.force) {
        Err(error) if error.kind() == ErrorKind::Unsent => bail!(
            "session {session} has alarms that the center has not received; send them with {}, or \
             add --force",
            delivery::flush_command(database, None, None)
        ),
        erased => erased?,
    }
    drop(spinner);
    console::say(format_args!("Session {session} is erased."));
    Ok(ExitCode::SUCCESS)
}
