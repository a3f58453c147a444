//! The flags that choose a monitor's sensor: a real one, or a recording through a simulated one.

use std::{
    iter,
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use anyhow::{Result, anyhow, bail};
use clap::{ArgGroup, builder::NonEmptyStringValueParser};
use sinode_ecg::Patient;
use sinode_formats::{FileError, LeadReader};
use sinode_monitor::Speed;
use sinode_sensors::Scenario;

use crate::{
    console, options,
    radio::Link,
    session::Sensor,
    words::{self, clock},
};

/// A fixed seed makes every replay of a file give the same packets.
const SENSOR_SEED: u64 = 1;

#[derive(clap::Args)]
#[group(skip)]
#[command(group = ArgGroup::new("source").args(["sensor", "replay"]).required(true))]
pub struct Flags {
    /// The Bluetooth sensor: its whole name as `sinode scan` lists it, its id or its address
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    #[arg(conflicts_with_all = ["speed", "scenario", "lead", "rate", "unit"])]
    sensor: Option<String>,
    /// How long to look for the sensor at the start; once found, it is never given up
    #[arg(long, value_name = "SECONDS", default_value = "15", value_parser = options::seconds)]
    #[arg(conflicts_with = "replay")]
    search: Duration,
    /// The recording, in any format that `analyze` reads, to play through a simulated sensor
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// A multiple of real time, or max; the findings are the same at any speed
    #[arg(long, value_name = "N|max", default_value = "1")]
    speed: Speed,
    /// A TOML file that gives the simulated sensor's make and faults [default: a sound Polar H10]
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    input: options::Input,
}

/// A sensor that is ready, and what is known of its recording.
pub struct Source {
    pub sensor: Sensor,
    pub patient: Patient,
    pub duration_s: Option<f64>,
    pub read_errors: Option<Receiver<FileError>>,
}

impl Flags {
    pub fn open(self) -> Result<Source> {
        match (&self.replay, &self.sensor) {
            (Some(path), _) => self.simulate(path),
            (None, Some(name)) => Ok(Source {
                sensor: Sensor::Real(Link::find(name.clone(), self.search)?),
                patient: Patient::default(),
                duration_s: None,
                read_errors: None,
            }),
            (None, None) => bail!("give --sensor or --replay"),
        }
    }

    fn simulate(&self, path: &Path) -> Result<Source> {
        let scenario = self.scenario.as_deref().map(scenario).transpose()?;
        let file = path.display();
        let recording = self.input.open(path)?;
        let reader = self.input.read_lead(&recording)?;
        let (rate_hz, duration_s) = (reader.lead().rate_hz, reader.duration_s());
        let (microvolts, read_errors) = stream(reader, file.to_string());
        let sensor = scenario
            .unwrap_or_default()
            .build(microvolts, rate_hz, SENSOR_SEED);
        let sensor = sensor.map_err(|error| {
            anyhow!("{file}: {error}; choose another lead with --lead, or record at such a rate")
        })?;
        Ok(Source {
            sensor: Sensor::Simulated(sensor, self.speed),
            patient: recording.details.patient,
            duration_s: Some(duration_s),
            read_errors: Some(read_errors),
        })
    }
}

fn scenario(path: &Path) -> Result<Scenario> {
    let scenario = Scenario::from_bytes(&options::read_small(path, "--scenario")?);
    scenario.map_err(|error| anyhow!("--scenario {}: {error}", path.display()))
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
        let warnings = words::distinct(reader.warnings());
        for warning in &warnings[warned..] {
            console::warn(format_args!("{file}: {warning}"));
        }
        warned = warnings.len();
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
