//! The running server: its threads, and its start and end.

mod connections;
mod layers;
mod stall;
mod tls;

use std::{
    io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
};

use tokio::{runtime, sync::watch};

use crate::{Error, Settings, access::token, app::App, devices, store::Store, workers};
use connections::Patience;

/// A center that is serving. Dropping it shuts it down.
#[derive(Debug)]
#[must_use = "the center stops when this is dropped"]
pub struct Server {
    address: SocketAddr,
    url: String,
    stop: watch::Sender<bool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    pub(crate) fn start(
        store: Arc<Store>,
        address: SocketAddr,
        settings: Settings,
    ) -> Result<Self, Error> {
        settings.check(address)?;
        let tls = settings.tls.as_ref().map(tls::acceptor).transpose()?;
        if !store.read(devices::any)? {
            tracing::warn!("{}", token::HOW_TO_REGISTER);
        }
        let (stop, stopping) = watch::channel(false);
        let (tell_started, started) = mpsc::channel();
        // The runtimes live and die on this thread, so the caller may be inside another one.
        let serve = move || {
            // A connection to PostgreSQL cannot be closed within a runtime, so this one goes last.
            let _store = Arc::clone(&store);
            let run = || {
                let (pages, phones) = (runtime("center")?, runtime("phones")?);
                let refused = |cause| Error::Listen { address, cause };
                let listener = pages.block_on(async { connections::listen(address) });
                let listener = listener.map_err(refused)?;
                let address = listener.local_addr().map_err(refused)?;
                let url = url(address, &settings);
                let app = Arc::new(App::new(store, settings, url.clone(), stopping.clone()));
                let routes = layers::routes(&app, phones.handle());
                let workers = workers::start(&app).map_err(Error::System)?;
                let _ = tell_started.send(Ok((address, url)));
                let patience = Patience::USUAL;
                pages.block_on(connections::serve(
                    listener, tls, routes, patience, stopping,
                ));
                workers::join(workers);
                Ok(())
            };
            if let Err(error) = run() {
                let _ = tell_started.send(Err(error));
            }
        };
        let thread = thread::Builder::new().name("center".into()).spawn(serve);
        let mut server = Self {
            address,
            url: String::new(),
            stop,
            thread: Some(thread.map_err(Error::System)?),
        };
        let ended = |_| Error::System(io::Error::other("its server thread ended"));
        (server.address, server.url) = started.recv().map_err(ended)??;
        Ok(server)
    }

    /// The address that it listens on, with the real port.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The address of its alarm board, and the base of the phones' routes: the public one, or else
    /// such as `http://127.0.0.1:8080`.
    pub fn url(&self) -> String {
        self.url.clone()
    }

    /// Stops listening, and waits up to five seconds for requests in progress.
    pub fn shutdown(self) {}
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.send_replace(true);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn url(mut address: SocketAddr, settings: &Settings) -> String {
    if let Some(url) = &settings.public_url {
        return url.trim_end_matches('/').to_owned();
    }
    match address {
        _ if !address.ip().is_unspecified() => {}
        SocketAddr::V4(_) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        SocketAddr::V6(_) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
    }
    let scheme = if settings.tls.is_some() {
        "https"
    } else {
        "http"
    };
    format!("{scheme}://{address}")
}

fn runtime(name: &str) -> Result<runtime::Runtime, Error> {
    runtime::Builder::new_multi_thread()
        .thread_name(name)
        .enable_all()
        .build()
        .map_err(Error::System)
}
