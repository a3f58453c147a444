//! Empties the queue. Each attempt has a thread, and each receiver one attempt at a time, so that
//! one that hangs holds up only its own notifications.

use std::{
    sync::Arc,
    thread::{self, JoinHandle},
    time::Duration,
};

use super::{
    contacts::Channel,
    http::{Client, Outcome},
    queue::{self, Claim},
    sms, webhook,
};
use crate::{Error, app::App};

/// The most attempts under way on each channel.
const AT_ONCE: usize = 32;
const POLL: Duration = Duration::from_millis(200);
const POLL_WHILE_SENDING: Duration = Duration::from_millis(20);
/// How often, a second apart, an outcome is offered to a database that fails.
const TRIES_TO_SETTLE: u32 = 10;

#[derive(Default)]
pub(super) struct Sender {
    /// Made when it is first needed.
    client: Option<Client>,
    attempts: Vec<Attempt>,
}

struct Attempt {
    user: i64,
    channel: Channel,
    thread: JoinHandle<()>,
}

impl Sender {
    pub fn step(&mut self, app: &Arc<App>) -> Result<Duration, Error> {
        self.attempts
            .retain(|attempt| !attempt.thread.is_finished());
        for channel in Channel::ALL
            .into_iter()
            .filter(|channel| channel.is_set_up(app))
        {
            let own = self
                .attempts
                .iter()
                .filter(|attempt| attempt.channel == channel);
            let mut busy: Vec<i64> = own.map(|attempt| attempt.user).collect();
            while busy.len() < AT_ONCE {
                let Some(claim) = queue::claim(&app.store, channel, &busy)? else {
                    break;
                };
                busy.push(claim.user);
                self.start(app, claim)?;
            }
        }
        Ok(if self.attempts.is_empty() {
            POLL
        } else {
            POLL_WHILE_SENDING
        })
    }

    fn start(&mut self, app: &Arc<App>, claim: Claim) -> Result<(), Error> {
        let client = match &self.client {
            Some(client) => client.clone(),
            None => self.client.insert(Client::new()?).clone(),
        };
        let (app, user, channel) = (Arc::clone(app), claim.user, claim.channel);
        let thread = thread::Builder::new()
            .name("notification".into())
            .spawn(move || {
                if let Err(error) = attempt(&app, &client, &claim) {
                    tracing::error!("notification {} will be tried again: {error}", claim.id);
                }
            });
        let thread = thread.map_err(Error::System)?;
        self.attempts.push(Attempt {
            user,
            channel,
            thread,
        });
        Ok(())
    }
}

impl Drop for Sender {
    /// An attempt whose outcome went unrecorded would be made again after a restart.
    fn drop(&mut self) {
        for attempt in self.attempts.drain(..) {
            let _ = attempt.thread.join();
        }
    }
}

fn attempt(app: &App, client: &Client, claim: &Claim) -> Result<(), Error> {
    let destination = app.store.read(|db| queue::destination(db, claim))?;
    let outcome = match (destination, claim.channel, &app.settings.sms) {
        (Err(reason), ..) => Outcome::Dropped(reason),
        (Ok(to), Channel::Webhook, _) => webhook::send(client, &to, &claim.message_id, &claim.body),
        (Ok(to), Channel::Sms, Some(account)) => {
            sms::send(client, account, &to.address, &claim.body)
        }
        (Ok(_), Channel::Sms, None) => Outcome::Refused("The center has no SMS account.".into()),
    };
    for _ in 1..TRIES_TO_SETTLE {
        if queue::settle(&app.store, claim, &outcome).is_ok() {
            return Ok(());
        }
        thread::sleep(Duration::from_secs(1));
    }
    queue::settle(&app.store, claim, &outcome)
}
