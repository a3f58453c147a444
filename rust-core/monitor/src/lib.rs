//! The running heart monitor: workers, alarm policy and uplink.

mod policy;

pub use policy::AlarmPolicy;
