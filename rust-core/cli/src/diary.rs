//! `sinode diary`: lists a session's diary, or adds an entry to it.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::ArgGroup;
use jiff::Timestamp;
use serde::Serialize;
use sinode_ecg::{BloodPressure, Context, DiaryEntry};
use sinode_store::{Session, Store};

use crate::{
    console::{one_line, say},
    options, patient,
    stretch::{self, Moment},
    words,
};

/// List a session's diary, or add an entry to it
#[derive(clap::Args)]
#[command(group = ArgGroup::new("entry").multiple(true)
    .args(["symptom", "activity", "medication", "blood_pressure", "note"]))]
#[command(after_help = format!("\
{}

Examples:
  sinode diary --db patient.db --session 1
  sinode diary --db patient.db --session 1 --at 2026-03-01T22:10 --symptom dizzy --activity stairs",
    stretch::HELP
))]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// The moment that it is about [default: now, in a session that has not ended]
    #[arg(long, value_name = "TIME", value_parser = stretch::moment, requires = "entry")]
    #[arg(help_heading = ENTRY)]
    at: Option<Moment>,
    /// What the patient felt; repeat the flag for each
    #[arg(long, value_name = "TEXT", value_parser = options::text, help_heading = ENTRY)]
    symptom: Vec<String>,
    /// What the patient was doing
    #[arg(long, value_name = "TEXT", value_parser = options::text, help_heading = ENTRY)]
    activity: Option<String>,
    /// A drug just taken; repeat the flag for each
    #[arg(long, value_name = "TEXT", value_parser = options::text, help_heading = ENTRY)]
    medication: Vec<String>,
    /// The blood pressure, in mmHg
    #[arg(long, value_name = "SYS/DIA", value_parser = patient::blood_pressure)]
    #[arg(help_heading = ENTRY)]
    blood_pressure: Option<BloodPressure>,
    /// Anything else
    #[arg(long, value_name = "TEXT", value_parser = options::text, help_heading = ENTRY)]
    note: Option<String>,
}

const ENTRY: &str = "To add an entry";

/// The JSON object. Its field names are a promise to other programs.
#[derive(Serialize)]
struct Diary<'a> {
    entries: &'a [DiaryEntry],
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let context = Context {
        activity: args.activity.clone(),
        symptoms: args.symptom.clone(),
        blood_pressure: args.blood_pressure,
        medication: args.medication.clone(),
    };
    let adds = context != Context::default() || args.note.is_some();
    let mut store = match adds {
        true => Store::open_existing(&args.session.db)?,
        false => Store::open_to_read(&args.session.db)?,
    };
    let session = args.session.find(&store)?;
    let entries = if adds {
        let (at, note) = (moment(args.at, &session)?, args.note.clone());
        let entry = DiaryEntry { at, context, note };
        store.add_diary(session.id, &entry)?;
        vec![entry]
    } else {
        store.diary(session.id)?
    };
    if args.json {
        say(serde_json::to_string(&Diary { entries: &entries })?);
    } else if entries.is_empty() {
        say(format_args!("Session {} has no diary entry.", session.id));
    } else {
        for entry in &entries {
            let at = words::local(entry.at, &session);
            say(one_line(format_args!("{at}  {}", describe(entry))));
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// An entry outside its session would have no rhythm to stand beside.
fn moment(given: Option<Moment>, session: &Session) -> Result<Timestamp> {
    let now = Timestamp::now();
    let at = match given {
        Some(moment) => stretch::instant(session, moment.stream_time_s(session, "--at")?),
        None => Some(now),
    };
    let end = stretch::instant(session, session.duration_s.ceil()).unwrap_or(now);
    let latest = if session.finished { end } else { end.max(now) };
    match at.filter(|at| (session.started_at..=latest).contains(at)) {
        Some(at) if given.is_some() || !session.finished => Ok(at),
        _ => bail!(
            "{}; give a time within it with --at",
            stretch::extent(session)
        ),
    }
}

fn describe(entry: &DiaryEntry) -> String {
    let context = &entry.context;
    let list = |name, texts: &[String]| {
        (!texts.is_empty()).then(|| format!("{name}: {}", texts.join(", ")))
    };
    let pressure = context.blood_pressure;
    let parts = [
        list("symptoms", &context.symptoms),
        list("activity", context.activity.as_slice()),
        pressure.map(|p| format!("{}/{} mmHg", p.systolic_mmhg, p.diastolic_mmhg)),
        list("medication", &context.medication),
        list("note", entry.note.as_slice()),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}
