//! Sends what a database has queued, without a monitor, and says what is left.

use std::{fmt, path::Path, time::Duration};

use jiff::Timestamp;
use sinode_store::{Priority, Queued, Store};
use tokio::sync::mpsc;

use super::{Command, Report, Uplink, on_own_thread};
use crate::{Center, MonitorError, SendError};

/// What came of trying to send. It is displayed as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How many alarms, with their follow-ups and answers, the center acknowledged.
    pub delivered: usize,
    /// The messages that still wait, the most urgent first.
    pub left: Vec<Undelivered>,
}

/// A message that the center has not acknowledged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undelivered {
    /// Its id.
    pub id: String,
    /// How urgent it is.
    pub priority: Priority,
    /// Why not; `None` if there was no center or no time to try.
    pub reason: Option<SendError>,
}

impl Outcome {
    pub(crate) fn untried(queued: Vec<Queued>) -> Self {
        let left = queued.into_iter().map(|queued| Undelivered {
            id: queued.id,
            priority: queued.priority,
            reason: None,
        });
        Self {
            delivered: 0,
            left: left.collect(),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.delivered == 1 { "" } else { "s" };
        let (delivered, left) = (self.delivered, self.left.len());
        write!(
            f,
            "{delivered} alarm{plural} delivered, {left} still queued"
        )?;
        match self.left.iter().find_map(|alarm| alarm.reason.as_ref()) {
            Some(reason) => write!(f, ": {reason}"),
            None => Ok(()),
        }
    }
}

/// Sends the messages that wait in an existing database, retrying until none is left or `timeout` has
/// passed. It may run beside a monitor. An error means that the database could not be used; a center
/// that fails shows in [`Outcome::left`].
pub fn flush(
    database: impl AsRef<Path>,
    center: &Center,
    timeout: Duration,
) -> Result<Outcome, MonitorError> {
    let database = database.as_ref();
    let send = || {
        let mut store = Store::open_existing(database)?;
        store.queued()?;
        let mut uplink = Uplink::new(center, database)?;
        let (commands, mut queue) = mpsc::unbounded_channel();
        let _ = commands.send(Command::FinishWithin(timeout));
        let mut noted = Ok(());
        // The center is worth more than the bookkeeping, so sending goes on if that fails.
        let outcome = uplink.run(&mut queue, |report| {
            if let (Report::Attempt { id, result }, Ok(())) = (report, &noted) {
                match result {
                    Ok(()) => noted = store.mark_delivered(&id, Timestamp::now()),
                    Err(error) => drop(store.mark_failed(&id, &error.to_string())),
                }
            }
        });
        Ok(noted.map(|()| outcome)?)
    };
    on_own_thread(send, "the uplink has failed")
}
