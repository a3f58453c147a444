//! The work that no request starts, each on a thread of its own.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    thread::{self, JoinHandle},
    time::Duration,
};

use crate::{Error, app::App};

const AFTER_FAILURE: Duration = Duration::from_secs(1);

/// One round of a worker, which returns how long to wait for the next.
pub(crate) type Step = Box<dyn FnMut(&Arc<App>) -> Result<Duration, Error> + Send>;

/// Every worker, by name.
fn all() -> Vec<(&'static str, Step)> {
    let mut workers = Vec::new();
    workers.extend(crate::board::workers());
    workers.extend(crate::notify::workers());
    workers.extend(crate::recordings::workers());
    workers
}

/// Starts them. Each ends after a round once the app is stopping.
pub(crate) fn start(app: &Arc<App>) -> io::Result<Vec<JoinHandle<()>>> {
    let start = |(name, mut step): (&'static str, Step)| {
        let app = Arc::clone(app);
        thread::Builder::new().name(name.into()).spawn(move || {
            while !*app.stopping.borrow() {
                let wait = match catch_unwind(AssertUnwindSafe(|| step(&app))) {
                    Ok(Ok(wait)) => Ok(wait),
                    Ok(Err(error)) => Err(error.to_string()),
                    Err(_) => Err("it panicked".into()),
                };
                app.vitals.count_round(name, wait.is_ok());
                let wait = wait.inspect_err(|cause| tracing::error!("{name} failed: {cause}"));
                thread::park_timeout(wait.unwrap_or(AFTER_FAILURE));
            }
        })
    };
    all().into_iter().map(start).collect()
}

/// Wakes them, once the app is stopping, and waits for their ends.
pub(crate) fn join(workers: Vec<JoinHandle<()>>) {
    workers.iter().for_each(|worker| worker.thread().unpark());
    workers.into_iter().for_each(|worker| _ = worker.join());
}
