//! The center as phones and operators meet it: over HTTP on loopback.
#![allow(clippy::unwrap_used, reason = "test helpers fail by panicking")]

mod access;
mod board;
mod database;
mod devices;
mod lifecycle;
mod notifications;
mod operations;
mod outcomes;
mod pages;
mod phones;
mod postgresql;
mod recordings;
mod rig;
mod serving;
mod silence;
mod viewer;
