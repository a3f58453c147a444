//! A stored session as a clinician reads it: its history, its report and its strips.

use std::sync::Mutex;

use jiff::{fmt::temporal::DateTimeParser, tz::TimeZone};
use sinode_ecg::{Archive, ArchiveError, Beat, Span, Strip};
use sinode_report::{Clock, History, Holter, LoggedAlarm, ReportError};
use sinode_store::{Session, SessionId, Store, StoreError, StoredAlarm};

use crate::workers::lock;

/// The name of a session's one lead.
pub(crate) const LEAD: &str = "ECG";

/// Why a session could not be shown. It prints as one line with the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryError {
    /// The database could not be read.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The report could not be made.
    #[error(transparent)]
    Report(#[from] ReportError),
    /// The stretch is longer than [`Excerpt::LONGEST_S`](crate::Excerpt::LONGEST_S).
    #[error("a strip holds five minutes at most; choose a shorter stretch")]
    TooLong,
    /// No part of the stretch lies within the session.
    #[error("the stretch holds none of the session; choose one within it")]
    Outside,
}

/// One session of a database, which a monitor may still be writing. As an [`Archive`] it reads
/// signal and beats only as they are asked for.
#[derive(Debug)]
pub struct SessionReader {
    pub(crate) store: Mutex<Store>,
    pub(crate) id: SessionId,
}

impl SessionReader {
    /// Keeps `store`, which is best opened with [`Store::open_to_read`].
    pub fn new(store: Store, id: SessionId) -> Self {
        let store = Mutex::new(store);
        Self { store, id }
    }

    /// All of the session but its signal and beats, as it is now.
    pub fn history(&self) -> Result<History, HistoryError> {
        let (store, id) = (lock(&self.store), self.id);
        let session = store.session(id)?;
        let alarms = store.alarms()?.into_iter();
        let alarms = alarms.filter(|stored| stored.raised.session == id);

        let mut history = History::default();
        history.name = format!("session {id}");
        history.lead = Some(LEAD.into());
        history.profile = session.settings["profile"].as_str().map(Into::into);
        history.clock = clock(&session);
        history.duration_s = session.duration_s;
        history.findings = store.findings(id)?;
        history.gaps = store.gaps(id)?;
        history.diary = store.diary(id)?;
        history.unreadable = store.unreadable(id)?;
        history.alarms = alarms.map(logged).collect();
        history.was_live = true;
        history.caveats = caveats(&session);
        (history.patient, history.device) = (session.patient, session.device);
        Ok(history)
    }

    /// Its Holter report, which follows the reviews.
    pub fn report(&self) -> Result<Holter, HistoryError> {
        Ok(Holter::new(&self.history()?, self)?)
    }
}

impl Archive for SessionReader {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError> {
        Ok(lock(&self.store).signal(self.id, span)?)
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        Ok(lock(&self.store).beats(self.id, span)?)
    }
}

pub(crate) fn clock(session: &Session) -> Clock {
    Clock::Zoned(session.started_at.to_zoned_datetime(session.zone()))
}

fn logged(stored: StoredAlarm) -> LoggedAlarm {
    let mut logged = LoggedAlarm::from(stored.raised.alarm);
    logged.raised_at = Some(stored.raised.raised_at);
    logged.delivered_at = stored.delivery.delivered_at;
    logged.answer = stored.answer;
    logged
}

fn caveats(session: &Session) -> Vec<String> {
    let mut caveats = Vec::new();
    if !session.finished {
        caveats.push("The session is still running, or was cut off.".into());
    }
    let thinned = (session.thinned_s > 0.0).then(|| clock(session).at(session.thinned_s));
    if let Some(until) = thinned.flatten() {
        caveats.push(format!(
            "To keep to the storage quota, normal signal up to {} was deleted; strips from before \
            then may be missing.",
            until.strftime("%Y-%m-%d %H:%M")
        ));
    }
    let zone: Result<TimeZone, _> = DateTimeParser::new().parse_time_zone(&session.time_zone);
    if zone.is_err() {
        caveats.push(format!(
            "The patient's time zone, {}, is unknown here, so times are in UTC.",
            session.time_zone
        ));
    }
    caveats
}
