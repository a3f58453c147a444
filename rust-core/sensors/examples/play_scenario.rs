//! Plays a scenario file over ten minutes of signal, and prints what the sensor's link goes through.
//!
//! `cargo run -p sinode-sensors --example play_scenario -- FILE`

use std::{error::Error, fs::File, io::Read, process::ExitCode};

use sinode_sensors::{Scenario, Sensor, SensorOutput};

fn play() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a scenario file")?;
    let mut bytes = Vec::new();
    File::open(path)?
        .take(Scenario::MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    let mut strap =
        Scenario::from_bytes(&bytes)?.build(std::iter::repeat_n(0.0, 60_000), 100.0, 1)?;
    let mut sensor = Sensor::new();
    let mut outputs = sensor.start(strap.now());
    while !strap.is_finished() {
        let now_s = strap.now().as_secs_f64();
        for output in outputs {
            match output {
                SensorOutput::Request(request) => strap.request(request),
                SensorOutput::Samples(samples) if samples.gap_s > 0.0 => {
                    println!("{now_s:7.2} s  a gap of {:.2} s", samples.gap_s);
                }
                SensorOutput::Status(status) => println!("{now_s:7.2} s  {status:?}"),
                SensorOutput::Fault(fault) => println!("{now_s:7.2} s  {fault}"),
                SensorOutput::Battery { percent } => println!("{now_s:7.2} s  battery {percent} %"),
                _ => {}
            }
        }
        let Some(deadline) = sensor.deadline() else {
            break;
        };
        outputs = match strap.next_event_until(deadline) {
            Some((now, event)) => sensor.handle(now, event),
            None => sensor.tick(strap.now()),
        };
    }
    Ok(())
}

fn main() -> ExitCode {
    match play() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
