//! The command line of the Sinode heart monitor.
//!
//! Results go to standard output, and all else to standard error. The exit status is 0 for success,
//! 2 for a wrong call and 1 for any other failure, which one line explains.

mod analyze;
mod console;
mod history;
mod interrupt;
mod options;
mod words;

use std::{env, process::ExitCode};

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand, error::ErrorKind};
use tracing::level_filters::LevelFilter;

const WRONG_CALL: u8 = 2;

/// A heart monitor: it finds dangerous rhythms in an ECG and sends alarms to a control center
#[derive(Parser)]
#[command(name = "sinode", version, after_help = format!(
    "Start with `sinode demo`. `sinode COMMAND --help` gives examples.\n\n{}",
    words::DISCLAIMER
))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
    History(history::Args),
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return wrong_call(&error),
    };
    run(cli.command).unwrap_or_else(|error| {
        console::error(error);
        ExitCode::FAILURE
    })
}

fn run(command: Command) -> Result<ExitCode> {
    console::start_logs(LevelFilter::OFF);
    interrupt::listen()?;
    let status = match command {
        Command::Analyze(args) => analyze::run(&args),
        Command::History(args) => history::run(&args),
    }?;
    console::check_output()?;
    Ok(status)
}

/// Prints help where that was asked for, and otherwise clap's complaint as one line.
fn wrong_call(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let complaint: Vec<_> = paragraphs
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"))
        .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let cli = Cli::command();
    let called = env::args_os().nth(1).and_then(|n| cli.find_subcommand(n));
    let command = called.map_or(String::new(), |c| format!(" {}", c.get_name()));
    let complaint = complaint.join("; ");
    console::error(format_args!("{complaint}; see `sinode{command} --help`"));
    ExitCode::from(WRONG_CALL)
}
