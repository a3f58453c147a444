//! `sinode demo`: a simulated patient and sensor, the monitor and a center, with no set-up.

use std::{
    io::{self, IsTerminal},
    net::Ipv4Addr,
    process::ExitCode,
    time::Duration,
};

use anyhow::{Result, anyhow, bail};
use indicatif::ProgressBar;
use jiff::{Timestamp, tz::TimeZone};
use sinode_center::Role;
use sinode_ecg::{Context, Coordinates, Position};
use sinode_monitor::{Config, Speed};
use sinode_sensors::{Heart, Segment, SimulatedH10, SyntheticPatient};

use crate::{
    console::say,
    interrupt,
    session::{Sensor, Session},
    words::{DISCLAIMER, clock},
};

const RATE_HZ: f64 = 250.0;
const OPERATOR: &str = "demo";
const SEED: u64 = 1;
const STATUS_EVERY_S: f64 = 4.0;
const SEND_FOR: Duration = Duration::from_secs(10);

/// Watch a simulated patient's alarms reach a control center; needs no files or set-up
#[derive(clap::Args)]
#[command(after_help = "\
It takes about 40 seconds. On a terminal it then serves the center's page until Ctrl-C.
It talks only to this machine, and leaves nothing behind.

Examples:
  sinode demo
  sinode demo --speed 4")]
pub struct Args {
    /// A multiple of real time, or max
    #[arg(long, value_name = "N|max", default_value = "1")]
    speed: Speed,
}

fn patient() -> Result<SyntheticPatient> {
    let script = [
        Segment::seconds(Heart::Sinus { bpm: 72.0 }, 14.0),
        Segment::seconds(Heart::VentricularTachycardia { bpm: 170.0 }, 12.0),
        Segment::seconds(Heart::VentricularFibrillation, 14.0),
    ];
    Ok(SyntheticPatient::new(&script, RATE_HZ, SEED)?)
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let folder = tempfile::Builder::new().prefix("sinode-demo-").tempdir();
    let folder = folder.map_err(|error| {
        let cause = error.kind();
        anyhow!("cannot make a temporary folder: {cause}; set TMPDIR to one that is writable")
    })?;
    let center = sinode_center::Center::open(folder.path().join("center.db"))?;
    let token = sinode_center::random_token()?;
    center.register_device("Demo patient", &token)?;
    let server = center.serve((Ipv4Addr::LOCALHOST, 0).into())?;
    let url = server.url();
    center.invite(OPERATOR, Role::Administrator)?;
    let entrance = format!("{url}{}", center.sign_in_link(OPERATOR)?);

    let mut config = Config::new(folder.path().join("monitor.db"), Timestamp::now());
    config.time_zone = TimeZone::system();
    config.patient.name = Some("Demo patient".into());
    config.center = Some(sinode_monitor::Center::new(&url, Some(&token))?);
    config.position = Some(Position {
        coordinates: Coordinates::new(43.3183, -1.9812)?,
        accuracy_m: Some(10.0),
        fixed_at: Some(config.started_at),
    });
    let patient = patient()?;
    let [vt, vf] = [1, 2].map(|segment| clock(patient.spans()[segment].start_s));
    say(format_args!(
        "{DISCLAIMER}\n\n\
        A simulated patient wears a simulated chest sensor. The heart starts in sinus rhythm, goes\n\
        into ventricular tachycardia (VT) at {vt}, and into fibrillation (VF) at {vf}.\n\
        Watch the alarms arrive at the control center: {entrance}\n"
    ));
    let session = Session {
        config,
        context: Context::default(),
        sensor: Sensor::Simulated(
            Box::new(SimulatedH10::new(patient, RATE_HZ, SEED)?),
            args.speed,
        ),
        status_every_s: STATUS_EVERY_S,
        send_for: SEND_FOR,
        warning: None,
    };
    let played = session.run(ProgressBar::hidden())?;
    played.check_whole()?;
    if !played.summary.outbox.left.is_empty() {
        bail!("{}", played.summary.outbox);
    }
    if io::stdout().is_terminal() && !interrupt::is_requested() {
        let path = center.sign_in_link(OPERATOR)?;
        say(format_args!(
            "\nEach alarm's strip and position are at {url}{path} until you press Ctrl-C."
        ));
        interrupt::wait();
    } else {
        say(format_args!("\nThe page at {url} closes with the demo."));
    }
    server.shutdown();
    Ok(ExitCode::SUCCESS)
}
