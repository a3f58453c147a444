//! Takes an upload into the database a part at a time, and queues it once all of it is durable.

use std::{sync::Arc, time::Duration};

use axum::{
    Extension, Json,
    extract::{
        DefaultBodyLimit, FromRequest, Multipart, Path, Request, State,
        multipart::{Field, MultipartError},
    },
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use jiff::Timestamp;
use serde_json::json;
use sinode_formats::Unit;

use super::{
    files::{self, Manifest, PART_BYTES},
    to_json,
};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    store::{Db, args},
    web,
};

pub(super) const MOST_BYTES: usize = 1 << 30;
const MOST_FILES: usize = 256;
const LONGEST_FIELD: usize = 200;
const PATIENCE: Duration = Duration::from_secs(60);
/// An upload of which no part has come for this long is removed.
const LEASE_MS: i64 = 10 * 60_000;

struct Refusal(StatusCode, String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        tracing::error!("{error}");
        let words = "The center could not keep the upload, and its log says why. Send it again.";
        Self(StatusCode::SERVICE_UNAVAILABLE, words.into())
    }
}

fn bad(words: impl Into<String>) -> Refusal {
    Refusal(StatusCode::BAD_REQUEST, words.into())
}

fn too_large() -> Refusal {
    let words = "An upload may have at most 1 GiB. Split the recording, or convert it to EDF.";
    Refusal(StatusCode::PAYLOAD_TOO_LARGE, words.into())
}

fn incomplete() -> Refusal {
    bad("The upload did not all arrive. Send it again.")
}

pub(super) async fn receive(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
    request: Request,
) -> Response {
    match take(app, user, patient, request).await {
        Ok(id) => (StatusCode::CREATED, Json(json!({ "recording": id }))).into_response(),
        Err(Refusal(status, words)) => (status, Json(json!({ "message": words }))).into_response(),
    }
}

async fn take(
    app: Arc<App>,
    user: User,
    patient: i64,
    mut request: Request,
) -> Result<i64, Refusal> {
    let length = request.headers().get(header::CONTENT_LENGTH);
    let length = length.and_then(|value| value.to_str().ok()?.parse::<u64>().ok());
    if length.is_some_and(|length| length > MOST_BYTES as u64) {
        return Err(too_large());
    }
    DefaultBodyLimit::max(MOST_BYTES).apply(&mut request);
    let form = Multipart::from_request(request, &()).await;
    let form = form.map_err(|_| bad("Send the files as multipart/form-data."))?;

    let store = Arc::clone(&app.store);
    let sql = "INSERT INTO recordings (patient_id, state, received_at, lease_until)
        SELECT id, 'receiving', ?2, ?3 FROM patients WHERE id = ?1 RETURNING id";
    let begin = move |db: &Db| db.find(sql, args![patient, Timestamp::now(), lease()]);
    let id: Option<i64> = web::blocking(move || store.write_lazily(begin)).await?;
    let id =
        id.ok_or_else(|| Refusal(StatusCode::NOT_FOUND, "There is no such patient.".into()))?;

    let upload = Upload { app, id };
    let outcome = async { upload.queue(upload.read(form).await?, user, patient).await }.await;
    if outcome.is_err() {
        // Should this fail too, the lease runs out.
        let sql = "UPDATE recordings SET lease_until = 0 WHERE id = ?1";
        let _ = upload
            .write(move |db| db.execute(sql, args![id]).map(drop))
            .await;
    }
    outcome.map(|()| id)
}

fn lease() -> i64 {
    Timestamp::now().as_millisecond() + LEASE_MS
}

async fn patiently<T>(next: impl Future<Output = Result<T, MultipartError>>) -> Result<T, Refusal> {
    match tokio::time::timeout(PATIENCE, next).await {
        Ok(Ok(next)) => Ok(next),
        Ok(Err(error)) if error.status() == StatusCode::PAYLOAD_TOO_LARGE => Err(too_large()),
        _ => Err(incomplete()),
    }
}

struct Upload {
    app: Arc<App>,
    id: i64,
}

impl Upload {
    async fn read(&self, mut form: Multipart) -> Result<Manifest, Refusal> {
        let mut manifest = Manifest::default();
        while let Some(mut field) = patiently(form.next_field()).await? {
            let Some(name) = field.file_name().filter(|name| !name.is_empty()) else {
                set(&mut manifest, &mut field).await?;
                continue;
            };
            let name = files::safe_name(name);
            if (manifest.files.iter()).any(|other| other.to_lowercase() == name.to_lowercase()) {
                return Err(bad(format!("Two files are called {name}. Rename one.")));
            } else if manifest.files.len() == MOST_FILES {
                return Err(bad(format!(
                    "An upload may have at most {MOST_FILES} files."
                )));
            }
            self.keep_file(&name, &mut field).await?;
            manifest.files.push(name);
        }
        match manifest.files.is_empty() {
            true => Err(bad("Choose the recording's files.")),
            false => Ok(manifest),
        }
    }

    async fn keep_file(&self, name: &str, field: &mut Field<'_>) -> Result<(), Refusal> {
        let (id, mut part, mut waiting, mut is_over) = (self.id, 0, Vec::new(), false);
        while !is_over {
            match patiently(field.chunk()).await? {
                Some(bytes) => waiting.extend_from_slice(&bytes),
                None => is_over = true,
            }
            while waiting.len() >= PART_BYTES || (is_over && !waiting.is_empty()) {
                let rest = waiting.split_off(waiting.len().min(PART_BYTES));
                let (name, bytes) = (name.to_owned(), std::mem::replace(&mut waiting, rest));
                (self.write(move |db| files::add_part(db, id, &name, part, &bytes))).await?;
                part += 1;
            }
        }
        Ok(())
    }

    /// Renews the lease and writes, unless the upload has been given up.
    async fn write(
        &self,
        work: impl FnOnce(&Db) -> Result<(), Error> + Send + 'static,
    ) -> Result<(), Refusal> {
        let (id, store) = (self.id, Arc::clone(&self.app.store));
        let sql = "UPDATE recordings SET lease_until = ?2 WHERE id = ?1 AND state = 'receiving'";
        let fenced = move |db: &Db| {
            let is_held = db.execute(sql, args![id, lease()])? == 1;
            is_held.then(|| work(db)).transpose()
        };
        let written = web::blocking(move || store.write_lazily(fenced)).await?;
        written.ok_or_else(incomplete)
    }

    /// This write makes the earlier ones durable too.
    async fn queue(&self, manifest: Manifest, user: User, patient: i64) -> Result<(), Refusal> {
        let (id, store) = (self.id, Arc::clone(&self.app.store));
        let (name, about) = (manifest.files.join(", "), to_json(&manifest)?);
        let sql = "UPDATE recordings SET state = 'queued', lease_until = 0, received_at = ?2,
            name = ?3, about = ?4 WHERE id = ?1 AND state = 'receiving'";
        let queue = move |db: &Db| {
            let is_held = db.execute(sql, args![id, Timestamp::now(), name, about])? == 1;
            let (action, detail) = ("uploaded a recording", format!("recording {id}"));
            let record = || audit::record(db, &user.name, action, Some(patient), &detail);
            is_held.then(record).transpose()
        };
        let queued = web::blocking(move || store.write(queue)).await?;
        queued.ok_or_else(incomplete)
    }
}

async fn set(manifest: &mut Manifest, field: &mut Field<'_>) -> Result<(), Refusal> {
    let mut bytes = Vec::new();
    while let Some(more) = patiently(field.chunk()).await? {
        bytes.extend_from_slice(&more);
        if bytes.len() > LONGEST_FIELD {
            return Err(bad("A field is too long, or a file has no name."));
        }
    }
    let text = String::from_utf8_lossy(&bytes).trim().to_owned();
    match field.name().unwrap_or_default() {
        _ if text.is_empty() => {}
        "key" => {}
        "lead" => manifest.lead = Some(text),
        "rate" => match text.parse::<f64>() {
            Ok(rate_hz) if rate_hz > 0.0 && rate_hz.is_finite() => manifest.rate_hz = Some(rate_hz),
            _ => return Err(bad("The rate is the samples a second, such as 130.")),
        },
        "unit" if text.parse::<Unit>().is_ok() => manifest.unit = Some(text),
        "unit" => return Err(bad("The unit is one of uV, mV and V.")),
        _ => {
            return Err(bad(
                "Beside files, an upload takes only lead, rate and unit.",
            ));
        }
    }
    Ok(())
}
