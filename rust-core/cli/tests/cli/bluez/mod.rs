//! A stand-in for BlueZ on a private bus, with a simulated sensor behind it that runs in real time.

mod bus;
mod objects;
mod service;

use std::{
    sync::{Arc, Mutex, MutexGuard},
    thread::{self, JoinHandle},
    time::Duration,
};

use dbus::{Message, channel::Channel};
use sinode_sensors::Simulator;

pub use bus::Bus;
pub use service::{ADDRESS, NAME, Service};

const TURN: Duration = Duration::from_millis(10);

/// It leaves the bus when this is dropped.
pub struct Bluez {
    service: Arc<Mutex<Service>>,
    thread: Option<JoinHandle<()>>,
}

impl Bluez {
    pub fn start(bus: &Bus, sensor: impl Simulator + 'static) -> Self {
        let mut channel = Channel::open_private(&bus.address).unwrap();
        channel.register().unwrap();
        let daemon = "org.freedesktop.DBus";
        let claim = Message::new_method_call(daemon, "/", daemon, "RequestName").unwrap();
        let claim = claim.append2("org.bluez", 0_u32);
        (channel.send_with_reply_and_block(claim, Duration::from_secs(30))).unwrap();

        let service = Arc::new(Mutex::new(Service::new(Box::new(sensor))));
        let shared = Arc::clone(&service);
        let thread = thread::spawn(move || {
            while let Ok(call) = channel.blocking_pop_message(TURN) {
                let mut service = shared.lock().unwrap();
                if service.is_over {
                    return;
                }
                for message in service.turn(call) {
                    channel.send(message).unwrap();
                }
                channel.flush();
            }
        });
        let thread = Some(thread);
        Self { service, thread }
    }

    pub fn service(&self) -> MutexGuard<'_, Service> {
        self.service.lock().unwrap()
    }
}

impl Drop for Bluez {
    fn drop(&mut self) {
        if let Ok(mut service) = self.service.lock() {
            service.is_over = true;
        }
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
