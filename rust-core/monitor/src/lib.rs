//! The running heart monitor: workers, alarm policy and uplink.
