//! The monitor and `flush`, against simulated sensors and mock centers on loopback.

#![cfg(test)]

mod alarms;
mod flushing;
mod mock;
mod recording;
mod rig;
mod trouble;
