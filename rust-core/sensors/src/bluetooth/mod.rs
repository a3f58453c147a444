//! The computer's own Bluetooth radio, through btleplug.
//!
//! This is the crate's only I/O, and is built with the `bluetooth` feature alone. A [`Radio`] decides
//! nothing: when to connect, give up and try again is up to the [`Sensor`](crate::Sensor).
//! Its functions block, so they are not for use inside an async runtime.

mod discovery;
mod error;
mod link;

use std::{
    sync::mpsc,
    thread::{self, JoinHandle},
    time::Duration,
};

use tokio::{
    runtime::{Builder, Runtime},
    sync::mpsc::{UnboundedSender, unbounded_channel},
};

pub use discovery::Nearby;
pub use error::BluetoothError;

use crate::{RadioEvent, RadioRequest};

/// Listens for `duration`, and gives the devices that were heard or are connected, nearest first.
pub fn scan(duration: Duration) -> Result<Vec<Nearby>, BluetoothError> {
    runtime()?.block_on(discovery::list(duration))
}

/// The radio, for one sensor. Dropping it closes the link.
pub struct Radio {
    /// `None` ends the thread.
    requests: UnboundedSender<Option<RadioRequest>>,
    thread: Option<JoinHandle<()>>,
}

impl Radio {
    /// Searches up to `timeout` for a sensor, and gives its radio and that radio's events.
    ///
    /// `name` is the sensor's whole name, the id that ends it, or its address, in any letter case.
    /// No other part of a name will do, since that could be the next patient's sensor.
    pub fn find(
        name: &str,
        timeout: Duration,
    ) -> Result<(Self, mpsc::Receiver<RadioEvent>), BluetoothError> {
        let runtime = runtime()?;
        runtime.block_on(discovery::find(name, timeout))?;
        let name = name.to_owned();
        let (requests, asked) = unbounded_channel();
        let (told, events) = mpsc::channel();
        let serve = move || runtime.block_on(link::serve(&name, asked, told));
        let thread = thread::Builder::new().name("bluetooth".into()).spawn(serve);
        let thread = Some(thread.map_err(BluetoothError::failed)?);
        Ok((Self { requests, thread }, events))
    }

    /// Starts an operation, whose answer comes as an event. It never blocks.
    pub fn request(&self, request: RadioRequest) {
        // A thread that has ended shows as the end of the events.
        let _ = self.requests.send(Some(request));
    }
}

impl Drop for Radio {
    fn drop(&mut self) {
        let _ = self.requests.send(None);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn runtime() -> Result<Runtime, BluetoothError> {
    let runtime = Builder::new_current_thread().enable_all().build();
    runtime.map_err(BluetoothError::failed)
}
