//! The messages that wait for the center's acknowledgement.

use jiff::Timestamp;
use rusqlite::{OptionalExtension, params};
use sinode_ecg::RiskGroup;

use crate::{Store, StoreError, Survives, columns::get};

/// A message that the center has not acknowledged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Queued {
    /// Its id, which for an alarm is the alarm's.
    pub id: String,
    /// How urgent it is.
    pub risk_group: RiskGroup,
}

impl Store {
    /// What waits, the most urgent first, and within a risk group the oldest first.
    pub fn queued(&self) -> Result<Vec<Queued>, StoreError> {
        self.read(|sql| {
            let mut query = sql.prepare_cached(
                "SELECT id, risk_group FROM outbox WHERE delivered_at IS NULL
                 ORDER BY risk_group, sequence",
            )?;
            let queued = query.query_map([], |row| {
                Ok(Queued {
                    id: row.get("id")?,
                    risk_group: get(row, "risk_group")?,
                })
            })?;
            Ok(queued.collect::<Result<_, _>>()?)
        })
    }

    /// The body of a message, or `None` if no such message waits.
    pub fn message(&self, id: &str) -> Result<Option<Vec<u8>>, StoreError> {
        self.read(|sql| {
            let query = "SELECT body FROM outbox WHERE id = ? AND delivered_at IS NULL";
            Ok(sql.query_row(query, [id], |row| row.get(0)).optional()?)
        })
    }

    /// Notes that the center has a message, and lets go of its body.
    pub fn mark_delivered(&mut self, id: &str, at: Timestamp) -> Result<(), StoreError> {
        // Should a power cut lose this, the message is sent again and the center stores it once.
        self.write(Survives::Kill, |sql| {
            sql.execute(
                "UPDATE outbox
                 SET delivered_at = ?, attempts = attempts + 1, last_error = NULL, body = NULL
                 WHERE id = ? AND delivered_at IS NULL",
                params![at.as_microsecond(), id],
            )?;
            Ok(())
        })
    }

    /// Notes a failed attempt. The message stays queued.
    pub fn mark_failed(&mut self, id: &str, reason: &str) -> Result<(), StoreError> {
        self.write(Survives::Kill, |sql| {
            sql.execute(
                "UPDATE outbox SET attempts = attempts + 1, last_error = ?
                 WHERE id = ? AND delivered_at IS NULL",
                [reason, id],
            )?;
            Ok(())
        })
    }
}
