//! Everything that reaches the terminal: results, warnings, errors, logs and progress.
//!
//! Printing never panics and never stops the work: a monitor goes on when its reader has gone.

use std::{
    env,
    fmt::Display,
    io::{self, ErrorKind, Write},
    sync::{LazyLock, OnceLock},
    time::Duration,
};

use anyhow::{Result, bail};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use tracing::level_filters::LevelFilter;

/// Draws on standard error, and only when that is a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
static OUTPUT_FAILURE: OnceLock<ErrorKind> = OnceLock::new();

/// Prints a result to standard output.
pub fn say(text: impl Display) {
    if let Err(error) = BARS.suspend(|| writeln!(io::stdout(), "{text}")) {
        OUTPUT_FAILURE.get_or_init(|| error.kind());
    }
}

/// Whether results can no longer be printed.
pub fn is_closed() -> bool {
    OUTPUT_FAILURE.get().is_some()
}

/// Fails if results were lost. A reader that stops early, as `head` does, is no failure.
pub fn check_output() -> Result<()> {
    match OUTPUT_FAILURE.get() {
        None | Some(ErrorKind::BrokenPipe) => Ok(()),
        Some(kind) => bail!("cannot write to standard output: {kind}; send it somewhere else"),
    }
}

/// Prints one line about something that the user should know, though the work goes on.
pub fn warn(text: impl Display) {
    note("warning", text);
}

/// Prints one line about a failure.
pub fn error(text: impl Display) {
    note("error", text);
}

fn note(label: &str, text: impl Display) {
    let line = one_line(text);
    // With standard error gone too, there is nobody left to tell.
    let _ = BARS.suspend(|| writeln!(io::stderr(), "{label}: {line}"));
}

/// Text from a file or a server, without anything that a terminal would act on.
pub fn one_line(text: impl Display) -> String {
    text.to_string().replace(char::is_control, " ")
}

/// A bar that clears itself when it is dropped.
pub fn progress(length: u64, label: impl Display) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left");
    let bar = BARS.add(ProgressBar::new(length));
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(one_line(label))
        .with_finish(ProgressFinish::AndClear)
}

/// A sign of life for a wait of unknown length. It clears itself when it is dropped.
pub fn spinner(label: impl Display) -> ProgressBar {
    let spinner = BARS.add(ProgressBar::new_spinner());
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner
        .with_message(one_line(label))
        .with_finish(ProgressFinish::AndClear)
}

/// Sends the libraries' logs to standard error, at the level that `SINODE_LOG` names.
pub fn start_logs(default: LevelFilter) {
    let named = env::var("SINODE_LOG").ok().filter(|name| !name.is_empty());
    let level = named.map_or(default, |name| {
        name.parse().unwrap_or_else(|_| {
            warn("SINODE_LOG is ignored; set it to off, error, warn, info, debug or trace");
            default
        })
    });
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_target(false)
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .init();
}
