//! The running HTTP server: its routes, the headers on every reply, and its start and end.

use std::{
    io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
    time::Duration,
};

use axum::{
    http::{HeaderValue, header},
    middleware,
    response::Response,
};
use tokio::{net::TcpListener, runtime, sync::watch};

use crate::{Error, Settings, access::token, app::App, devices, store::Store, web, workers};

/// How long requests in progress get to finish at shutdown. A phone retries what is cut off.
const GRACE: Duration = Duration::from_secs(5);

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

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
        if !store.read(devices::any)? {
            tracing::warn!("{}", token::HOW_TO_REGISTER);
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

        let (stop, stopping) = watch::channel(false);
        let url = url(address, &settings);
        let app = Arc::new(App {
            store,
            settings,
            url: url.clone(),
            stopping,
        });
        let (tell_started, started) = mpsc::channel();
        // The runtime lives and dies on this thread, so the caller may be inside another one.
        let serve = move || {
            let run = || {
                let runtime = runtime::Builder::new_multi_thread()
                    .thread_name("center")
                    .enable_all()
                    .build()?;
                let workers = workers::start(&app)?;
                let served = runtime.block_on(async {
                    let listener = TcpListener::from_std(listener)?;
                    let _ = tell_started.send(Ok(()));
                    serve(listener, &app).await
                });
                for worker in workers {
                    worker.thread().unpark();
                    let _ = worker.join();
                }
                served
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
            url,
            stop,
            thread: Some(thread),
        })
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

async fn serve(listener: TcpListener, app: &Arc<App>) -> io::Result<()> {
    let stopped = app.stopping.clone();
    let until_stopped = |mut stopped: watch::Receiver<bool>| async move {
        let _ = stopped.wait_for(|&stopped| stopped).await;
    };
    let routes = web::router(app).layer(middleware::map_response(protect));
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
