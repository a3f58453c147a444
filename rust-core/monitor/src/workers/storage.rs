//! Storage: the one writer of the database. A write that fails is kept and tried again.

use std::{sync::Arc, time::Duration};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use jiff::Timestamp;
use sinode_store::{CycleRecord, Queued, RaisedAlarm, Store, StoreError};

use super::{Barrier, Shared, Worker, backlog::Write, lock, spawn};
use crate::{Event, Fault, MonitorError, SendError};

const RETRY_AFTER: Duration = Duration::from_secs(2);

/// The other workers' way to the storage worker. No call waits for the disk.
#[derive(Clone)]
pub(super) struct Storage {
    shared: Arc<Shared>,
    /// `None` only wakes the worker.
    wake: Sender<Option<Barrier>>,
}

impl Storage {
    /// The worker ends when every `Storage` is gone, and gives what is left in the outbox.
    pub fn start(
        shared: &Arc<Shared>,
        store: Store,
    ) -> Result<(Self, Worker<Vec<Queued>>), MonitorError> {
        let (wake, queue) = unbounded();
        let storage = Self {
            shared: Arc::clone(shared),
            wake,
        };
        let worker = spawn(shared, "storage", queue, move |shared, queue| {
            run(shared, queue, store)
        })?;
        Ok((storage, worker))
    }

    pub fn record(&self, cycle: CycleRecord) {
        self.push(Write::Cycle(cycle));
    }

    pub fn finish_session(&self) {
        self.push(Write::FinishSession);
    }

    /// The receiver hears when the alarm is on the disk.
    pub fn add_alarm(&self, raised: RaisedAlarm, body: Arc<[u8]>) -> Receiver<()> {
        let (stored, receiver) = bounded(1);
        self.push(Write::Alarm {
            raised,
            body,
            stored,
        });
        receiver
    }

    pub fn note_attempt(&self, id: &str, result: &Result<(), SendError>) {
        self.push(match result {
            Ok(()) => Write::Delivered(id.into(), Timestamp::now()),
            Err(error) => Write::Failed(id.into(), error.to_string()),
        });
    }

    pub fn pass(&self, barrier: Barrier) {
        let _ = self.wake.send(Some(barrier));
    }

    fn push(&self, write: Write) {
        if lock(&self.shared.backlog).push(write) {
            self.shared.lose(Fault::SignalLost);
        }
        if self.wake.is_empty() {
            let _ = self.wake.send(None);
        }
    }
}

fn run(shared: &Shared, queue: &Receiver<Option<Barrier>>, mut store: Store) -> Vec<Queued> {
    let mut failing: Option<StoreError> = None;
    loop {
        let woken = match failing {
            Some(_) => queue.recv_timeout(RETRY_AFTER),
            None => queue.recv().map_err(RecvTimeoutError::from),
        };
        match (write_all(shared, &mut store), &failing) {
            (Ok(()), None) | (Err(_), Some(_)) => {}
            (Ok(()), Some(error)) => {
                let fault = Fault::Storage(error.clone());
                shared.screen.tell(Event::FaultCleared(fault));
                failing = None;
            }
            (Err(error), None) => {
                let fault = Fault::Storage(error.clone());
                shared.screen.tell(Event::Fault(fault));
                failing = Some(error);
            }
        }
        match woken {
            Ok(Some(barrier)) => shared.screen.pass(barrier),
            Ok(None) | Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let queued = store.queued();
    if let Some(error) = failing.or(queued.clone().err()) {
        *lock(&shared.loss) = Some(Fault::Storage(error));
    }
    queued.unwrap_or_default()
}

fn write_all(shared: &Shared, store: &mut Store) -> Result<(), StoreError> {
    let next = || lock(&shared.backlog).pop();
    while let Some(write) = next() {
        let result = match &write {
            Write::Alarm { raised, body, .. } => store.add_alarm(raised, body),
            Write::Delivered(id, at) => store.mark_delivered(id, *at),
            Write::Failed(id, reason) => store.mark_failed(id, reason),
            Write::Cycle(cycle) => store.record(shared.session, cycle),
            Write::FinishSession => store.finish_session(shared.session),
        };
        if result.is_err() {
            lock(&shared.backlog).put_back(write);
            return result;
        }
        if let Write::Alarm { stored, .. } = write {
            let _ = stored.send(());
        }
    }
    Ok(())
}
