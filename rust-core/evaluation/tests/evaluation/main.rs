//! Tests of the scorer, and the gate that holds the analyser to its figures.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod bxb;
mod regression;
mod rules;
