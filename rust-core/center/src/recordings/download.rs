//! A recording's Holter report, and its signal in any format, as files to save.

use std::{
    fs::File,
    io::{self, Seek, Write},
    ops::ControlFlow,
    path,
    sync::Arc,
};

use axum::{
    Extension,
    body::Body,
    extract::{Path, RawQuery, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use sinode_ecg::{Archive, ArchiveError, Beat, Span, Strip};
use sinode_formats::{Equipment, Events, Format, Recording, Start, Tier, WriteOptions};
use sinode_report::{History, Holter};
use tokio::{io::AsyncReadExt, sync::Semaphore};

use super::{
    Opened,
    files::{self, Failure},
    tar,
};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    viewer,
    web::{self, frame},
};

/// Making a file takes a core, and the alarms need the others.
static AT_ONCE: Semaphore = Semaphore::const_new(2);

/// The characters of signed diagnoses that fit in the notice on a report's first page.
const MOST_QUOTED: usize = 1000;

type Ids = Path<(i64, i64)>;

#[derive(Clone, Copy)]
enum Wanted {
    Pdf,
    Html,
    Signal(Format),
}

pub(super) async fn pdf(app: State<Arc<App>>, user: Extension<User>, ids: Ids) -> Response {
    serve(app.0, user.0, ids.0, Wanted::Pdf).await
}

pub(super) async fn html(app: State<Arc<App>>, user: Extension<User>, ids: Ids) -> Response {
    serve(app.0, user.0, ids.0, Wanted::Html).await
}

pub(super) async fn signal(
    app: State<Arc<App>>,
    user: Extension<User>,
    ids: Ids,
    RawQuery(query): RawQuery,
) -> Response {
    let query = query.unwrap_or_default();
    let code = form_urlencoded::parse(query.as_bytes()).find(|(name, _)| name == "format");
    match code.map_or(Ok(Format::Edf), |(_, code)| code.parse()) {
        Ok(format) => serve(app.0, user.0, ids.0, Wanted::Signal(format)).await,
        Err(error) => {
            let words = format!("That is {error}.");
            frame::problem(StatusCode::BAD_REQUEST, "No such format", &words)
        }
    }
}

async fn serve(app: Arc<App>, user: User, (patient, id): (i64, i64), wanted: Wanted) -> Response {
    let turn = AT_ONCE.acquire().await;
    web::respond(move || {
        let _turn = turn;
        let Some(opened) = super::open(&app, patient, id)? else {
            return Ok(None);
        };
        let (made, action) = match wanted {
            Wanted::Signal(format) => (convert(&app, id, opened, format), "downloaded a recording"),
            _ => (report(&app, id, opened, wanted), "downloaded a report"),
        };
        let (file, extension) = match made {
            Ok(made) => made,
            Err(Failure::Center(error)) => return Err(error),
            Err(Failure::Refused(words)) => {
                let (status, title) = (StatusCode::UNPROCESSABLE_ENTITY, "The file cannot be made");
                return Ok(Some(frame::problem(status, title, &words)));
            }
        };
        let detail = match wanted {
            Wanted::Signal(format) => format!("recording {id} as {format}"),
            _ => format!("recording {id} as {}", extension.to_uppercase()),
        };
        (app.store).write(|db| audit::record(db, &user.name, action, Some(patient), &detail))?;
        attachment(file, id, extension)
            .map(Some)
            .map_err(Error::System)
    })
    .await
}

/// The HTML too is an attachment, since the pages' security policy forbids its inline style.
fn attachment(mut file: File, id: i64, extension: &str) -> io::Result<Response> {
    file.rewind()?;
    let kind = match extension {
        "pdf" => "application/pdf",
        "html" => "text/html; charset=utf-8",
        _ => "application/octet-stream",
    };
    let disposition = format!("attachment; filename=\"recording-{id}.{extension}\"");
    let headers = [
        (header::CONTENT_TYPE, kind.to_owned()),
        (header::CONTENT_LENGTH, file.metadata()?.len().to_string()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    let blocks = futures_util::stream::try_unfold(tokio::fs::File::from(file), async |mut file| {
        let mut block = Vec::with_capacity(1 << 16);
        let count = file.read_buf(&mut block).await?;
        io::Result::Ok((count > 0).then_some((block, file)))
    });
    Ok((headers, Body::from_stream(blocks)).into_response())
}

fn report(
    app: &App,
    id: i64,
    mut opened: Opened,
    wanted: Wanted,
) -> Result<(File, &'static str), Failure> {
    let mut notes = Recording::new("");
    (app.store).read(|db| viewer::annotate(db, id, &mut notes))?;
    let signed = notes.details.reports.into_iter().filter_map(|report| {
        let (author, at) = (
            report.author?,
            report.signed_at?.strftime("%Y-%m-%d %H:%M UTC"),
        );
        let text = report.diagnoses.join("; ");
        Some(format!("Diagnosis signed by {author} at {at}: {text}"))
    });
    let mut signed: Vec<_> = signed.collect();
    if signed.concat().chars().count() > MOST_QUOTED {
        signed = vec!["The signed diagnoses are too long to quote; read them at the center".into()];
    }
    opened.history.caveats.extend(signed);

    let failed = |error| Error::System(io::Error::other(error));
    let report = Holter::new(&opened.history, &*opened.archive).map_err(failed)?;
    let (bytes, extension) = match wanted {
        Wanted::Html => (report.html().into_bytes(), "html"),
        _ => (report.pdf().map_err(failed)?, "pdf"),
    };
    let mut file = tempfile::tempfile()?;
    file.write_all(&bytes)?;
    Ok((file, extension))
}

fn convert(
    app: &App,
    id: i64,
    Opened { history, archive }: Opened,
    format: Format,
) -> Result<(File, &'static str), Failure> {
    let (source, target) = (files::private_folder()?, files::private_folder()?);
    // A session's file begins with the first signal that was sent.
    let unsent = (history.gaps.first()).filter(|gap| history.was_live && gap.start_s == 0.0);
    let span = Span {
        start_s: unsent.map_or(0.0, |gap| gap.end_s),
        end_s: history.duration_s,
    };
    let mut events = Events::default();
    events.episodes = history.findings.iter().map(|f| f.episode.clone()).collect();
    events.unreadable.clone_from(&history.unreadable);
    if history.was_live {
        events.alarms = history.alarms.iter().map(|a| a.alarm.clone()).collect();
    }
    let mut recording = Recording::from_archive(&history.name, Boxed(archive), span, &events)
        .map_err(|error| files::refused(&error, source.path()))?;
    match history.was_live {
        true => describe(&mut recording, &history, span.start_s),
        false => recording = with_findings(files::open(app, id, source.path())?.0, recording),
    }
    let ours = recording.tiers.len();
    (app.store).read(|db| viewer::annotate(db, id, &mut recording))?;
    if span.start_s > 0.0 {
        (recording.tiers.iter_mut().skip(ours)).for_each(|tier| shift(tier, span.start_s));
    }

    // WFDB allows no hyphen in a record's name.
    let path = (target.path()).join(format!("recording_{id}.{}", format.extension()));
    let until_stopped = |_| match *app.stopping.borrow() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let written = recording.write_with(path, format, WriteOptions::default(), until_stopped);
    let written = written.map_err(|error| refused(&error, source.path(), target.path()))?;
    if let [only] = written.files.as_slice() {
        return Ok((File::open(only)?, format.extension()));
    }
    let mut archive = tempfile::tempfile()?;
    tar::pack(&written.files, &mut archive)?;
    Ok((archive, "tar"))
}

fn refused(error: &impl ToString, source: &path::Path, target: &path::Path) -> Failure {
    let words = files::plainly(&error.to_string(), source);
    Failure::Refused(files::plainly(&words, target))
}

fn describe(recording: &mut Recording, history: &History, start_s: f64) {
    let details = &mut recording.details;
    details.patient = history.patient.clone();
    if let Some(start) = history.clock.at(start_s) {
        details.start = Start::at(start.timestamp(), start.offset());
    }
    let mut sensor = Equipment::default();
    sensor.device = history.device.clone();
    details.equipment = vec![sensor];
    details.comments.clone_from(&history.caveats);
}

/// An upload as it came, with the tiers and the report of its analysis.
fn with_findings(mut original: Recording, analysed: Recording) -> Recording {
    for mut tier in analysed.tiers {
        while original.tiers.iter().any(|other| other.name == tier.name) {
            tier.name = Some(format!("sinode{}", tier.name.unwrap_or_default()));
        }
        original.tiers.push(tier);
    }
    original.details.reports.extend(analysed.details.reports);
    original
}

/// Counts a tier's times from `origin_s`.
fn shift(tier: &mut Tier, origin_s: f64) {
    let moved = |time_s: f64| (time_s - origin_s).max(0.0);
    let marks = tier.marks().flatten().map(|mut mark| {
        mark.start_s = moved(mark.start_s);
        (mark.peak_s, mark.end_s) = (mark.peak_s.map(moved), mark.end_s.map(moved));
        mark
    });
    let mut shifted = Tier::new(marks.collect());
    (shifted.name, shifted.author) = (tier.name.take(), tier.author.take());
    *tier = shifted;
}

struct Boxed(Box<dyn Archive + Send + Sync>);

impl Archive for Boxed {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError> {
        self.0.signal(span)
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        self.0.beats(span)
    }
}
