//! The uplink: posts each message until the center acknowledges it.

mod center;
mod client;
mod flush;
mod queue;

use std::{future, mem, pin::pin, time::Duration};

pub use center::{Center, InvalidCenter};
use client::Client;
pub use client::SendError;
pub use flush::{Outcome, Undelivered, flush};
pub(crate) use queue::Pending;
use queue::Queue;
use sinode_store::Store;
use tokio::{
    runtime::{self, Runtime},
    sync::mpsc::UnboundedReceiver,
    time::{self, Instant},
};

use crate::{DeliveryState, Event, Fault, MonitorError};

/// How long an attempt may go on once a more urgent message waits.
const YIELD_AFTER: Duration = Duration::from_secs(1);
/// The longest back-off while someone is waiting for the end.
const LONGEST_LAST_WAIT: Duration = Duration::from_secs(2);

pub(crate) enum Command {
    Send(Pending),
    /// End when nothing is left, or after this long.
    FinishWithin(Duration),
}

pub(crate) struct Uplink {
    runtime: OwnRuntime,
    client: Client,
    store: Store,
    queue: Queue,
}

/// Dropping a plain runtime would wait for a name look-up that hangs, and panic within another.
struct OwnRuntime(Option<Runtime>);

impl OwnRuntime {
    fn block_on(&self, work: impl Future<Output = ()>) {
        if let Some(runtime) = &self.0 {
            runtime.block_on(work);
        }
    }
}

impl Drop for OwnRuntime {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}

/// The queue, and the commands that change it.
struct Inbox {
    commands: UnboundedReceiver<Command>,
    queue: Queue,
    finishing: bool,
    deadline: Option<Instant>,
}

impl Uplink {
    /// Takes up what `store` has queued.
    pub fn new(center: &Center, store: Store) -> Result<Self, MonitorError> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build();
        Ok(Self {
            runtime: OwnRuntime(Some(runtime.map_err(MonitorError::system)?)),
            client: Client::new(center)?,
            queue: Queue::new(store.queued()?),
            store,
        })
    }

    /// Sends until it is told to finish. `note` is to store the result of each attempt.
    pub fn run(
        mut self,
        commands: UnboundedReceiver<Command>,
        mut note: impl FnMut(&mut Store, &str, &Result<(), SendError>),
        tell: impl Fn(Event),
    ) -> Outcome {
        let mut inbox = Inbox {
            commands,
            queue: mem::take(&mut self.queue),
            finishing: false,
            deadline: None,
        };
        let mut fault: Option<SendError> = None;
        let work = async {
            while inbox.wait_for_turn().await {
                let Some((id, result)) = attempt(&self.client, &self.store, &mut inbox).await
                else {
                    continue;
                };
                note(&mut self.store, &id, &result);
                let Err(error) = result else {
                    inbox.queue.delivered(&id);
                    let state = DeliveryState::Delivered;
                    tell(Event::Delivery { id, state });
                    if let Some(error) = fault.take_if(|_| inbox.queue.is_empty()) {
                        tell(Event::FaultCleared(Fault::Center(error)));
                    }
                    continue;
                };
                if fault.is_none() {
                    fault = Some(error.clone());
                    tell(Event::Fault(Fault::Center(error.clone())));
                }
                if inbox.queue.failed(&id, &error) {
                    let state = DeliveryState::Retrying(error);
                    tell(Event::Delivery { id, state });
                }
            }
        };
        self.runtime.block_on(work);
        inbox.queue.into_outcome()
    }
}

/// Posts the next message. Gives `None` if the attempt was dropped and shows nothing new.
async fn attempt(
    client: &Client,
    store: &Store,
    inbox: &mut Inbox,
) -> Option<(String, Result<(), SendError>)> {
    let message = inbox.queue.next()?;
    let (id, risk_group) = (message.id.clone(), message.risk_group);
    let has_failed = message.has_failed();
    let held = message.body.as_deref().map(|body| Ok(Some(body.to_vec())));
    let body = match held.unwrap_or_else(|| store.message(&id)) {
        Ok(Some(body)) => body,
        // Another process has delivered it.
        Ok(None) => return Some((id, Ok(()))),
        Err(error) => return Some((id, Err(SendError::Store(error)))),
    };
    let mut post = pin!(client.post(&id, body));
    let yield_at = Instant::now() + YIELD_AFTER;
    let result = loop {
        let next = inbox.queue.next();
        let is_outranked = next.is_some_and(|next| next.risk_group < risk_group);
        let deadline = inbox.deadline;
        tokio::select! {
            biased;
            result = &mut post => break result,
            () = sleep_until(deadline) => match has_failed {
                true => return None,
                false => break Err(SendError::NoAnswer),
            },
            () = time::sleep_until(yield_at), if is_outranked => return None,
            () = inbox.receive() => {}
        }
    };
    Some((id.clone(), result))
}

impl Inbox {
    /// Sleeps until a message is due, and returns false when it is time to end.
    async fn wait_for_turn(&mut self) -> bool {
        loop {
            while let Ok(command) = self.commands.try_recv() {
                self.obey(command);
            }
            let is_late = self.deadline.is_some_and(|end| Instant::now() >= end);
            if is_late || (self.finishing && self.queue.is_empty()) {
                return false;
            }
            if self.queue.next().is_some() {
                return true;
            }
            let mut wait = self.queue.back_off();
            if self.finishing {
                wait = wait.min(LONGEST_LAST_WAIT);
            }
            let (deadline, is_idle) = (self.deadline, self.queue.is_empty());
            tokio::select! {
                () = time::sleep(wait), if !is_idle => self.queue.next_round(),
                () = sleep_until(deadline) => {}
                () = self.receive() => {}
            }
        }
    }

    async fn receive(&mut self) {
        if self.finishing {
            return future::pending().await;
        }
        let command = self.commands.recv().await;
        self.obey(command.unwrap_or(Command::FinishWithin(Duration::ZERO)));
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Send(message) => self.queue.add(message),
            Command::FinishWithin(time) => {
                self.finishing = true;
                self.deadline = Instant::now().checked_add(time);
                self.queue.hurry();
            }
        }
    }
}

async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => time::sleep_until(deadline).await,
        None => future::pending().await,
    }
}
