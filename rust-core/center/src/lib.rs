//! Sinode's control center: it takes studies and heartbeats from phones, keeps them durably, and
//! shows the alarms on web pages. `docs/center.md` describes both sides.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("center.db");
//! use sinode_center::Center;
//!
//! let center = Center::open(&path)?;
//! let token = sinode_center::random_token()?;
//! center.register_device("bedside", &token)?;
//! let server = center.serve("127.0.0.1:0".parse()?)?;
//! println!("Alarms are shown at {}", server.url());
//! server.shutdown();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod alarm;
mod api;
mod board;
mod devices;
mod error;
mod pages;
mod server;
mod store;
mod summary;

use std::{net::SocketAddr, path::Path, sync::Arc, time::Duration};

pub use access::random_token;
pub use error::Error;
pub use server::Server;
use store::Store;

/// A control center on its database. Clones share it, and it can be used while it serves.
#[derive(Clone, Debug)]
pub struct Center {
    store: Arc<Store>,
}

impl Center {
    /// Opens the SQLite database at `path`, creating or upgrading it as needed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self {
            store: Arc::new(Store::open(path.as_ref())?),
        })
    }

    /// Lets the device called `name` post with `token`, of which only a hash is kept. A name that
    /// is already registered keeps its studies, and its old token stops working.
    pub fn register_device(&self, name: &str, token: &str) -> Result<(), Error> {
        access::check_token(token)?;
        self.store.register_device(name, &access::hash(token))
    }

    /// Whether any device is registered. Until one is, every post is refused.
    pub fn has_devices(&self) -> Result<bool, Error> {
        self.store.has_devices()
    }

    /// Asks the device called `name` for live signal, from its next heartbeat until `length` from
    /// now. This replaces any earlier request, so a length of zero ends one.
    pub fn request_streaming(&self, name: &str, length: Duration) -> Result<(), Error> {
        let device = self.store.device_named(name)?.ok_or(Error::UnknownDevice)?;
        self.store.request_streaming(device, length).map(drop)
    }

    /// Listens on `address`, where port 0 picks a free one, and serves on threads of its own.
    /// Connections are accepted from the moment that it returns.
    pub fn serve(&self, address: SocketAddr) -> Result<Server, Error> {
        Server::start(Arc::clone(&self.store), address)
    }
}
