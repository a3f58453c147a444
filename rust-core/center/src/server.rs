//! The running HTTP server: its routes, the headers on every reply, and its start and end.

use std::{
    io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
    time::Duration,
};

use axum::{
    Router,
    http::{HeaderValue, header},
    middleware,
    response::Response,
};
use tokio::{net::TcpListener, runtime, sync::watch};

use crate::{
    Error,
    access::{self, FormKey},
    api, pages,
    store::Store,
};

/// How long requests in progress get to finish at shutdown. A phone retries what is cut off.
const GRACE: Duration = Duration::from_secs(5);

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// A center that is serving. Dropping it shuts it down.
#[derive(Debug)]
#[must_use = "the center stops when this is dropped"]
pub struct Server {
    address: SocketAddr,
    stop: watch::Sender<bool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    pub(crate) fn start(store: Arc<Store>, address: SocketAddr) -> Result<Self, Error> {
        if !store.has_devices()? {
            tracing::warn!("{}", access::HOW_TO_REGISTER);
        }
        let refused = |cause| Error::Listen { address, cause };
        let listener = std::net::TcpListener::bind(address).map_err(refused)?;
        listener.set_nonblocking(true).map_err(refused)?;
        let address = listener.local_addr().map_err(refused)?;
        if !address.ip().is_loopback() {
            tracing::warn!(
                "the center speaks plain HTTP; phones need an HTTPS proxy in front of /v1/"
            );
        }

        let form_key = FormKey::new()?;
        let (stop, stopped) = watch::channel(false);
        let (tell_started, started) = mpsc::channel();
        // The runtime lives and dies on this thread, so the caller may be inside another one.
        let serve = move || {
            let run = || {
                let runtime = runtime::Builder::new_multi_thread()
                    .thread_name("center")
                    .enable_all()
                    .build()?;
                runtime.block_on(async {
                    let listener = TcpListener::from_std(listener)?;
                    let _ = tell_started.send(Ok(()));
                    serve(listener, store, form_key, stopped).await
                })
            };
            if let Err(cause) = run() {
                let _ = tell_started.send(Err(cause));
            }
        };
        let thread = thread::Builder::new()
            .name("center".into())
            .spawn(serve)
            .map_err(Error::System)?;
        started
            .recv()
            .unwrap_or_else(|_| Err(io::Error::other("its server thread ended")))
            .map_err(Error::System)?;
        Ok(Self {
            address,
            stop,
            thread: Some(thread),
        })
    }

    /// The address that it listens on, with the real port.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Its address from this machine, such as `http://127.0.0.1:8080`: the alarm board, and the
    /// base of the phones' routes.
    pub fn url(&self) -> String {
        let mut address = self.address;
        match address {
            _ if !address.ip().is_unspecified() => {}
            SocketAddr::V4(_) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
            SocketAddr::V6(_) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        }
        format!("http://{address}")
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

async fn serve(
    listener: TcpListener,
    store: Arc<Store>,
    form_key: FormKey,
    stopped: watch::Receiver<bool>,
) -> io::Result<()> {
    let until_stopped = |mut stopped: watch::Receiver<bool>| async move {
        let _ = stopped.wait_for(|&stopped| stopped).await;
    };
    let routes = Router::new()
        .nest("/v1", api::routes())
        .merge(pages::routes(form_key).layer(middleware::from_fn(access::only_local)))
        .layer(middleware::map_response(protect))
        .with_state(store);
    let serving = axum::serve(
        listener,
        routes.into_make_service_with_connect_info::<SocketAddr>(),
    )
    .with_graceful_shutdown(until_stopped(stopped.clone()));
    tokio::select! {
        result = serving => result,
        () = async { until_stopped(stopped).await; tokio::time::sleep(GRACE).await } => Ok(()),
    }
}

async fn protect(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
