//! Connections that are made as they are needed, and lent for one transaction each.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};

use super::{Connection, Mode};

/// A request that waits longer is refused, and a phone sends it again.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

type Slot = Option<Box<dyn Connection>>;
type Connect = dyn Fn() -> Result<Box<dyn Connection>, String> + Send + Sync;

pub(super) struct Pool {
    free: Receiver<Slot>,
    back: Sender<Slot>,
    connect: Box<Connect>,
}

impl Pool {
    pub fn new(
        size: usize,
        connect: impl Fn() -> Result<Box<dyn Connection>, String> + Send + Sync + 'static,
    ) -> Self {
        let (back, free) = crossbeam_channel::unbounded();
        (0..size).for_each(|_| _ = back.send(None));
        let connect = Box::new(connect);
        Self {
            free,
            back,
            connect,
        }
    }

    pub fn begin(&self, mode: Mode) -> Result<Lease<'_>, String> {
        let busy = |_| "all its connections are busy; look for what slows it".to_owned();
        let mut slot = self.free.recv_timeout(LONGEST_WAIT).map_err(busy)?;
        // An idle connection may have been cut, as by a restart of the server.
        let reused = slot
            .take()
            .and_then(|mut old| old.begin(mode).is_ok().then_some(old));
        let made = || (self.connect)().and_then(|mut new| new.begin(mode).map(|()| new));
        match reused.map_or_else(made, Ok) {
            Ok(connection) => Ok(Lease {
                pool: self,
                connection: Some(connection),
                is_open: true,
            }),
            Err(problem) => {
                let _ = self.back.send(None);
                Err(problem)
            }
        }
    }
}

/// A connection within a transaction, which is rolled back unless it is committed.
pub(super) struct Lease<'a> {
    pool: &'a Pool,
    connection: Slot,
    is_open: bool,
}

impl Lease<'_> {
    #[expect(clippy::expect_used, reason = "only dropping takes the connection")]
    pub fn connection(&mut self) -> &mut dyn Connection {
        self.connection
            .as_deref_mut()
            .expect("a lease has its connection")
    }

    pub fn commit(mut self) -> Result<(), String> {
        self.connection().batch("COMMIT")?;
        self.is_open = false;
        Ok(())
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let is_sound = !self.is_open || self.connection().batch("ROLLBACK").is_ok();
        let _ = self
            .pool
            .back
            .send(self.connection.take().filter(|_| is_sound));
    }
}
