//! The uplink's reading of the outbox. It holds no connection, since the database may be missing,
//! failing, or set aside and replaced at any time.

use std::path::PathBuf;

use sinode_store::{Queued, Store, StoreError};

pub(super) struct Outbox(pub PathBuf);

impl Outbox {
    pub fn queued(&self) -> Result<Vec<Queued>, StoreError> {
        Store::open_to_read(&self.0)?.queued()
    }

    /// `None` if it no longer waits.
    pub fn body(&self, id: &str) -> Result<Option<Vec<u8>>, StoreError> {
        Store::open_to_read(&self.0)?.message(id)
    }

    /// Whether the database says that the center has this alarm.
    pub fn is_delivered(&self, id: &str) -> bool {
        let alarms = Store::open_to_read(&self.0).and_then(|store| store.alarms());
        let mut alarms = alarms.into_iter().flatten();
        alarms.any(|alarm| alarm.raised.id == id && alarm.delivery.delivered_at.is_some())
    }
}
