//! Sinode's monitor for Kotlin, Swift and Python, through uniffi.
//!
//! This crate only translates: each method is one call into the core, and no decision is made
//! here. Every method returns a `Result`, because in Swift a panic in one that cannot throw is a
//! crash. `docs/embedding.md` shows how it is used.

mod alarm;
mod config;
mod context;
mod database;
mod error;
mod event;
mod monitor;
mod radio;
mod simulator;
mod summary;

uniffi::setup_scaffolding!("sinode");
