//! The sensor state machine, the simulated sensors and the synthetic patient, through their public
//! interface.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod bench;
mod captures;
mod faults;
mod link;
mod movesense;
mod patient;
mod scenario;
mod simulator;
mod stream_time;
