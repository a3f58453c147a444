//! What `monitor` and `flush` share: the center with this device's token, and the words for alarms
//! that did not reach it.

use std::{env, path::Path};

use anyhow::{Result, anyhow};
use sinode_monitor::{Center, InvalidCenter, Outcome, SendError};

use crate::{options, words::count};

/// The device's token. It is no flag, since other users can see a command line.
pub fn token() -> Option<String> {
    let token = env::var_os("SINODE_TOKEN")?;
    let token = token.to_string_lossy().trim().to_owned();
    (!token.is_empty()).then_some(token)
}

/// Checks the value of `--center`.
pub fn address(text: &str) -> Result<String, InvalidCenter> {
    Center::new(text, None).map(|center| center.to_string())
}

pub fn center(address: &str, ca: Option<&Path>) -> Result<Center> {
    let center = Center::new(address, token().as_deref());
    let center = center.map_err(|error| anyhow!("SINODE_TOKEN: {error}"))?;
    let Some(ca) = ca else {
        return Ok(center);
    };
    let trusting = center.with_ca(options::read_small(ca, "--ca")?);
    trusting.map_err(|error| anyhow!("--ca {}: {error}", ca.display()))
}

/// The command that sends what is left.
pub fn flush_command(database: &Path, address: Option<&str>, ca: Option<&Path>) -> String {
    let ca = ca.map_or(String::new(), |ca| format!(" --ca {}", ca.display()));
    let (database, address) = (database.display(), address.unwrap_or("URL"));
    format!("`sinode flush --db {database} --center {address}{ca}`")
}

/// Fails if any alarm is left, with why and what to do.
pub fn check(outcome: &Outcome, database: &Path, address: &str, ca: Option<&Path>) -> Result<()> {
    if outcome.left.is_empty() {
        return Ok(());
    }
    let why = match outcome.left.iter().find_map(|alarm| alarm.reason.as_ref()) {
        Some(SendError::Unauthorised { .. }) if token().is_none() => {
            "the center asks for this device's token; put it in SINODE_TOKEN".into()
        }
        Some(error @ SendError::Unauthorised { .. }) => format!("{error} in SINODE_TOKEN"),
        Some(error) => error.to_string(),
        None => "the time for sending ran out; allow more with --timeout".into(),
    };
    Err(anyhow!(
        "{} kept but not delivered: {why}, then run {}",
        count(outcome.left.len(), "message"),
        flush_command(database, Some(address), ca)
    ))
}
