//! `/metrics`, in Prometheus's text format. Every label is a word of the program's own, so none
//! names a patient or needs escaping.

use std::{fmt::Display, sync::Arc};

use axum::{
    extract::State,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use jiff::Timestamp;

use super::{Vitals, vitals::BUCKETS_S};
use crate::{
    Error,
    access::{User, session, token},
    app::App,
    store::Db,
    web,
};

/// Gauges of the whole fleet: a name, what it counts, and the query.
const QUEUES: &[(&str, &str, &str)] = &[
    (
        "alarms_to_notify",
        "Alarms whose notifications are not yet queued.",
        "SELECT count(*) FROM alarms WHERE notified_round < round",
    ),
    (
        "notifications_waiting",
        "Notifications that are still to be sent.",
        "SELECT count(*) FROM notifications WHERE state = 'waiting'",
    ),
    (
        "notifications_failed",
        "Notifications that were given up.",
        "SELECT count(*) FROM notifications WHERE state = 'failed'",
    ),
    (
        "recordings_waiting",
        "Uploads that are queued or being analysed.",
        "SELECT count(*) FROM recordings WHERE state IN ('queued', 'working')",
    ),
    (
        "recordings_failed",
        "Uploads that could not be analysed.",
        "SELECT count(*) FROM recordings WHERE state = 'failed'",
    ),
];

pub(super) async fn metrics(State(app): State<Arc<App>>, headers: HeaderMap) -> Response {
    web::respond(move || {
        if let Some(status) = refusal(&app, &headers)? {
            let advice =
                "Send the metrics token as a bearer token, or sign in as an administrator.\n";
            return Ok(Some(
                (status, [(header::WWW_AUTHENTICATE, "Bearer")], advice).into_response(),
            ));
        }
        // The rest is needed most when the database has failed.
        let fleet = app
            .store
            .read(of_fleet)
            .inspect_err(|error| tracing::error!("{error}"));
        let is_up = u8::from(fleet.is_ok());
        let mut text = fleet.unwrap_or_default();
        text.family(
            "database_up",
            "gauge",
            "Whether the database could be read.",
        );
        text.sample("", "", is_up);
        of_instance(&mut text, &app.vitals);
        let kind = [(
            header::CONTENT_TYPE,
            "text/plain; version=0.0.4; charset=utf-8",
        )];
        Ok(Some((kind, text.lines).into_response()))
    })
    .await
}

fn refusal(app: &App, headers: &HeaderMap) -> Result<Option<StatusCode>, Error> {
    // As hashes, so that the time of the comparison says nothing of the token.
    let tokens = token::bearer_token(headers).zip(app.settings.metrics_token.as_ref());
    if tokens.is_some_and(|(given, wanted)| token::hash(given) == token::hash(&wanted.0)) {
        return Ok(None);
    }
    let user = match session::cookie(headers) {
        Some(session) => app.store.read(|db| User::of_session(db, session))?,
        None => None,
    };
    Ok(match user {
        Some(user) if user.is_administrator => None,
        Some(_) => Some(StatusCode::FORBIDDEN),
        None => Some(StatusCode::UNAUTHORIZED),
    })
}

fn of_fleet(db: &Db) -> Result<Text, Error> {
    let mut text = Text::default();
    for (name, help, condition) in [
        ("alarms_open", "Alarms that are not closed.", ""),
        (
            "alarms_unacknowledged",
            "Open alarms that nobody has acknowledged.",
            "AND acknowledged_at IS NULL",
        ),
    ] {
        let sql = format!(
            "SELECT urgency, count(*) FROM alarms WHERE closed_at IS NULL {condition} GROUP BY urgency"
        );
        let counts: Vec<(i64, i64)> = db.rows(&sql, &[], |row| Ok((row.get(0)?, row.get(1)?)))?;
        text.family(name, "gauge", help);
        for group in 1..=5 {
            let count = counts.iter().find(|count| count.0 == group);
            text.sample(
                "",
                &format!("group=\"{group}\""),
                count.map_or(0, |count| count.1),
            );
        }
    }
    for (name, help, sql) in QUEUES {
        text.family(name, "gauge", help);
        text.sample("", "", db.value::<i64>(sql, &[])?);
    }
    let sql = "SELECT min(queued_at) FROM notifications WHERE state = 'waiting'";
    let oldest: Option<Timestamp> = db.value(sql, &[])?;
    let wait = oldest.map_or(0, |oldest| {
        Timestamp::now().duration_since(oldest).as_secs()
    });
    text.family(
        "notification_wait_seconds",
        "gauge",
        "The age of the oldest waiting notification.",
    );
    text.sample("", "", wait.max(0));
    Ok(text)
}

fn of_instance(text: &mut Text, vitals: &Vitals) {
    text.family(
        "worker_failures_total",
        "counter",
        "Rounds of a worker that failed.",
    );
    for (worker, failures) in vitals.workers() {
        text.sample("", &format!("worker=\"{worker}\""), failures.total);
    }
    text.family(
        "http_request_duration_seconds",
        "histogram",
        "Time from a request's head to its reply's.",
    );
    for ((route, method, status), requests) in vitals.requests() {
        let labels = format!("method=\"{method}\",route=\"{route}\",status=\"{status}\"");
        for (bound, count) in BUCKETS_S.iter().zip(requests.within) {
            text.sample("_bucket", &format!("{labels},le=\"{bound}\""), count);
        }
        text.sample("_bucket", &format!("{labels},le=\"+Inf\""), requests.count);
        text.sample("_sum", &labels, requests.seconds);
        text.sample("_count", &labels, requests.count);
    }
}

#[derive(Default)]
struct Text {
    lines: String,
    family: &'static str,
}

impl Text {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) {
        self.family = name;
        self.lines += &format!("# HELP sinode_{name} {help}\n# TYPE sinode_{name} {kind}\n");
    }

    fn sample(&mut self, suffix: &str, labels: &str, value: impl Display) {
        let name = self.family;
        self.lines += &match labels {
            "" => format!("sinode_{name}{suffix} {value}\n"),
            _ => format!("sinode_{name}{suffix}{{{labels}}} {value}\n"),
        };
    }
}
