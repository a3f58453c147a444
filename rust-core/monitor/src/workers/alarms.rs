//! Alarm handling: writes each alarm's message, has it stored, and hands it to the uplink.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use crossbeam_channel::Receiver;
use tokio::sync::mpsc::UnboundedSender;

use super::{Barrier, Shared, storage::Storage};
use crate::{
    DeliveryState, Event,
    message::Message,
    uplink::{Command, Pending},
};

/// An alarm is stored before it is sent, but a disk that is slow or failing holds it back no longer
/// than this. It is then sent from memory, and stored when the disk allows.
const WAIT_FOR_DISK: Duration = Duration::from_secs(1);

pub(super) enum Job {
    /// A message, and when its alarm was raised.
    Send(Box<Message>, Instant),
    Barrier(Barrier),
}

/// Returns how many alarms there were.
pub(super) fn run(
    shared: &Shared,
    queue: &Receiver<Job>,
    storage: &Storage,
    uplink: Option<UnboundedSender<Command>>,
) -> usize {
    let mut count = 0;
    for job in queue {
        match job {
            Job::Send(message, since) => {
                count += 1;
                let raised = message.raised.clone();
                let (id, risk_group) = (raised.id.clone(), raised.alarm.risk_group);
                let body: Arc<[u8]> = message.write(&shared.config).into_bytes().into();
                let stored = storage.add_alarm(raised, Arc::clone(&body));
                shared.screen.tell(Event::Delivery {
                    id: id.clone(),
                    state: DeliveryState::Queued,
                });
                if let Some(uplink) = &uplink {
                    let is_stored = stored.recv_deadline(since + WAIT_FOR_DISK).is_ok();
                    let pending = Pending::fresh(id, risk_group, body, is_stored);
                    let _ = uplink.send(Command::Send(pending));
                }
            }
            Job::Barrier(barrier) => storage.pass(barrier),
        }
    }
    count
}
