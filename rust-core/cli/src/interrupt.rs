//! Ctrl-C and SIGTERM ask the work to stop, so that it can put away what it has. A second one ends
//! the program at once, without a word, since printing may be what is stuck.

use std::{
    io, process,
    sync::{
        LazyLock,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use anyhow::{Result, anyhow, bail};
use sinode_monitor::Interrupt;

static REQUESTED: LazyLock<Interrupt> = LazyLock::new(Interrupt::new);

static BY_THE_SYSTEM: AtomicBool = AtomicBool::new(false);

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

/// Whether the request was SIGTERM, as at a shutdown, and not someone's Ctrl-C.
pub fn is_by_the_system() -> bool {
    BY_THE_SYSTEM.load(Ordering::SeqCst)
}

/// Blocks until the user asks to stop.
pub fn wait() {
    while !REQUESTED.wait(Duration::from_secs(3600)) {}
}

/// Does `work`, unless the user asks to stop: then it is left behind, and the error ends in `note`.
pub fn abandon_on_request<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    note: &str,
) -> Result<T> {
    let (done, outcome) = mpsc::channel();
    thread::spawn(move || drop(done.send(work())));
    loop {
        match outcome.recv_timeout(Duration::from_millis(50)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) if is_requested() => bail!("interrupted{note}"),
            Err(RecvTimeoutError::Timeout) => {}
            Err(_) => bail!("the work failed through a bug; report this"),
        }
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
            (signal(SignalKind::interrupt())?, false),
            (signal(SignalKind::terminate())?, true),
        ]
    };
    // With a handler, a file that meets `ulimit -f` is a full disk, and no longer kills the program.
    #[cfg(unix)]
    drop(tokio::signal::unix::signal(
        tokio::signal::unix::SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()),
    )?);
    #[cfg(windows)]
    let signals = [(tokio::signal::windows::ctrl_c()?, false)];
    for (mut signal, is_by_the_system) in signals {
        runtime.spawn(async move {
            while signal.recv().await.is_some() {
                BY_THE_SYSTEM.store(is_by_the_system, Ordering::SeqCst);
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
