//! Trades a center's one-time code for this device's token.

use std::fmt;

use serde::Deserialize;
use serde_json::json;
use sinode_ecg::Patient;

use super::{client::Client, on_own_thread};
use crate::{Center, MonitorError, SendError};

/// What a center gives a device that has enrolled.
#[derive(Clone, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Enrolment {
    /// The device's token. The center keeps only its hash, so it cannot be asked for again.
    pub token: String,
    /// The patient whom the code was for, to be confirmed on screen.
    #[serde(default)]
    pub patient: Patient,
}

impl fmt::Debug for Enrolment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enrolment").finish_non_exhaustive()
    }
}

/// Why a device is not enrolled.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EnrolmentError {
    /// The center does not know the code.
    #[error("the code is wrong, used or out of date; check it, or ask the center for a new one")]
    Code,
    /// Too many wrong codes came from this address.
    #[error("the center has had too many wrong codes from here; wait a while, and try again")]
    TooManyTries,
    /// The center could not be asked, or gave no token.
    #[error(transparent)]
    Center(SendError),
    /// The system refused a thread or the like.
    #[error(transparent)]
    System(#[from] MonitorError),
}

/// Enrols this device, which the center may list as `name`. It tries once, for at most 20 s.
pub fn enrol(center: &Center, code: &str, name: Option<&str>) -> Result<Enrolment, EnrolmentError> {
    let ask = || {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        let runtime = runtime.map_err(MonitorError::system)?;
        let request = json!({ "code": code, "name": name }).to_string();
        let client = Client::new(center)?;
        let reply = runtime.block_on(client.post_enrolment(request));
        let reply = reply.map_err(|failure| match failure.error {
            SendError::Unauthorised { .. } => EnrolmentError::Code,
            SendError::Refused { status: 429 } => EnrolmentError::TooManyTries,
            error => EnrolmentError::Center(error),
        })?;
        let no_token = SendError::NotAcknowledged { status: 200 };
        serde_json::from_value(reply).map_err(|_| EnrolmentError::Center(no_token))
    };
    on_own_thread(ask, "enrolment has failed")
}
