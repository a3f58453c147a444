//! `sinode monitor`: the phone's job, on a Bluetooth sensor or a replayed recording.

use std::{path::PathBuf, process::ExitCode, time::Duration};

use anyhow::Result;
use jiff::{Timestamp, tz::TimeZone};
use sinode_ecg::{Coordinates, Position};
use sinode_monitor::Config;

use crate::{console, delivery, options, patient, session::Session, source};

const STATUS_EVERY_S: f64 = 60.0;
/// Monitoring goes on without a token, but the first alarm is too late to learn of that.
const NO_TOKEN: &str =
    "SINODE_TOKEN is not set, so the center may refuse every alarm; set it to this device's token";

/// Do the phone's job: analyse a sensor's signal, store it, and send alarms to a center
#[derive(clap::Args)]
#[command(after_help = "\
Each run is a new session in the database. Ctrl-C ends it, with nothing lost.
A replay begins now, with the file's patient unless --patient-id or --patient-name names another.
The device's token comes from SINODE_TOKEN.

Examples:
  sinode monitor --sensor \"Polar H10 1A2B3C4D\" --db patient.db
  sinode monitor --replay test-data/vt-vf.hea --db patient.db
  sinode monitor --replay mitdb/207.hea --speed max --db patient.db \\
      --center http://127.0.0.1:8080 --location 43.3183,-1.9812")]
pub struct Args {
    #[command(flatten)]
    source: source::Flags,
    /// The monitor's database, which is created if need be
    #[arg(long, value_name = "PATH")]
    db: PathBuf,
    /// The control center: an https address, or http on this machine. Without it, alarms wait for
    /// `sinode flush`
    #[arg(long, value_name = "URL", value_parser = delivery::address)]
    center: Option<String>,
    /// A PEM file with the certificate of the center's own authority, trusted beside the public ones
    #[arg(long, value_name = "FILE", requires = "center")]
    ca: Option<PathBuf>,
    /// The position that alarms carry, in degrees
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    location: Option<Coordinates>,
    /// How long to keep trying, at the end, to send what is queued
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = options::seconds)]
    timeout: Duration,
    /// The most that the database may take; the oldest normal signal is deleted to keep to it
    #[arg(long, value_name = "MB", value_parser = options::above_zero)]
    quota: Option<f64>,
    /// Let the quota delete signal only once the center has a copy
    #[arg(long, requires = "quota", requires = "center")]
    upload: bool,
    #[command(flatten)]
    analysis: options::Analysis,
    #[command(flatten)]
    patient: patient::Flags,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (address, ca) = (args.center.as_deref(), args.ca.as_deref());
    let center = address.map(|url| delivery::center(url, ca)).transpose()?;
    // Before the session's clock is read, since the search for a sensor takes a while.
    let source = args.source.open()?;

    let (patient, context) = args.patient.into_parts(source.patient);
    let mut config = Config::new(&args.db, Timestamp::now());
    config.time_zone = TimeZone::system();
    config.settings = args.analysis.settings();
    config.center = center;
    config.patient = patient;
    config.position = args.location.map(|coordinates| Position {
        coordinates,
        accuracy_m: None,
        fixed_at: None,
    });
    config.quota.max_bytes = args.quota.map(|megabytes| (megabytes * 1e6) as u64);
    config.quota.upload_first = args.upload;
    let session = Session {
        config,
        context,
        sensor: source.sensor,
        status_every_s: STATUS_EVERY_S,
        send_for: args.timeout,
        warning: (address.is_some() && delivery::token().is_none()).then_some(NO_TOKEN),
    };
    let played = session.run(match source.duration_s {
        Some(duration_s) => console::progress(duration_s as u64, "Starting"),
        None => console::spinner("Connecting"),
    })?;

    let outbox = &played.summary.outbox;
    if address.is_none() && !outbox.left.is_empty() {
        let command = delivery::flush_command(&args.db, None, None);
        console::say(format_args!(
            "No center was given. To send what is queued, run {command}."
        ));
    }
    // These are independent, and each deserves its line.
    let read_error = (source.read_errors).and_then(|errors| errors.try_recv().ok());
    let failures = [
        read_error.map(anyhow::Error::from),
        played.check_whole().err(),
        address.and_then(|address| delivery::check(outbox, &args.db, address, ca).err()),
    ];
    let failed = failures.into_iter().flatten().map(console::error).count();
    Ok(ExitCode::from(u8::from(failed > 0)))
}
