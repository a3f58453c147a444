//! The fuzz target that `rust-core/fuzz/run` builds and starts. A panic, a hang or a runaway
//! allocation is a finding; an error is the right answer to bad input.
#![no_main]

mod files;
mod sensors;

use std::{env, sync::LazyLock};

static IS_FOR_SENSORS: LazyLock<bool> =
    LazyLock::new(|| env::var("SINODE_FUZZ").is_ok_and(|target| target == "sensors"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if *IS_FOR_SENSORS {
        sensors::spoil(bytes);
    } else {
        files::read_and_convert(bytes);
    }
});
