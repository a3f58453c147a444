//! Ctrl-C and SIGTERM ask the work to stop, so that it can put away what it has. A second one ends
//! the program at once.

use std::{
    io, process,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use anyhow::{Result, anyhow};

use crate::console;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Starts listening. From its return on, a signal no longer kills the program.
pub fn listen() -> Result<()> {
    spawn().map_err(|error| anyhow!("cannot listen for Ctrl-C: {error}; close some programs"))
}

/// Whether the user has asked to stop.
pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Blocks until the user asks to stop or `is_done` says so.
pub fn wait_unless(is_done: impl Fn() -> bool) {
    while !is_requested() && !is_done() {
        thread::sleep(Duration::from_millis(50));
    }
}

fn spawn() -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    let context = runtime.enter();
    #[cfg(unix)]
    let signals = {
        use tokio::signal::unix::{SignalKind, signal};
        [
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        ]
    };
    #[cfg(windows)]
    let signals = [tokio::signal::windows::ctrl_c()?];
    for mut signal in signals {
        runtime.spawn(async move {
            while signal.recv().await.is_some() {
                if REQUESTED.swap(true, Ordering::Relaxed) {
                    console::error("stopped at once; what was already stored is kept");
                    process::exit(1);
                }
            }
        });
    }
    drop(context);
    let run = move || runtime.block_on(std::future::pending::<()>());
    thread::Builder::new().spawn(run).map(drop)
}
