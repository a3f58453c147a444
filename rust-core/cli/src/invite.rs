//! `sinode invite`: lets someone into a center from its own machine, as when a password is lost.

use std::{ffi::OsString, path::Path, process::ExitCode};

use anyhow::{Result, bail};
use sinode_center::{Center, Role};

use crate::console;

/// Print a one-time link at which a center's user chooses a password
#[derive(clap::Args)]
#[command(after_help = "\
A new name becomes a user, and a disabled one is enabled. This is the way back in when every
administrator's password is lost; otherwise an administrator invites people on the Users page.

Example:
  sinode invite admin --role administrator --db center.db")]
pub struct Args {
    /// The user's name
    name: String,
    /// The user's role from now on
    #[arg(long, value_parser = ["administrator", "clinician"])]
    role: String,
    /// The center's SQLite file or postgres:// URL
    #[arg(long, value_name = "PATH|URL")]
    db: OsString,
    /// The center's address, with which the link begins
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:8080")]
    public_url: String,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let file = Path::new(&args.db);
    if !args.db.to_string_lossy().contains("://") && !file.exists() {
        bail!(
            "{}: no such file; give the --db that the center runs with",
            file.display()
        );
    }
    let role = if args.role == "administrator" {
        Role::Administrator
    } else {
        Role::Clinician
    };
    let path = Center::open(&args.db)?.invite(&args.name, role)?;
    console::say(format_args!(
        "{}{path}",
        args.public_url.trim_end_matches('/')
    ));
    Ok(ExitCode::SUCCESS)
}
