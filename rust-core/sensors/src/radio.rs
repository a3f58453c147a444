//! What Sinode and the owner of the Bluetooth radio (a phone app, btleplug, a simulator) say to
//! each other.

use uuid::Uuid;

/// A GATT characteristic. Handles differ from unit to unit, so it goes by its UUIDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Characteristic {
    /// The service that holds it.
    pub service: Uuid,
    /// Its own UUID.
    pub uuid: Uuid,
}

/// An operation for the radio. The next is not asked for until this one has been answered: by the
/// event named below, by [`RadioEvent::Failed`] or by [`RadioEvent::Disconnected`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RadioRequest {
    /// Connect to the chosen sensor and discover its services; answer [`RadioEvent::Connected`].
    Connect,
    /// Ask for a larger MTU; answer [`RadioEvent::MtuChanged`], with the present MTU on a platform
    /// that cannot ask.
    RequestMtu {
        /// The MTU wanted, in bytes.
        mtu: u16,
    },
    /// Turn on notifications or indications; answer [`RadioEvent::Subscribed`].
    Subscribe {
        /// Whose.
        characteristic: Characteristic,
        /// Indications rather than notifications, on a platform that lets one choose.
        indications: bool,
    },
    /// Read a value; answer [`RadioEvent::Read`].
    Read {
        /// Whose.
        characteristic: Characteristic,
    },
    /// Write with response; answer [`RadioEvent::Written`].
    Write {
        /// Where.
        characteristic: Characteristic,
        /// What.
        bytes: Vec<u8>,
    },
    /// Close the link; answer [`RadioEvent::Disconnected`]. This alone may come while another
    /// request is open, and cancels it.
    Disconnect,
}

impl RadioRequest {
    /// Whether `event` reports the success of this operation on an open link.
    pub(crate) fn is_answered_by(&self, event: &RadioEvent) -> bool {
        let (asked, answered) = match (self, event) {
            (Self::RequestMtu { .. }, RadioEvent::MtuChanged { .. }) => return true,
            (
                Self::Subscribe {
                    characteristic: asked,
                    ..
                },
                RadioEvent::Subscribed { characteristic },
            )
            | (
                Self::Read {
                    characteristic: asked,
                },
                RadioEvent::Read { characteristic, .. },
            )
            | (
                Self::Write {
                    characteristic: asked,
                    ..
                },
                RadioEvent::Written { characteristic },
            ) => (asked, characteristic),
            _ => return false,
        };
        asked == answered
    }
}

/// Something that happened on the radio.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RadioEvent {
    /// The link is up and its services are known.
    Connected {
        /// The sensor's Bluetooth name.
        name: Option<String>,
        /// Every characteristic of every service.
        characteristics: Vec<Characteristic>,
        /// The link's MTU in bytes: three more than the longest notification.
        mtu: u16,
    },
    /// The MTU has been agreed.
    MtuChanged {
        /// The link's MTU in bytes.
        mtu: u16,
    },
    /// A subscription is in force.
    Subscribed {
        /// Whose.
        characteristic: Characteristic,
    },
    /// A read has succeeded.
    Read {
        /// Whose value.
        characteristic: Characteristic,
        /// The value.
        bytes: Vec<u8>,
    },
    /// The sensor has confirmed a write.
    Written {
        /// Where.
        characteristic: Characteristic,
    },
    /// The open request has failed.
    Failed {
        /// Why.
        error: RadioError,
    },
    /// A notification or indication has arrived.
    Notification {
        /// Whose.
        characteristic: Characteristic,
        /// Its value.
        bytes: Vec<u8>,
    },
    /// The link is down, whether that was asked for or not.
    Disconnected,
}

/// Why a [`RadioRequest`] failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RadioError {
    /// ATT's "insufficient authentication" or "insufficient encryption".
    NotPaired,
    /// Anything else.
    Other {
        /// The platform's words for it.
        reason: String,
    },
}
