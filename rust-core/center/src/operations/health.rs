//! `/healthz`: whether this instance could keep an alarm, and tell someone of it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{Json, extract::State, http::StatusCode, response::IntoResponse};
use jiff::Timestamp;
use serde_json::json;
use tokio::time::timeout;

use crate::{app::App, store::args, web};

/// One failure may be a cut connection, which the next round mends.
const FAILURES_IN_A_ROW: u64 = 3;
/// Anyone can ask, and the write waits in line with alarms, so its result is kept for this long.
const FRESH: Duration = Duration::from_secs(1);
const LONGEST_WRITE: Duration = Duration::from_secs(5);

pub(super) async fn health(State(app): State<Arc<App>>) -> impl IntoResponse {
    // In a task of its own, so that a caller who hangs up does not cause a further write.
    let database = tokio::spawn(can_write(Arc::clone(&app)))
        .await
        .unwrap_or(false);
    let mut failing = app.vitals.workers();
    failing.retain(|_, failures| failures.in_a_row >= FAILURES_IN_A_ROW);
    let failing: Vec<_> = failing.into_keys().collect();
    let healthy = database && failing.is_empty();
    let status = if healthy {
        StatusCode::OK
    } else {
        StatusCode::SERVICE_UNAVAILABLE
    };
    let state = json!({ "healthy": healthy, "database": database, "failing_workers": failing });
    (status, Json(state))
}

async fn can_write(app: Arc<App>) -> bool {
    let mut probe = app.vitals.probe.lock().await;
    if let Some((_, works)) = probe.filter(|(tried, _)| tried.elapsed() < FRESH) {
        return works;
    }
    let store = Arc::clone(&app.store);
    let sql = "INSERT INTO health VALUES (1, ?1) ON CONFLICT (id) DO UPDATE SET checked_at = ?1";
    let write = web::blocking(move || store.write(|db| db.execute(sql, args![Timestamp::now()])));
    let result = match timeout(LONGEST_WRITE, write).await {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(_) => Err(format!(
            "a write took over {LONGEST_WRITE:?}; look for what slows the database"
        )),
    };
    let works = result
        .inspect_err(|cause| tracing::error!("the health check failed: {cause}"))
        .is_ok();
    *probe = Some((Instant::now(), works));
    works
}
