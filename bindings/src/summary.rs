//! What is known when a session, or an attempt at sending, has ended.

use crate::{alarm::Alarm, event::Fault};

/// How a session ended.
#[derive(uniffi::Record)]
pub struct Summary {
    /// Its number in the database.
    pub session: i64,
    /// How much signal was received, gaps included.
    pub duration_s: f64,
    /// How many alarms it raised.
    pub alarms: u64,
    /// The alarms of earlier sessions count here too.
    pub outbox: Outbox,
    /// The alarms that neither the database nor the center took. Nothing will send them later.
    pub lost: Vec<Alarm>,
    /// Why some of the session was not analysed or stored, if any was not.
    pub fault: Option<Fault>,
}

impl From<sinode_monitor::Summary> for Summary {
    fn from(summary: sinode_monitor::Summary) -> Self {
        Self {
            session: summary.session.0,
            duration_s: summary.duration_s,
            alarms: summary.alarms as u64,
            outbox: summary.outbox.into(),
            lost: summary.lost.into_iter().map(Into::into).collect(),
            fault: summary.fault.map(Into::into),
        }
    }
}

/// What came of trying to send.
#[derive(uniffi::Record)]
pub struct Outbox {
    /// How many alarms the center acknowledged.
    pub delivered: u64,
    /// The ids of those that still wait, the most urgent first.
    pub waiting: Vec<String>,
    /// The same in one line, with the reason if any wait.
    pub text: String,
}

impl From<sinode_monitor::Outcome> for Outbox {
    fn from(outcome: sinode_monitor::Outcome) -> Self {
        Self {
            text: outcome.to_string(),
            delivered: outcome.delivered as u64,
            waiting: outcome.left.into_iter().map(|alarm| alarm.id).collect(),
        }
    }
}
