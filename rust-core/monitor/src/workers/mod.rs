//! The worker threads and the queues between them.
//!
//! ```text
//! radio ─▶ acquire ─▶ analyse ─▶ alarms ─▶ uplink
//!             │          ├─────────┴─────────┴──▶ storage
//!             └──────────┴──────────────────────▶ screen
//! ```
//!
//! Handing work to storage, the uplink or the screen never waits. Each worker sleeps until it is
//! given work, and ends when those before it have.

mod acquire;
mod alarms;
mod analyse;
mod backlog;
mod screen;
mod storage;

use std::{
    convert::Infallible,
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
    time::Duration,
};

pub(crate) use acquire::Input;
use backlog::Backlog;
use crossbeam_channel::{Receiver, Sender, bounded};
use screen::{Listener, Screen};
use sinode_ecg::Position;
use sinode_sensors::RadioRequest;
use sinode_store::{Queued, SessionId, Store};
use storage::Storage;
use tokio::sync::mpsc;

use crate::{
    Config, Event, Fault, MonitorError, Outcome, Summary,
    uplink::{Command, Uplink},
};

/// Over half an hour of an H10's packets.
const RADIO_QUEUE: usize = 4096;
const WORK_QUEUE: usize = 256;

/// Follows the work before it through every queue. Its receiver wakes when the last copy is dropped.
#[derive(Clone)]
pub(crate) struct Barrier {
    _held: Sender<Infallible>,
}

impl Barrier {
    pub fn new() -> (Self, Receiver<Infallible>) {
        let (_held, passed) = bounded(0);
        (Self { _held }, passed)
    }
}

/// What every worker can reach.
pub(crate) struct Shared {
    config: Config,
    pub session: SessionId,
    pub position: Mutex<Option<Position>>,
    screen: Screen,
    backlog: Mutex<Backlog>,
    /// The first fault that left some of the session unanalysed or unstored.
    loss: Mutex<Option<Fault>>,
}

impl Shared {
    /// Tells of a fault that has cost data.
    pub fn lose(&self, fault: Fault) {
        lock(&self.loss).get_or_insert_with(|| fault.clone());
        self.screen.tell(Event::Fault(fault));
    }
}

/// No lock here guards anything that a panic could leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A worker's thread. Its result is `None` if it panicked.
type Worker<T> = JoinHandle<Option<T>>;

type UplinkWorker = (mpsc::UnboundedSender<Command>, Worker<Outcome>);

pub(crate) struct Workers {
    acquire: Worker<()>,
    analyse: Worker<f64>,
    alarms: Worker<usize>,
    uplink: Option<UplinkWorker>,
    storage: Worker<Vec<Queued>>,
}

impl Workers {
    pub fn start(
        config: Config,
        store: Store,
        session: SessionId,
        requests: Sender<RadioRequest>,
        listener: Listener,
    ) -> Result<(Arc<Shared>, Sender<Input>, Self), MonitorError> {
        let shared = Arc::new(Shared {
            position: Mutex::new(config.position),
            config,
            session,
            screen: Screen::start(listener)?,
            backlog: Mutex::default(),
            loss: Mutex::new(None),
        });
        let (storage, storage_worker) = Storage::start(&shared, store)?;
        let uplink = start_uplink(&shared, storage.clone())?;

        let (to_alarms, queue) = bounded(WORK_QUEUE);
        let outlets = (storage.clone(), uplink.as_ref().map(|(to, _)| to.clone()));
        let alarms = spawn(&shared, "alarm handling", queue, move |shared, queue| {
            alarms::run(shared, queue, &outlets.0, outlets.1)
        })?;
        let (to_analyse, queue) = bounded(WORK_QUEUE);
        let analyse = spawn(&shared, "analysis", queue, move |shared, queue| {
            analyse::run(shared, queue, to_alarms, storage)
        })?;
        let (input, queue) = bounded(RADIO_QUEUE);
        let acquire = spawn(&shared, "acquisition", queue, move |shared, queue| {
            acquire::run(shared, queue, &requests, &to_analyse);
        })?;
        let workers = Self {
            acquire,
            analyse,
            alarms,
            uplink,
            storage: storage_worker,
        };
        Ok((shared, input, workers))
    }

    /// Waits for each worker in turn. The input queue must have been closed.
    pub fn finish(self, shared: &Shared, send_for: Duration) -> Summary {
        join(self.acquire);
        let duration_s = join(self.analyse).unwrap_or_default();
        let alarms = join(self.alarms).unwrap_or_default();
        let sent = self.uplink.and_then(|(commands, worker)| {
            let _ = commands.send(Command::FinishWithin(send_for));
            join(worker)
        });
        let queued = join(self.storage).unwrap_or_default();
        shared.screen.close();
        let lost = lock(&shared.backlog).lost_alarms();
        let mut outbox = sent.unwrap_or_else(|| Outcome::untried(queued));
        let is_lost = |id: &str| lost.iter().any(|raised| raised.id == id);
        outbox.left.retain(|alarm| !is_lost(&alarm.id));
        Summary {
            session: shared.session,
            duration_s,
            alarms,
            outbox,
            lost,
            fault: lock(&shared.loss).clone(),
        }
    }
}

fn start_uplink(
    shared: &Arc<Shared>,
    storage: Storage,
) -> Result<Option<UplinkWorker>, MonitorError> {
    let Some(center) = &shared.config.center else {
        return Ok(None);
    };
    let uplink = Uplink::new(center, Store::open_existing(&shared.config.database)?)?;
    let (commands, queue) = mpsc::unbounded_channel();
    let (_, no_queue) = bounded::<()>(0);
    let worker = spawn(shared, "uplink", no_queue, move |shared, _| {
        uplink.run(
            queue,
            |_, id, result| storage.note_attempt(id, result),
            |event| shared.screen.tell(event),
        )
    })?;
    Ok(Some((commands, worker)))
}

/// Runs `work` on its own thread. Should it panic, that is told, and its queue is kept empty so that
/// the other workers go on.
fn spawn<M: Send + 'static, T: Send + 'static>(
    shared: &Arc<Shared>,
    worker: &'static str,
    queue: Receiver<M>,
    work: impl FnOnce(&Shared, &Receiver<M>) -> T + Send + 'static,
) -> Result<Worker<T>, MonitorError> {
    let shared = Arc::clone(shared);
    let run = move || {
        let result = panic::catch_unwind(AssertUnwindSafe(|| work(&shared, &queue)));
        if result.is_err() {
            shared.lose(Fault::Internal { worker });
            queue.iter().for_each(drop);
        }
        result.ok()
    };
    let thread = thread::Builder::new().name(format!("sinode {worker}"));
    thread.spawn(run).map_err(MonitorError::system)
}

fn join<T>(worker: Worker<T>) -> Option<T> {
    worker.join().ok().flatten()
}
