//! End-to-end tests of the `sinode` program. All traffic goes to servers that they start.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod analyze;
mod calls;
mod demo;
mod evaluate;
mod monitor;
mod real_recordings;
#[cfg(unix)]
mod stopping;
mod support;
