//! `sinode monitor`: the phone's job, on a recording played through a simulated sensor.

use std::{
    iter,
    path::PathBuf,
    process::ExitCode,
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::{Timestamp, civil::Date, tz::TimeZone};
use sinode_ecg::{Coordinates, Patient, Position, Sex};
use sinode_formats::{FileError, LeadReader};
use sinode_monitor::{Config, Speed};
use sinode_sensors::SimulatedH10;

use crate::{console, delivery, options, replay::Replay, words::clock};

/// A fixed seed makes every replay of a file give the same packets.
const SENSOR_SEED: u64 = 1;
const STATUS_EVERY_S: f64 = 60.0;
/// Monitoring goes on without a token, but the first alarm is too late to learn of that.
const NO_TOKEN: &str =
    "SINODE_TOKEN is not set, so the center may refuse every alarm; set it to this device's token";

/// Do the phone's job: analyse a sensor's signal, store it, and send alarms to a center
#[derive(clap::Args)]
#[command(after_help = "\
Each run is a new session in the database. Ctrl-C ends it early, with nothing lost.
The device's token comes from SINODE_TOKEN.

Examples:
  sinode monitor --replay test-data/vt-vf.hea --db patient.db
  sinode monitor --replay mitdb/207.hea --speed max --db patient.db \\
      --center http://127.0.0.1:8080 --location 43.3183,-1.9812")]
pub struct Args {
    /// The recording to play through a simulated Polar H10
    #[arg(long, value_name = "FILE")]
    replay: PathBuf,
    /// A multiple of real time, or max; the findings are the same at any speed
    #[arg(long, value_name = "N|max", default_value = "1")]
    speed: Speed,
    /// The monitor's database, which is created if need be
    #[arg(long, value_name = "PATH")]
    db: PathBuf,
    /// The control center: an https address, or http on this machine. Without it, alarms wait for
    /// `sinode flush`
    #[arg(long, value_name = "URL", value_parser = delivery::address)]
    center: Option<String>,
    /// The position that alarms carry, in degrees
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    location: Option<Coordinates>,
    /// How long to keep trying, at the end, to send what is queued
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = options::seconds)]
    timeout: Duration,
    #[command(flatten)]
    input: options::Input,
    #[command(flatten)]
    analysis: options::Analysis,
    #[command(flatten)]
    patient: PatientFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Patient (sent with each alarm)")]
struct PatientFlags {
    /// The identifier that the clinic uses
    #[arg(long, value_name = "ID")]
    patient_id: Option<String>,
    /// The full name
    #[arg(long, value_name = "NAME")]
    patient_name: Option<String>,
    /// The sex
    #[arg(long, value_parser = sex())]
    sex: Option<Sex>,
    /// The date of birth
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    birth_date: Option<Date>,
    /// The home address
    #[arg(long, value_name = "TEXT")]
    address: Option<String>,
    /// The number on which the center can call
    #[arg(long, value_name = "NUMBER")]
    phone: Option<String>,
}

fn sex() -> impl TypedValueParser<Value = Sex> {
    PossibleValuesParser::new(["female", "male", "other"]).map(|word| match word.as_str() {
        "female" => Sex::Female,
        "male" => Sex::Male,
        _ => Sex::Other,
    })
}

fn date(text: &str) -> Result<Date, &'static str> {
    let date = text.parse();
    date.map_err(|_| "give a date that exists, as YYYY-MM-DD")
}

pub fn run(args: Args) -> Result<ExitCode> {
    let file = args.replay.display();
    let reader = args.input.read_lead(&args.input.open(&args.replay)?)?;
    let (rate_hz, duration_s) = (reader.lead().rate_hz, reader.duration_s());
    let (microvolts, read_errors) = stream(reader, file.to_string());
    let sensor = SimulatedH10::new(microvolts, rate_hz, SENSOR_SEED).map_err(|error| {
        anyhow!("{file}: {error}; resample the recording, or choose another lead with --lead")
    })?;

    let mut config = Config::new(&args.db, Timestamp::now());
    config.time_zone = TimeZone::system();
    config.settings = args.analysis.settings();
    config.center = args.center.as_deref().map(delivery::center).transpose()?;
    config.position = args.location.map(|coordinates| Position {
        coordinates,
        accuracy_m: None,
        fixed_at: None,
    });
    config.patient = Patient {
        id: args.patient.patient_id,
        name: args.patient.patient_name,
        sex: args.patient.sex,
        birth_date: args.patient.birth_date,
        address: args.patient.address,
        phone: args.patient.phone,
    };
    let replay = Replay {
        config,
        sensor,
        speed: args.speed,
        status_every_s: STATUS_EVERY_S,
        send_for: args.timeout,
        warning: (args.center.is_some() && delivery::token().is_none()).then_some(NO_TOKEN),
    };
    let played = replay.run(console::progress(duration_s as u64, "Starting"))?;

    let outbox = &played.summary.outbox;
    if args.center.is_none() && !outbox.left.is_empty() {
        let command = delivery::flush_command(&args.db, None);
        console::say(format_args!(
            "No center was given. To send what is queued, run {command}."
        ));
    }
    // These are independent, and each deserves its line.
    let failures = [
        read_errors.try_recv().ok().map(anyhow::Error::from),
        played.check_whole().err(),
        (args.center).and_then(|address| delivery::check(outbox, &args.db, &address).err()),
    ];
    let failed = failures.into_iter().flatten().map(console::error).count();
    Ok(ExitCode::from(u8::from(failed > 0)))
}

/// The lead's samples one by one. A fault of the file ends them, and arrives on the channel.
fn stream(
    mut reader: LeadReader,
    file: String,
) -> (impl Iterator<Item = f32> + Send, Receiver<FileError>) {
    let (report, errors) = mpsc::channel();
    let rate_hz = reader.lead().rate_hz;
    let (mut warned, mut missing) = (0, 0_u64);
    let blocks = iter::from_fn(move || {
        let block = reader.next();
        for warning in &reader.warnings()[warned..] {
            console::warn(format_args!("{file}: {warning}"));
        }
        warned = reader.warnings().len();
        // A gap shows only when a packet follows it, so the monitor cannot tell of the last one.
        let missing_s = missing as f64 / rate_hz;
        if block.is_none() && missing_s >= 1.0 {
            console::warn(format_args!(
                "{file}: its last {} holds no signal, so nothing is known of the heart there",
                clock(missing_s)
            ));
        }
        let block = block?.map_err(|error| report.send(error)).ok()?;
        for sample in &block {
            missing = if sample.is_nan() { missing + 1 } else { 0 };
        }
        Some(block)
    });
    (blocks.flatten(), errors)
}
