//! `sinode center`: runs the control center until Ctrl-C.

use std::{net::SocketAddr, path::PathBuf, process::ExitCode};

use anyhow::{Result, anyhow, bail};
use sinode_center::Center;

use crate::{console, delivery, interrupt};

/// The name under which the token in `SINODE_TOKEN` is registered.
const DEVICE: &str = "default";

/// Run a control center, which takes alarms from monitors and shows them on a web page
#[derive(clap::Args)]
#[command(after_help = "\
It accepts the device token in SINODE_TOKEN, and remembers it until it is started with another.
Its pages are shown only on its own machine. Ctrl-C stops it.

Example:
  export SINODE_TOKEN=$(openssl rand -hex 32)    # give the monitor the same
  sinode center --listen 127.0.0.1:8080 --db center.db")]
pub struct Args {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8080", value_parser = socket)]
    listen: SocketAddr,
    /// The center's SQLite database, which is created if need be
    #[arg(long, value_name = "PATH")]
    db: PathBuf,
}

fn socket(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.replacen("localhost:", "127.0.0.1:", 1).parse();
    address.map_err(|_| "give an IP address and a port, such as 127.0.0.1:8080 or [::1]:8080")
}

pub fn run(args: &Args) -> Result<ExitCode> {
    // Not repeated in the message, since such an address often holds a password.
    if args.db.to_string_lossy().contains("://") {
        bail!("database servers are not supported; give --db the path of an SQLite file");
    }
    let center = Center::open(&args.db)?;
    // A token is replaced only once this center is sure to run: a start that fails, because another
    // is running on the same database, must not lock that one's device out.
    let replaces = center.has_devices()?;
    if !replaces {
        register(&center)?;
    }
    let server = center.serve(args.listen)?;
    if replaces {
        register(&center)?;
    }
    console::say(format_args!("The control center is at {}", server.url()));
    interrupt::wait();
    server.shutdown();
    Ok(ExitCode::SUCCESS)
}

fn register(center: &Center) -> Result<()> {
    let Some(token) = delivery::token() else {
        return Ok(());
    };
    let registered = center.register_device(DEVICE, &token);
    registered.map_err(|error| anyhow!("SINODE_TOKEN cannot be registered: {error}"))
}
