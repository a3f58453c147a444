//! The process that is killed: a real monitor, which prints what its listener hears.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process, thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags};
use sinode_monitor::{Center, Config, Event, Interrupt, Monitor, Speed, simulate};
use sinode_sensors::{Heart, Segment, SimulatedH10, SyntheticPatient};

pub const TOKEN: &str = "the-fault-tests-own-token";
const RATE_HZ: f64 = 130.0;

#[derive(clap::Args)]
pub struct Options {
    database: PathBuf,
    center: String,
    speed: Speed,
    seed: u64,
}

pub fn run(options: &Options) -> Result<()> {
    let mut config = Config::new(&options.database, Timestamp::now());
    config.center = Some(Center::new(&options.center, Some(TOKEN))?);
    let database = options.database.clone();
    say("starting");
    let monitor = Monitor::start(config, move |event| match event {
        Event::Signal(strip) => say(&format!("signal {}", strip.end_s())),
        Event::Alarm(raised) => {
            say(&format!("alarm {}", raised.id));
            say(&format!(
                "window {}",
                time_until_stored(&database, &raised.id).as_secs_f64()
            ));
        }
        _ => {}
    })?;
    say(&format!("session {}", monitor.session().0));
    let patient = SyntheticPatient::new(&script(options.seed), RATE_HZ, options.seed)?;
    let mut strap = SimulatedH10::new(patient, RATE_HZ, options.seed)?;
    simulate(&monitor, &mut strap, options.speed, &Interrupt::new());
    Ok(())
}

/// One dangerous rhythm after another, for far longer than the process will live.
fn script(seed: u64) -> Vec<Segment> {
    let mut random = fastrand::Rng::with_seed(seed);
    let dangers = [
        Heart::VentricularFibrillation,
        Heart::Asystole,
        Heart::VentricularTachycardia { bpm: 180.0 },
        Heart::VentricularTrigeminy { bpm: 90.0 },
    ];
    let pair = |_| {
        let danger = dangers[random.usize(..dangers.len())];
        [
            Segment::seconds(Heart::Sinus { bpm: 80.0 }, 5.0),
            Segment::seconds(danger, 8.0),
        ]
    };
    (0..200).flat_map(pair).collect()
}

/// Zero if an alarm is in the database when the listener hears of it.
fn time_until_stored(database: &Path, id: &str) -> Duration {
    let heard = Instant::now();
    let is_stored = || {
        let sql = Connection::open_with_flags(database, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        sql.prepare("SELECT 1 FROM alarms WHERE id = ?")?
            .exists([id])
    };
    let mut window = Duration::ZERO;
    while is_stored() == Ok(false) {
        thread::sleep(Duration::from_millis(1));
        window = heard.elapsed();
    }
    window
}

/// A line is one write, so a kill cannot cut it. With no one to read it, the process ends.
fn say(line: &str) {
    if io::stdout()
        .write_all(format!("{line}\n").as_bytes())
        .is_err()
    {
        process::exit(1);
    }
}
