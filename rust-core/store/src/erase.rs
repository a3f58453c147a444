//! Erases a session so that nothing of it can be read from the file or its log.

use rusqlite::params;

use crate::{Cause, ErrorKind, Priority, SessionId, Store, StoreError, Survives, files, sessions};

impl Store {
    /// Erases a session for good, with its reviews, diary, alarms and messages, and shrinks the file.
    ///
    /// A session that is being recorded is refused, and so, unless `force` is set, is one whose alarms
    /// or their follow-ups have not all been acknowledged.
    pub fn erase_session(&mut self, session: SessionId, force: bool) -> Result<(), StoreError> {
        let is_monitored = files::is_locked(&self.path);
        self.write(Survives::PowerLoss, |sql| {
            sessions::find(sql, session)?;
            if is_monitored && sessions::next_id(sql)?.0 == session.0 + 1 {
                return Err(Cause::new(ErrorKind::InUse, ""));
            }
            let unsent: u32 = sql.query_row(
                "SELECT count(*) FROM outbox
                 WHERE delivered_at IS NULL AND session_id = ? AND priority < ?",
                params![session.0, Priority::Signal.number()],
                |row| row.get(0),
            )?;
            if unsent > 0 && !force {
                return Err(Cause::new(ErrorKind::Unsent, format!("{unsent} waiting")));
            }
            sql.execute("DELETE FROM outbox WHERE session_id = ?", [session.0])?;
            sql.execute("DELETE FROM alarms WHERE session_id = ?", [session.0])?;
            sql.execute("DELETE FROM sessions WHERE id = ?", [session.0])?;
            Ok(())
        })?;
        self.read(|sql| {
            // Deleted rows are zeroed, but a page may hold a stale copy of a row that once moved.
            // The rewrite goes through a temporary file, or through memory where there can be none.
            let rewrite =
                |through| sql.execute_batch(&format!("PRAGMA temp_store = {through}; VACUUM;"));
            let rewritten = rewrite("FILE").or_else(|_| rewrite("MEMORY"));
            sql.execute_batch("PRAGMA temp_store = MEMORY")?;
            let is_held = sql.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0));
            if rewritten.is_err() || is_held.unwrap_or(true) {
                let detail = "the session is erased, but the disk is full or another program is \
                              reading, so traces of it may remain until the next erasing";
                return Err(Cause::new(ErrorKind::Other, detail));
            }
            Ok(())
        })
    }
}
