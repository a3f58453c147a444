//! The sensor state machine, the simulated H10 and the synthetic patient, through their public
//! interface.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod bench;
mod captures;
mod link;
mod patient;
mod simulator;
mod stream_time;
