//! Ctrl-C and SIGTERM ask the work to stop, so that it can put away what it has. A second one ends
//! the program at once, without a word, since printing may be what is stuck.

use std::{io, process, sync::LazyLock, thread, time::Duration};

use anyhow::{Result, anyhow};
use sinode_monitor::Interrupt;

static REQUESTED: LazyLock<Interrupt> = LazyLock::new(Interrupt::new);

/// Starts listening. From its return on, a signal no longer kills the program.
pub fn listen() -> Result<()> {
    spawn().map_err(|error| anyhow!("cannot listen for Ctrl-C: {error}; close some programs"))
}

/// What a signal triggers.
pub fn get() -> &'static Interrupt {
    &REQUESTED
}

/// Whether the user has asked to stop.
pub fn is_requested() -> bool {
    REQUESTED.wait(Duration::ZERO)
}

/// Blocks until the user asks to stop.
pub fn wait() {
    while !REQUESTED.wait(Duration::from_secs(3600)) {}
}

/// Blocks until the user asks to stop or `is_done` says so.
pub fn wait_unless(is_done: impl Fn() -> bool) {
    while !is_done() && !REQUESTED.wait(Duration::from_millis(50)) {}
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
                if is_requested() {
                    process::exit(1);
                }
                REQUESTED.trigger();
            }
        });
    }
    drop(context);
    let run = move || runtime.block_on(std::future::pending::<()>());
    thread::Builder::new().spawn(run).map(drop)
}
