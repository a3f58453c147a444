//! The center as phones and operators meet it: over HTTP on loopback.
#![allow(clippy::unwrap_used, reason = "test helpers fail by panicking")]

mod devices;
mod lifecycle;
mod outcomes;
mod pages;
mod phones;
mod rig;
