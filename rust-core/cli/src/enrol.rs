//! `sinode enrol`: trades a center's one-time code for this device's token.

use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;

use crate::{console, delivery, interrupt};

/// Trade a center's one-time code for this device's token, and print the token
#[derive(clap::Args)]
#[command(after_help = "\
The code comes from the patient's page at the center, and works once. Keep the token secret.

Example:
  export SINODE_TOKEN=$(sinode enrol CODE --center https://center.example.org)")]
pub struct Args {
    /// The one-time code
    code: String,
    /// The control center: an https address, or http on this machine
    #[arg(long, value_name = "URL", value_parser = delivery::address)]
    center: String,
    /// A PEM file with the certificate of the center's own authority, trusted beside the public ones
    #[arg(long, value_name = "FILE")]
    ca: Option<PathBuf>,
    /// What the center calls this device
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let center = delivery::center(&args.center, args.ca.as_deref())?;
    let enrolling = move || sinode_monitor::enrol(&center, &args.code, args.name.as_deref());
    let enrolment = interrupt::abandon_on_request(enrolling, "; the code may be used up")??;
    // A wrong code that happens to be another patient's would send this one's alarms astray.
    if let Some(name) = &enrolment.patient.name {
        eprintln!(
            "{}",
            console::one_line(format_args!("Enrolled for {name}."))
        );
    }
    console::say(&enrolment.token);
    Ok(ExitCode::SUCCESS)
}
