//! The reasons why an attempt may not count.

use sinode_store::StoreError;

/// Why a message has not been acknowledged. The text is one line, with the cause and the remedy, and
/// quotes nothing that the other side sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// No connection could be made.
    #[error(
        "the center at {center} cannot be reached ({cause}); check the address and the network"
    )]
    Unreachable {
        /// Its address.
        center: String,
        /// The system's words for it.
        cause: String,
    },
    /// The other side could not prove that it is the center, and was sent nothing.
    #[error("the certificate of the center at {center} {problem}")]
    Untrusted {
        /// Its address.
        center: String,
        /// What is wrong with it, and the remedy.
        problem: &'static str,
    },
    /// The answer did not come in time, or broke off.
    #[error("the center did not answer; check the network, and that the center is running")]
    NoAnswer,
    /// The token was missing or refused.
    #[error("the center refused this device (HTTP {status}); check the device's token")]
    Unauthorised {
        /// 401 or 403.
        status: u16,
    },
    /// The answer points elsewhere.
    #[error(
        "the center's address redirects (HTTP {status}), which is never followed; sign in to the \
         network, or correct the address"
    )]
    Redirected {
        /// From 300 to 399.
        status: u16,
    },
    /// A success that does not name the message, such as a captive portal's.
    #[error(
        "the answer (HTTP {status}) was not the center's acknowledgement; sign in to the network, \
         or correct the address"
    )]
    NotAcknowledged {
        /// From 200 to 299.
        status: u16,
    },
    /// Any other status.
    #[error(
        "the center did not take the message (HTTP {status}); check the address, or ask its operator"
    )]
    Refused {
        /// The status.
        status: u16,
    },
    /// The message could not be read from the outbox.
    #[error(transparent)]
    Store(StoreError),
}

impl SendError {
    /// Whether it concerns this one message, and says nothing of the center or the network.
    pub(super) fn is_about_message(&self) -> bool {
        matches!(
            self,
            Self::Store(_)
                | Self::Refused {
                    status: 400 | 409 | 410 | 413 | 415 | 422
                }
        )
    }

    /// Whether the message itself may have played a part.
    pub(super) fn has_connected(&self) -> bool {
        !matches!(self, Self::Unreachable { .. } | Self::Untrusted { .. })
    }
}
