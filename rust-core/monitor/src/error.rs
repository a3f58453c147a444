//! Why a call failed. What goes wrong while monitoring is a [`Fault`](crate::Fault) instead.

use sinode_analysis::SettingsError;
use sinode_store::{DiaryTooLong, StoreError};

/// A call that failed. The text is one line, with the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MonitorError {
    /// The database cannot be used.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// A setting is outside its limits.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The system refused a thread or the network.
    #[error("the monitor cannot run ({0}); close other programs and try again")]
    System(String),
    /// The monitor had been stopped before.
    #[error("the monitor has already stopped; start a new one")]
    Stopped,
    /// An answer names something that is no alarm's id.
    #[error("that is not the id of an alarm; answer with the id that came with the alarm")]
    NoAlarmId,
    /// The context is past its limits.
    #[error("the context is too long; give at most 32 entries a list, of 200 characters each")]
    ContextTooLong,
    /// A diary entry is past its limits.
    #[error("the monitor refuses {0}")]
    Diary(DiaryTooLong),
}

impl MonitorError {
    pub(crate) fn system(cause: impl ToString) -> Self {
        Self::System(cause.to_string())
    }
}
