//! Server-sent events that tell a page when its user's alarms change. They come from looking at
//! the database, so it does not matter which instance took the alarm.

use std::{
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    Extension,
    extract::State,
    response::{IntoResponse, Sse, sse::Event},
};
use serde_json::json;

use crate::{
    access::User,
    app::App,
    board::{self, Tally},
    web,
};

const LOOK_EVERY: Duration = Duration::from_millis(200);
/// A keep-alive follows a look at the database, so it vouches for more than the connection.
const KEEP_ALIVE: Duration = Duration::from_secs(3);

struct Watcher {
    app: Arc<App>,
    user: User,
    /// The count of changes at the last look.
    changes: Option<i64>,
    /// What the page was last told, and when.
    told: Option<(Tally, Instant)>,
}

pub(super) async fn stream(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
) -> impl IntoResponse {
    let watcher = Watcher {
        app,
        user,
        changes: None,
        told: None,
    };
    let events = futures_util::stream::unfold(watcher, async |mut watcher| {
        let event = watcher.next().await?;
        Some((Ok::<_, Infallible>(event), watcher))
    });
    // Or nginx would hold events back until its buffer is full.
    ([("x-accel-buffering", "no")], Sse::new(events))
}

impl Watcher {
    /// `None` once the app stops, the database fails or the session ends.
    async fn next(&mut self) -> Option<Event> {
        loop {
            if self.told.is_some() {
                tokio::time::sleep(LOOK_EVERY).await;
            }
            if *self.app.stopping.borrow() {
                return None;
            }
            // Who cares for whom can change with no alarm changing, so a keep-alive counts afresh.
            let is_due = self
                .told
                .as_ref()
                .is_none_or(|(_, at)| at.elapsed() >= KEEP_ALIVE);
            let known = self.changes.filter(|_| !is_due);
            let (app, user) = (Arc::clone(&self.app), self.user.clone());
            let look = web::blocking(move || {
                app.store.read(|db| {
                    let changes = board::changes(db)?;
                    if known == Some(changes) {
                        return Ok(Some((changes, None)));
                    }
                    if !user.is_signed_in(db)? {
                        return Ok(None);
                    }
                    Ok(Some((changes, Some(Tally::of(db, &user)?))))
                })
            });
            let (changes, tally) = look
                .await
                .inspect_err(|error| tracing::error!("{error}"))
                .ok()??;
            self.changes = Some(changes);
            let Some(tally) = tally else { continue };
            let is_news = self.told.as_ref().is_none_or(|(told, _)| *told != tally);
            if is_news || is_due {
                let data = json!({ "count": tally.unacknowledged(), "worst": tally.worst() });
                self.told = Some((tally, Instant::now()));
                let name = if is_news { "alarms" } else { "alive" };
                return Some(Event::default().event(name).data(data.to_string()));
            }
        }
    }
}
