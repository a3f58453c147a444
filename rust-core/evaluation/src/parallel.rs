//! Spreads records over all cores.

use std::{
    num::NonZero,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

use crate::Error;

/// Is told how many analyses are done, and of how many. It returns whether to go on.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) -> bool + Sync);

/// The results in the order of the items. The first failure stops the rest.
pub(crate) fn map<T: Sync, R: Send + Sync>(
    items: &[T],
    progress: Progress,
    work: impl Fn(&T) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let (claimed, done, failure) = (AtomicUsize::new(0), AtomicUsize::new(0), OnceLock::new());
    let worker = || {
        while failure.get().is_none() {
            let index = claimed.fetch_add(1, Relaxed);
            let Some(item) = items.get(index) else { break };
            let wanted = progress(done.load(Relaxed), items.len());
            let outcome = if wanted {
                work(item)
            } else {
                Err(Error::Interrupted)
            };
            match outcome {
                Ok(result) => drop(results[index].set(result)),
                Err(error) => drop(failure.set(error)),
            }
            done.fetch_add(1, Relaxed);
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(worker);
        }
    });
    match failure.into_inner() {
        Some(error) => Err(error),
        None => Ok(results
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()),
    }
}
