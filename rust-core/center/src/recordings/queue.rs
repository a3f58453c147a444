//! The first-in, first-out queue of uploads. Each instance works on one at a time, under a lease
//! that runs out if the instance dies.

use std::{
    sync::{
        Arc,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use jiff::Timestamp;

use super::{
    analysis,
    files::{self, Failure},
    findings,
};
use crate::{
    Error,
    app::App,
    store::{Db, args},
};

const LEASE_MS: i64 = 30_000;
const RENEW_EVERY: Duration = Duration::from_secs(5);
const WHEN_IDLE: Duration = Duration::from_millis(500);
const WHILE_WORKING: Duration = Duration::from_millis(100);
/// Between two writes, so that an alarm that waits for the writer gets it.
const YIELD: Duration = Duration::from_millis(1);
const MOST_ATTEMPTS: i64 = 3;

const NEXT: &str = "SELECT id FROM recordings
    WHERE state IN ('queued', 'working') AND lease_until < ?1 ORDER BY received_at, id LIMIT 1";

/// The right to work on an upload, until it is claimed again.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub recording: i64,
    number: i64,
    attempt: i64,
}

pub(super) fn step(app: &Arc<App>) -> Result<Duration, Error> {
    let was_untidy = remove_abandoned(app)?;
    let Some(claim) = Claim::next(app)? else {
        return Ok(if was_untidy { YIELD } else { WHEN_IDLE });
    };
    let outcome = match claim.attempt > MOST_ATTEMPTS {
        true => Err(Failure::Refused(format!(
            "its analysis was begun {MOST_ATTEMPTS} times and never finished; see the center's log"
        ))),
        false => supervise(app, claim),
    };
    match outcome {
        Ok(()) => {}
        Err(_) if *app.stopping.borrow() => claim.end(app, "queued", claim.attempt - 1, None)?,
        Err(Failure::Refused(problem)) => {
            // What is left over only takes room.
            let _ = claim.clear(app);
            claim.end(app, "failed", claim.attempt, Some(&problem))?;
        }
        Err(Failure::Center(error)) => {
            claim.end(app, "queued", claim.attempt, None)?;
            return Err(error);
        }
    }
    Ok(Duration::ZERO)
}

/// Opening a large file cannot be interrupted, so the work has a thread of its own, while this one
/// renews the lease and watches for a shutdown. Work that is left behind ends at its next write.
fn supervise(app: &Arc<App>, claim: Claim) -> Result<(), Failure> {
    let folder = files::private_folder()?;
    let (tell, told) = mpsc::channel();
    let (its_app, path) = (Arc::clone(app), folder.path().to_owned());
    thread::Builder::new()
        .name("analysis".into())
        .spawn(move || drop(tell.send(analysis::run(&its_app, claim, &path))))
        .map_err(Error::System)?;
    let mut renewed = Instant::now();
    loop {
        match told.recv_timeout(WHILE_WORKING) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) if !*app.stopping.borrow() => {}
            Err(_) => return Err(files::stopped()),
        }
        if renewed.elapsed() > RENEW_EVERY {
            app.store.write_lazily(|db| claim.renew(db))?;
            renewed = Instant::now();
        }
    }
}

impl Claim {
    fn next(app: &App) -> Result<Option<Self>, Error> {
        let now = Timestamp::now().as_millisecond();
        // An idle queue leaves the writer alone.
        if (app.store.read(|db| db.find::<i64>(NEXT, args![now]))?).is_none() {
            return Ok(None);
        }
        app.store.write(|db| {
            let next = format!("{NEXT} {}", db.claiming());
            let Some(recording) = db.find::<i64>(&next, args![now])? else {
                return Ok(None);
            };
            let sql = "UPDATE recordings SET state = 'working', lease_until = ?2, percent = 0,
                claim = claim + 1, attempts = attempts + 1 WHERE id = ?1 RETURNING claim, attempts";
            db.row(sql, args![recording, now + LEASE_MS], |row| {
                Ok(Self {
                    recording,
                    number: row.get(0)?,
                    attempt: row.get(1)?,
                })
            })
        })
    }

    /// Whether the claim still holds.
    fn renew(self, db: &Db) -> Result<bool, Error> {
        let until = Timestamp::now().as_millisecond() + LEASE_MS;
        let sql = "UPDATE recordings SET lease_until = ?3
            WHERE id = ?1 AND claim = ?2 AND state = 'working'";
        Ok(db.execute(sql, args![self.recording, self.number, until])? == 1)
    }

    /// Writes, if the claim still holds. What a loss of power undoes is analysed again.
    pub fn write<T>(
        self,
        app: &App,
        work: impl FnOnce(&Db) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        thread::sleep(YIELD);
        if *app.stopping.borrow() {
            return Err(files::stopped());
        }
        let fenced = |db: &Db| self.renew(db)?.then(|| work(db)).transpose();
        app.store.write_lazily(fenced)?.ok_or_else(files::stopped)
    }

    /// Removes the results of an unfinished attempt.
    pub fn clear(self, app: &App) -> Result<(), Failure> {
        let chunks = "DELETE FROM recording_chunks WHERE id IN
            (SELECT id FROM recording_chunks WHERE recording_id = ?1 LIMIT 8)";
        while self.write(app, |db| db.execute(chunks, args![self.recording]))? > 0 {}
        let parts = "DELETE FROM recording_files WHERE id IN
            (SELECT id FROM recording_files WHERE recording_id = ?1 AND name = ?2 LIMIT 8)";
        while self.write(app, |db| {
            db.execute(parts, args![self.recording, findings::NAME])
        })? > 0
        {}
        Ok(())
    }

    fn end(
        self,
        app: &App,
        state: &str,
        attempts: i64,
        problem: Option<&str>,
    ) -> Result<(), Error> {
        let sql = "UPDATE recordings SET state = ?3, attempts = ?4, problem = ?5, lease_until = 0
            WHERE id = ?1 AND claim = ?2 AND state = 'working'";
        let args = args![self.recording, self.number, state, attempts, problem];
        app.store.write(|db| db.execute(sql, args).map(drop))
    }
}

/// Removes a little of an upload that was never finished, and says whether there was one.
fn remove_abandoned(app: &App) -> Result<bool, Error> {
    let stale = "state IN ('receiving', 'abandoned') AND lease_until < ?1";
    let now = Timestamp::now();
    let sql = format!("SELECT id FROM recordings WHERE {stale} LIMIT 1");
    let Some(id) = app.store.read(|db| db.find::<i64>(&sql, args![now]))? else {
        return Ok(false);
    };
    app.store.write_lazily(|db| {
        let sql = format!("UPDATE recordings SET state = 'abandoned' WHERE {stale} AND id = ?2");
        let parts = "DELETE FROM recording_files WHERE id IN
            (SELECT id FROM recording_files WHERE recording_id = ?1 LIMIT 8)";
        if db.execute(&sql, args![now, id])? == 1 && db.execute(parts, args![id])? == 0 {
            db.execute("DELETE FROM recordings WHERE id = ?1", args![id])?;
        }
        Ok(true)
    })
}
