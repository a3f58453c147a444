//! Why the radio cannot be used, and how btleplug's errors map to that.

use std::fmt::Display;

use crate::RadioError;

/// Why no sensor can be reached. The text is one line, with the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BluetoothError {
    /// Linux's system bus is not there.
    #[error(
        "no Bluetooth adapter can be reached, since the system's D-Bus does not answer; start \
         D-Bus and BlueZ, or in a container share the host's bus"
    )]
    NoBus,
    /// BlueZ is not running.
    #[error(
        "no Bluetooth adapter can be reached, since BlueZ is not running; plug in an adapter, \
         install bluez and run `systemctl start bluetooth`"
    )]
    NoService,
    /// The system does not let this program use Bluetooth.
    #[error("this program may not use Bluetooth; allow it, on Linux through the group `bluetooth`")]
    Denied,
    /// The computer has no adapter.
    #[error("this computer has no Bluetooth adapter; plug one in")]
    NoAdapter,
    /// Every adapter is off.
    #[error("Bluetooth is off; turn it on, on Linux with `bluetoothctl power on`")]
    Off,
    /// The sensor was not heard.
    #[error(
        "the sensor \"{name}\" was not found{}; wear it on a moist strap, close other apps that \
         use it, and give its whole name",
        among(heard)
    )]
    NotFound {
        /// What was asked for.
        name: String,
        /// The names of the heart sensors that were heard instead.
        heard: Vec<String>,
    },
    /// Anything else.
    #[error("Bluetooth failed ({reason}); turn it off and on")]
    Failed {
        /// The platform's words for it.
        reason: String,
    },
}

fn among(heard: &[String]) -> String {
    match heard {
        [] => String::new(),
        names => format!(" (only {})", names.join(", ")),
    }
}

impl BluetoothError {
    pub(super) fn failed(reason: impl Display) -> Self {
        let reason = reason.to_string();
        Self::Failed { reason }
    }

    /// btleplug hides D-Bus errors in a box, whose debug form alone shows their name.
    pub(super) fn of(error: btleplug::Error) -> Self {
        let details = format!("{error:?}");
        let has = |names: &[&str]| names.iter().any(|name| details.contains(name));
        match error {
            btleplug::Error::PermissionDenied => Self::Denied,
            btleplug::Error::NoAdapterAvailable => Self::NoAdapter,
            _ if has(&["Error.AccessDenied"]) => Self::Denied,
            _ if has(&["ServiceUnknown", "NameHasNoOwner", "Error.Spawn"]) => Self::NoService,
            _ if has(&["bluez.Error.NotReady"]) => Self::Off,
            _ => Self::failed(error),
        }
    }

    /// The cause alone, since the sensor's fault adds its own remedy.
    pub(super) fn for_radio(self) -> RadioError {
        let reason = match self {
            Self::Failed { reason } => reason,
            Self::NotFound { .. } => "the sensor was not found".into(),
            other => other.to_string().split(';').take(1).collect(),
        };
        // BlueZ's words for ATT's errors 0x05 and 0x0F, then those of Apple and Windows.
        const UNPAIRED: [&str; 5] = [
            "not paired",
            "att error: 0x05",
            "att error: 0x0f",
            "authentication",
            "encryption",
        ];
        let words = reason.to_lowercase();
        if UNPAIRED.iter().any(|sign| words.contains(sign)) {
            return RadioError::NotPaired;
        }
        RadioError::Other { reason }
    }
}
