//! `sinode report`: the Holter report of a monitor's session or of any recording.

mod recording;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Result, anyhow, bail};
use jiff::{fmt::temporal::DateTimeParser, tz::TimeZone};
use serde::Serialize;
use sinode_monitor::SessionReader;
use sinode_report::{Figures, History, Holter, ReportError};
use sinode_store::{Session, Store};

use crate::{WrongCall, console, interrupt, options, output::Output, words};

/// Write the Holter report of a recording, or of a session in a monitor's database
#[derive(clap::Args)]
#[command(after_help = "\
A session's report follows `sinode review`. The file is private to its owner, and replaces an
earlier one of its name.

Examples:
  sinode report test-data/vt-vf.hea --out vt-vf.pdf
  sinode report holter.edf --time-zone Europe/Madrid --out holter.html
  sinode report patient.db --session 2 --out patient.pdf
  sinode report patient.db --json")]
pub struct Args {
    /// A monitor's database, or a recording in any format that `analyze` reads
    #[arg(value_name = "INPUT")]
    file: PathBuf,
    /// The file to write: NAME.pdf, or NAME.html for one page that needs nothing else
    #[arg(long, value_name = "FILE", required_unless_present = "json")]
    out: Option<PathBuf>,
    /// Print the report's figures as one JSON object
    #[arg(long)]
    json: bool,
    /// The session's number, as `sinode history` lists it [default: the latest with signal]
    #[arg(long, value_name = "N", help_heading = "For a database")]
    session: Option<u64>,
    #[command(flatten, next_help_heading = "For a recording")]
    input: options::Input,
    #[command(flatten)]
    analysis: options::Analysis,
    /// The patient's time zone, such as Europe/Madrid or +01:00 [default: the file's own clock]
    #[arg(long, value_name = "NAME", value_parser = time_zone, allow_hyphen_values = true)]
    time_zone: Option<TimeZone>,
}

#[derive(Clone, Copy)]
enum Kind {
    Pdf,
    Html,
}

/// The JSON object. Its field names are a promise to other programs.
#[derive(Serialize)]
struct Json<'a> {
    name: &'a str,
    #[serde(flatten)]
    figures: &'a Figures,
    caveats: &'a [String],
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let kind = args.out.as_deref().map(kind).transpose()?;
    // The file is begun before the work, so that a wrong path does not cost an analysis.
    let begin = |inputs: &[PathBuf]| {
        let output = args.out.as_deref().map(|out| Output::begin(out, inputs));
        output.transpose()
    };
    let (output, history, archive, _scratch);
    if is_database(&args.file) {
        archive = session(args)?;
        output = begin(std::slice::from_ref(&args.file))?;
        history = archive.history()?;
    } else {
        let recording = args.input.open(&args.file)?;
        if args.session.is_some() {
            bail!(WrongCall("--session is for a monitor's database only"));
        }
        output = begin(&[recording.files(), std::slice::from_ref(&args.file)].concat())?;
        (history, archive, _scratch) = recording::analyse(&recording, args)?;
    }
    for caveat in &history.caveats {
        console::warn(format_args!("{}: {caveat}", history.name));
    }

    let spinner = console::spinner("Making the report");
    let work = move || make(&history, &archive, kind).map(|made| (history, made));
    let (history, (figures, bytes)) =
        interrupt::abandon_on_request(work, "; nothing was written")??;
    drop(spinner);
    let written = output.map(|output| output.finish(&bytes)).transpose()?;
    if args.json {
        console::say(serde_json::to_string(&Json {
            name: &history.name,
            figures: &figures,
            caveats: &history.caveats,
        })?);
    } else if let Some(path) = written {
        console::say(console::one_line(format_args!(
            "The report of {} ({} long): {}",
            history.name,
            words::clock(history.duration_s),
            path.display()
        )));
    }
    Ok(ExitCode::SUCCESS)
}

/// The figures, and the file's content if one is wanted.
fn make(
    history: &History,
    archive: &SessionReader,
    kind: Option<Kind>,
) -> Result<(Figures, Vec<u8>), ReportError> {
    let Some(kind) = kind else {
        return Ok((Figures::of(history, archive)?, Vec::new()));
    };
    let report = Holter::new(history, archive)?;
    let bytes = match kind {
        Kind::Pdf => report.pdf()?,
        Kind::Html => report.html().into_bytes(),
    };
    Ok((report.figures().clone(), bytes))
}

fn session(args: &Args) -> Result<SessionReader> {
    if args.input.is_given() || args.analysis.is_given() || args.time_zone.is_some() {
        bail!(WrongCall(
            "--lead, --rate, --unit, --profile and --time-zone are for a recording; \
            a session keeps what it was recorded with"
        ));
    }
    let store = Store::open_to_read(&args.file)?;
    let session = match args.session {
        Some(number) => options::find_session(&store, &args.file, number)?,
        None => latest(&store, &args.file)?,
    };
    Ok(SessionReader::new(store, session.id))
}

fn latest(store: &Store, database: &Path) -> Result<Session> {
    let (sessions, database) = (store.sessions()?, database.display());
    let with_signal = sessions.iter().rfind(|session| session.duration_s > 0.0);
    let chosen = with_signal.or(sessions.last());
    let chosen = chosen
        .ok_or_else(|| anyhow!("{database} has no session; record one with `sinode monitor`"))?;
    if sessions.len() > 1 {
        console::warn(format_args!(
            "{database} has {} sessions, and this report is of session {} alone; \
            choose another with --session",
            sessions.len(),
            chosen.id
        ));
    }
    Ok(chosen.clone())
}

fn is_database(path: &Path) -> bool {
    let mut start = [0; 16];
    // Opening a pipe could block.
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && start == *b"SQLite format 3\0"
}

fn kind(out: &Path) -> Result<Kind, WrongCall> {
    let extension = out.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("pdf") => Ok(Kind::Pdf),
        Some("html" | "htm") => Ok(Kind::Html),
        _ => Err(WrongCall("--out must end in .pdf or .html")),
    }
}

fn time_zone(text: &str) -> Result<TimeZone, &'static str> {
    let zone = DateTimeParser::new().parse_time_zone(text);
    zone.map_err(|_| "give a zone such as Europe/Madrid, or an offset such as +01:00")
}
