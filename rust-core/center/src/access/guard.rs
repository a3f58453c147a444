//! Lets a request through to its route only if its maker may call that route.

use std::{sync::Arc, time::Duration};

use axum::{
    body::{Body, Bytes},
    extract::{FromRequestParts, RawPathParams, Request, State},
    http::{Method, StatusCode, header, request::Parts},
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use tokio::time::timeout;

use super::{User, audit, session, token};
use crate::{
    Error,
    app::App,
    store::{Db, Store, args},
    web::{self, Access, frame},
};

const MAX_FORM_BYTES: usize = 64 << 10;
const FORM_TIME: Duration = Duration::from_secs(30);
/// How long the rest of a refused body is read and thrown away.
const LINGER: Duration = Duration::from_secs(1);

enum Refusal {
    SignedOut,
    NotAdministrator,
    Forged,
    /// Another clinician's patient looks the same as none, so that nobody learns who is here.
    NotFound,
    TooLarge,
    Incomplete,
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) async fn guard(
    State((app, access)): State<(Arc<App>, Access)>,
    request: Request,
    next: Next,
) -> Response {
    if access == Access::Device {
        return next.run(request).await;
    }
    let (mut head, mut body) = request.into_parts();
    match admit(&app, access, &mut head, &mut body).await {
        Ok(()) => next.run(Request::from_parts(head, body)).await,
        Err(refusal) => {
            // Closing on unread bytes resets the connection, and the browser would not learn why.
            let drain = async { while let Some(Ok(_)) = body.frame().await {} };
            let _ = timeout(LINGER, drain).await;
            refusal.reply(&head)
        }
    }
}

async fn admit(
    app: &App,
    access: Access,
    head: &mut Parts,
    body: &mut Body,
) -> Result<(), Refusal> {
    let posts = !matches!(head.method, Method::GET | Method::HEAD);
    let mut key = text(head, "x-form-key").map(str::to_owned);
    if posts {
        if text(head, "sec-fetch-site").is_some_and(|site| !matches!(site, "same-origin" | "none"))
        {
            return Err(Refusal::Forged);
        }
        let kind = text(head, header::CONTENT_TYPE.as_str()).unwrap_or_default();
        if kind.starts_with("application/x-www-form-urlencoded") {
            let form = receive(body).await?;
            let field = form_urlencoded::parse(&form).find(|(name, _)| name == "key");
            key = field.map(|(_, value)| value.into_owned()).or(key);
            *body = form.into();
        }
    }
    if access == Access::Public {
        return Ok(());
    }
    let call = Call {
        session: session::cookie(&head.headers)
            .ok_or(Refusal::SignedOut)?
            .to_owned(),
        access,
        posts,
        key,
        path: head.uri.path().to_owned(),
        ids: ids(head).await,
    };
    let store = Arc::clone(&app.store);
    let user = web::blocking(move || Ok(call.judge(&store))).await??;
    head.extensions.insert(user);
    Ok(())
}

fn text<'a>(head: &'a Parts, name: &str) -> Option<&'a str> {
    Some(head.headers.get(name)?.to_str().unwrap_or_default())
}

async fn receive(body: &mut Body) -> Result<Bytes, Refusal> {
    match timeout(FORM_TIME, Limited::new(body, MAX_FORM_BYTES).collect()).await {
        Ok(Ok(form)) => Ok(form.to_bytes()),
        Ok(Err(cause)) if cause.is::<LengthLimitError>() => Err(Refusal::TooLarge),
        _ => Err(Refusal::Incomplete),
    }
}

/// Each id in the path that leads to a patient, with the query that finds the patient. `None` if
/// one is no number.
async fn ids(head: &mut Parts) -> Option<Vec<(&'static str, i64)>> {
    let parameters = RawPathParams::from_request_parts(head, &()).await.ok()?;
    let mut ids = Vec::new();
    for (name, value) in &parameters {
        let sql = match name {
            "patient" => "SELECT id FROM patients WHERE id = ?1",
            "device" => "SELECT patient_id FROM devices WHERE id = ?1",
            "study" => {
                "SELECT patient_id FROM studies JOIN devices ON devices.id = device_id
                 WHERE studies.id = ?1"
            }
            _ => continue,
        };
        ids.push((sql, value.parse().ok()?));
    }
    Some(ids)
}

/// What the guard must know of a request that needs a user.
struct Call {
    session: String,
    access: Access,
    posts: bool,
    key: Option<String>,
    path: String,
    ids: Option<Vec<(&'static str, i64)>>,
}

/// A call that may go on, and what is to be written about it.
struct Admission {
    user: User,
    renew: bool,
    viewed: Option<i64>,
}

impl Call {
    fn judge(&self, store: &Store) -> Result<User, Refusal> {
        let Admission {
            user,
            renew,
            viewed,
        } = store.read(|db| Ok(self.check(db)))??;
        if renew || viewed.is_some() {
            let noted = store.write_lazily(|db| {
                if renew {
                    session::renew(db, &user)?;
                }
                viewed.map_or(Ok(()), |patient| {
                    audit::view(db, &user, patient, &self.path)
                })
            });
            // A full disk must not also hide the alarms that are already stored.
            if let Err(error) = noted {
                tracing::error!("a session's use or a view went unrecorded: {error}");
            }
        }
        Ok(user)
    }

    fn check(&self, db: &Db) -> Result<Admission, Refusal> {
        let user = User::of_session(db, &self.session)?.ok_or(Refusal::SignedOut)?;
        if self.access == Access::Administrator && !user.is_administrator {
            return Err(Refusal::NotAdministrator);
        }
        // As hashes, so that the time of the comparison says nothing of the key.
        if self.posts && self.key.as_deref().map(token::hash) != Some(token::hash(&user.form_key)) {
            return Err(Refusal::Forged);
        }
        let viewed = match self.patient(db, &user)? {
            Some(id) if !self.posts && audit::view_is_due(db, &user, id)? => Some(id),
            _ => None,
        };
        let renew = session::renewal_is_due(db, &user)?;
        Ok(Admission {
            user,
            renew,
            viewed,
        })
    }

    /// The one patient whom the path is about, if any, who must be one that the user may see.
    fn patient(&self, db: &Db, user: &User) -> Result<Option<i64>, Refusal> {
        let mut patient = None;
        for &(sql, id) in self.ids.as_ref().ok_or(Refusal::NotFound)? {
            let found: i64 = db.find(sql, args![id])?.ok_or(Refusal::NotFound)?;
            let sql = "SELECT EXISTS (SELECT 1 FROM care WHERE user_id = ?1 AND patient_id = ?2)";
            let may_see = user.is_administrator || db.value(sql, args![user.id, found])?;
            if !may_see || *patient.get_or_insert(found) != found {
                return Err(Refusal::NotFound);
            }
        }
        Ok(patient)
    }
}

impl Refusal {
    fn reply(self, head: &Parts) -> Response {
        let (status, title, advice) = match self {
            Self::NotFound => return web::not_found(),
            Self::Failed(error) => return web::unavailable(&error),
            // A script would follow a redirect, and take the login form for its answer.
            Self::SignedOut if text(head, "sec-fetch-mode").is_none_or(|it| it == "navigate") => {
                return Redirect::to(&login_path(head)).into_response();
            }
            Self::SignedOut => (StatusCode::UNAUTHORIZED, "Signed out", "Sign in again."),
            Self::NotAdministrator => (
                StatusCode::FORBIDDEN,
                "For administrators only",
                "Ask an administrator to do this.",
            ),
            Self::Forged => (
                StatusCode::FORBIDDEN,
                "Nothing was changed",
                "The form is from another site or an earlier session. Reload it and try again.",
            ),
            Self::TooLarge => (
                StatusCode::PAYLOAD_TOO_LARGE,
                "Nothing was changed",
                "A form may have at most 64 KiB. Go back and shorten it.",
            ),
            Self::Incomplete => (
                StatusCode::REQUEST_TIMEOUT,
                "Nothing was changed",
                "The form did not all arrive. Send it again.",
            ),
        };
        frame::problem(status, title, advice)
    }
}

/// The login form, which leads back to the page asked for.
fn login_path(head: &Parts) -> String {
    match head.uri.path_and_query().map(|asked| asked.as_str()) {
        Some(asked) if head.method == Method::GET && asked != "/" => {
            let asked: String = form_urlencoded::byte_serialize(asked.as_bytes()).collect();
            format!("/login?next={asked}")
        }
        _ => "/login".into(),
    }
}
