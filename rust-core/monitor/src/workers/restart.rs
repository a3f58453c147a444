//! Runs a worker on its own thread, and starts it again when it panics.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, atomic::Ordering},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crossbeam_channel::Receiver;
use sinode_ecg::TechnicalFault;

use super::Shared;
use crate::{Fault, MonitorError, watch::Notice};

/// Keeps a worker that panics at once from taking a whole core.
const PAUSE: Duration = Duration::from_millis(20);
/// Panics that follow each other within this are one fault to the listener.
const SAME_FAULT: Duration = Duration::from_secs(60);
/// A stop waits for this many more restarts of a worker, and then goes on without it.
const LAST_RESTARTS: u32 = 10;

/// A worker's thread. Its result is `None` if it was given up.
pub(super) type Worker<T> = JoinHandle<Option<T>>;

/// Runs `work`, and again after each panic. What is to outlive one belongs in the closure's captures.
pub(super) fn spawn<M: Send + 'static, T: Send + 'static>(
    shared: &Arc<Shared>,
    worker: &'static str,
    queue: Receiver<M>,
    mut work: impl FnMut(&Shared, &Receiver<M>) -> T + Send + 'static,
) -> Result<Worker<T>, MonitorError> {
    let shared = Arc::clone(shared);
    let run = move || {
        let (mut failed_at, mut restarts_left) = (None::<Instant>, LAST_RESTARTS);
        while restarts_left > 0 {
            if let Ok(result) = panic::catch_unwind(AssertUnwindSafe(|| work(&shared, &queue))) {
                return Some(result);
            }
            let before = failed_at.replace(Instant::now());
            if before.is_none_or(|before| before.elapsed() >= SAME_FAULT) {
                tracing::error!(worker, "a worker panicked, and is started again");
                shared.lose(Fault::Internal { worker });
            } else {
                thread::sleep(PAUSE);
            }
            shared.notify(Notice::Health(TechnicalFault::Internal, true));
            shared.notify(Notice::Health(TechnicalFault::Internal, false));
            restarts_left -= u32::from(shared.is_stopping.load(Ordering::Relaxed));
        }
        queue.iter().for_each(drop);
        None
    };
    let thread = thread::Builder::new().name(format!("sinode {worker}"));
    thread.spawn(run).map_err(MonitorError::system)
}

pub(super) fn join<T>(worker: Worker<T>) -> Option<T> {
    worker.join().ok().flatten()
}
