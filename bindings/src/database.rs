//! A monitor's database: how large it may grow, and what can be done with it between sessions.

use std::time::Duration;

use sinode_store::{SessionId, Store};

use crate::{
    config::Center,
    error::{Result, guard},
    summary::Outbox,
};

/// How large the database may grow. The oldest normal signal goes first; episode strips and unsent
/// alarms never go.
#[derive(uniffi::Record)]
pub struct Quota {
    pub max_bytes: u64,
    /// Whether signal is deleted only once the center has acknowledged a copy.
    #[uniffi(default)]
    pub upload_first: bool,
}

impl From<Quota> for sinode_store::Quota {
    fn from(given: Quota) -> Self {
        let mut quota = Self::default();
        quota.max_bytes = Some(given.max_bytes);
        quota.upload_first = given.upload_first;
        quota
    }
}

/// Sends the messages that wait in a database, retrying until none is left or `timeout` has passed.
#[uniffi::export]
pub fn flush(database: String, center: &Center, timeout: Duration) -> Result<Outbox> {
    guard(|| Ok(sinode_monitor::flush(database, &center.0, timeout)?.into()))?
}

/// Erases a session for good. One that is being recorded is refused, and so, unless `force` is set,
/// is one with unsent alarms.
#[uniffi::export(default(force = false))]
pub fn erase_session(database: String, session: i64, force: bool) -> Result<()> {
    guard(|| Ok(Store::open_existing(database)?.erase_session(SessionId(session), force)?))?
}
