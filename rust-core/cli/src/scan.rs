//! `sinode scan`: the heart sensors that this computer's Bluetooth can hear.

use std::{process::ExitCode, time::Duration};

use anyhow::Result;
use sinode_sensors::bluetooth::{self, Nearby};

use crate::{
    console::{self, one_line, say},
    interrupt, options,
    words::count,
};

/// List the heart sensors within reach of this computer's Bluetooth
#[derive(clap::Args)]
#[command(after_help = "\
A sensor is heard only while it is worn and no other app is connected to it.

Examples:
  sinode scan
  sinode scan --timeout 20 --all --json")]
pub struct Args {
    /// How long to listen
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = options::seconds)]
    timeout: Duration,
    /// List every device, heart sensor or not
    #[arg(long)]
    all: bool,
    /// Print one JSON object a device, on a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let timeout = args.timeout;
    let spinner = console::spinner("Listening for sensors");
    let heard = interrupt::abandon_on_request(move || bluetooth::scan(timeout), "")??;
    drop(spinner);
    let is_shown = |nearby: &Nearby| args.all || nearby.is_heart_sensor;
    let (shown, others): (Vec<_>, Vec<_>) = heard.into_iter().partition(is_shown);
    if args.json {
        for nearby in &shown {
            say(serde_json::to_string(nearby)?);
        }
        return Ok(ExitCode::SUCCESS);
    }
    for nearby in &shown {
        let name = nearby.name.as_deref().unwrap_or("(no name)");
        let strength = (nearby.rssi_dbm).map_or("connected".into(), |dbm| format!("{dbm} dBm"));
        let address = &nearby.address;
        say(one_line(format_args!("{name:<26}  {address}  {strength}")));
    }
    say(if shown.iter().any(|nearby| nearby.is_heart_sensor) {
        "To use one: sinode monitor --sensor \"NAME\" --db PATH"
    } else {
        "No heart sensor was heard; wear it on a moist strap, and close other apps that use it."
    });
    if !others.is_empty() {
        let others = count(others.len(), "other device");
        say(format_args!("--all also lists {others}."));
    }
    Ok(ExitCode::SUCCESS)
}
