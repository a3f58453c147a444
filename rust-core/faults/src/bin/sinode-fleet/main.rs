//! Puts a center's instances under a fleet's load, on loopback: to kill them and count the
//! acknowledged studies that are lost, or to time alarms from their post to the board.

mod http;
mod instance;
mod kills;
mod load;
mod phone;

use std::{ffi::OsString, process::ExitCode};

use anyhow::Result;
use clap::{Parser, Subcommand};

#[derive(Parser)]
struct Cli {
    /// An empty database: a postgres:// URL or a file [default: a temporary file]
    #[arg(long, global = true)]
    db: Option<OsString>,
    /// How many instances share it
    #[arg(long, global = true, default_value = "1")]
    instances: std::num::NonZeroUsize,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Kill instances while phones post, and fail if an acknowledged study is lost
    Kills {
        #[arg(default_value = "100")]
        count: usize,
    },
    /// Benchmark, and fail unless 99 % of alarms are on the board within 1 s
    Load(load::Options),
    /// Be one instance
    #[command(hide = true)]
    Serve,
}

fn main() -> Result<ExitCode> {
    let cli = Cli::parse();
    let (database, _folder) = match cli.db {
        Some(database) => (database, None),
        None => tempfile::tempdir()
            .map(|folder| (folder.path().join("center.db").into(), Some(folder)))?,
    };
    let passed = match cli.command {
        Command::Kills { count } => kills::run(&database, cli.instances.get(), count)?,
        Command::Load(options) => load::run(&database, cli.instances.get(), &options)?,
        Command::Serve => instance::serve(&database).map(|()| true)?,
    };
    Ok(ExitCode::from(u8::from(!passed)))
}
