//! What one instance counts about itself, in memory.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use axum::{http::Method, response::Response};

/// The upper bounds of the latency histogram.
pub(super) const BUCKETS_S: [f64; 10] = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0];

/// Marks a reply with its route's method and template. The path itself may hold a secret.
#[derive(Clone)]
pub(crate) struct Label(pub Method, pub &'static str);

/// A route's template and method, and a reply's status.
type Kind = (&'static str, String, u16);

#[derive(Default)]
pub(crate) struct Vitals {
    requests: Mutex<BTreeMap<Kind, Requests>>,
    workers: Mutex<BTreeMap<&'static str, Failures>>,
    /// When the database was last tried, and whether it could be written.
    pub(super) probe: tokio::sync::Mutex<Option<(Instant, bool)>>,
}

#[derive(Clone, Default)]
pub(super) struct Requests {
    pub count: u64,
    pub seconds: f64,
    /// How many took no longer than each of [`BUCKETS_S`].
    pub within: [u64; BUCKETS_S.len()],
}

#[derive(Clone, Default)]
pub(super) struct Failures {
    pub total: u64,
    pub in_a_row: u64,
}

impl Vitals {
    pub fn count_request(&self, reply: &Response, took: Duration) {
        let (route, method) = match reply.extensions().get() {
            Some(Label(method, route)) => (*route, method.as_str()),
            None => ("other", "other"),
        };
        let mut all = lock(&self.requests);
        let requests = all
            .entry((route, method.into(), reply.status().as_u16()))
            .or_default();
        requests.count += 1;
        requests.seconds += took.as_secs_f64();
        for (count, bound) in requests.within.iter_mut().zip(BUCKETS_S) {
            *count += u64::from(took.as_secs_f64() <= bound);
        }
    }

    pub fn count_round(&self, worker: &'static str, succeeded: bool) {
        let mut all = lock(&self.workers);
        let failures = all.entry(worker).or_default();
        failures.total += u64::from(!succeeded);
        failures.in_a_row = if succeeded { 0 } else { failures.in_a_row + 1 };
    }

    pub(super) fn requests(&self) -> BTreeMap<Kind, Requests> {
        lock(&self.requests).clone()
    }

    pub(super) fn workers(&self) -> BTreeMap<&'static str, Failures> {
        lock(&self.workers).clone()
    }
}

fn lock<T>(counts: &Mutex<T>) -> MutexGuard<'_, T> {
    counts.lock().unwrap_or_else(PoisonError::into_inner)
}
