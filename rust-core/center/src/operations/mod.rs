//! What those who run a center call: its health, its metrics and the description of its routes.

mod health;
mod metrics;
mod openapi;
mod vitals;

pub(crate) use vitals::{Label, Vitals};

use crate::web::{Access, Route};

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::get(
            "/healthz",
            Access::Public,
            "Say whether this instance works",
            health::health,
        ),
        Route::get(
            "/metrics",
            Access::Public,
            "Give metrics to Prometheus",
            metrics::metrics,
        ),
        Route::get(
            "/openapi.json",
            Access::Public,
            "Describe these routes",
            openapi::description,
        ),
    ]
}
