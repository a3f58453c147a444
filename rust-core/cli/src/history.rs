//! `sinode history`: the sessions and alarms in a monitor's database.

use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;
use jiff::Timestamp;
use serde::Serialize;
use sinode_ecg::{Alarm, Answer, Context, Position};
use sinode_store::{Session, SessionId, Store, StoredAlarm};

use crate::{
    console::{one_line, say},
    words::{self, AlarmJson, clock, count},
};

/// List the sessions and alarms in a monitor's database
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sinode history --db patient.db
  sinode history --db patient.db --json")]
pub struct Args {
    /// The monitor's database
    #[arg(long, value_name = "PATH")]
    db: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The JSON object. Its field names are a promise to other programs.
#[derive(Serialize)]
struct History<'a> {
    sessions: &'a [Session],
    alarms: Vec<AlarmEntry<'a>>,
    /// How many messages of any kind wait for the center.
    queued: usize,
}

#[derive(Serialize)]
struct AlarmEntry<'a> {
    id: &'a str,
    session: SessionId,
    #[serde(flatten)]
    json: AlarmJson<'a>,
    #[serde(skip)]
    alarm: &'a Alarm,
    raised_at: Timestamp,
    follow_up: bool,
    position: Option<Position>,
    context: &'a Context,
    answer: Option<Answer>,
    answered_at: Option<Timestamp>,
    delivered: bool,
    delivered_at: Option<Timestamp>,
    attempts: u32,
    last_error: Option<&'a str>,
}

impl<'a> From<&'a StoredAlarm> for AlarmEntry<'a> {
    fn from(stored: &'a StoredAlarm) -> Self {
        let (raised, delivery) = (&stored.raised, &stored.delivery);
        Self {
            id: &raised.id,
            session: raised.session,
            json: (&raised.alarm).into(),
            alarm: &raised.alarm,
            raised_at: raised.raised_at,
            follow_up: raised.follow_up,
            position: raised.position,
            context: &raised.context,
            answer: stored.answer.map(|(answer, _)| answer),
            answered_at: stored.answer.map(|(_, at)| at),
            delivered: delivery.delivered_at.is_some(),
            delivered_at: delivery.delivered_at,
            attempts: delivery.attempts,
            last_error: delivery.last_error.as_deref(),
        }
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let store = Store::open_to_read(&args.db)?;
    // Alarms first: a monitor may be running, and each alarm's session must be in the list.
    let alarms = store.alarms()?;
    let history = History {
        sessions: &store.sessions()?,
        alarms: alarms.iter().map(AlarmEntry::from).collect(),
        queued: store.queued()?.len(),
    };
    if args.json {
        say(serde_json::to_string(&history)?);
    } else {
        print(&history);
    }
    Ok(ExitCode::SUCCESS)
}

fn print(history: &History) {
    for session in history.sessions {
        say(one_line(heading(session)));
        for entry in history.alarms.iter().filter(|a| a.session == session.id) {
            let alarm = entry.alarm;
            say(one_line(format_args!(
                "  {}  {:<9}  {}: {}",
                clock(alarm.raised_s),
                if entry.delivered {
                    "delivered"
                } else {
                    "QUEUED"
                },
                words::alarm(alarm),
                alarm.evidence
            )));
            if let Some(answer) = entry.answer {
                let answer = words::answer(answer);
                say(format_args!("{:22}the patient answered \"{answer}\"", ""));
            }
        }
    }
    let sessions = count(history.sessions.len(), "session");
    let alarms = count(history.alarms.len(), "alarm");
    say(match history.queued {
        0 => format!("{sessions}, {alarms}."),
        n => format!(
            "{sessions}, {alarms}, {} still queued: send with `sinode flush`.",
            count(n, "message")
        ),
    });
    let queued = history.alarms.iter().filter(|entry| !entry.delivered);
    if let Some(error) = queued.filter_map(|entry| entry.last_error).next_back() {
        say(one_line(format_args!("The last try failed: {error}")));
    }
}

fn heading(session: &Session) -> String {
    let mut parts = vec![
        words::local(session.started_at, session),
        format!("{} long", clock(session.duration_s)),
    ];
    let patient = &session.patient;
    parts.extend(patient.name.clone().or(patient.id.clone()));
    if session.thinned_s > 0.0 {
        parts.push(format!(
            "normal signal deleted up to {}",
            clock(session.thinned_s)
        ));
    }
    if !session.finished {
        parts.push("still running, or cut off".into());
    }
    format!("Session {}: {}", session.id, parts.join(", "))
}
