//! A benchmark: two weeks through a simulated Polar H10 and the whole monitor, with a center on
//! loopback. It prints resident memory and the database's growth for each day, and fails if either
//! is over its budget. It needs Linux, whose `/proc` gives the memory.
//!
//! `cargo run --release -p sinode-monitor --example fortnight [DAYS]`

use std::{
    env,
    error::Error,
    fs::{self, File},
    io::{self, BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    path::{Path, PathBuf},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use sinode_monitor::{Center, Config, Ending, Event, Interrupt, Monitor, Speed, simulate};
use sinode_sensors::{Heart, Segment, SimulatedH10, SyntheticPatient};

const RATE_HZ: f64 = 130.0;
const SAMPLES_A_DAY: usize = 130 * 86_400;
const MOST_MIB: f64 = 32.0;
/// Memory is flat if it grows by no more than this after the second day.
const MOST_GROWTH_MIB: f64 = 1.0;
const MOST_MB_A_DAY: f64 = 15.0;

type Signal = Box<dyn Iterator<Item = f32> + Send>;

fn main() -> Result<(), Box<dyn Error>> {
    let days: usize = env::args().nth(1).map_or(Ok(14), |days| days.parse())?;
    let folder = tempfile::tempdir()?;
    let database = folder.path().join("sinode.db");
    let mut config = Config::new(&database, "2026-07-01T09:00:00Z".parse()?);
    config.center = Some(start_center()?);
    let monitor = Monitor::start(config, |event| {
        if let Event::Fault(fault) = event {
            eprintln!("fault: {fault}");
        }
    })?;

    let signal = signal(days)?.take(days * SAMPLES_A_DAY);
    println!("day  resident MiB  database MB  growth MB  seconds");
    let (measured, memories) = mpsc::channel();
    let (path, began, mut before_mb) = (database.clone(), Instant::now(), 0.0);
    let signal = (1..).zip(signal).map(move |(count, sample): (usize, f32)| {
        if count.is_multiple_of(SAMPLES_A_DAY) {
            let (day, mib, mb) = (count / SAMPLES_A_DAY, memory_mib("VmRSS"), size_mb(&path));
            let (growth_mb, seconds) = (mb - before_mb, began.elapsed().as_secs());
            println!("{day:3}  {mib:12.1}  {mb:11.1}  {growth_mb:9.2}  {seconds:7}");
            before_mb = mb;
            let _ = measured.send(mib);
        }
        sample
    });
    let mut strap = SimulatedH10::new(signal, RATE_HZ, 1)?;
    let ending = simulate(&monitor, &mut strap, Speed::MAX, &Interrupt::new());
    let summary = monitor.stop(Duration::from_secs(10))?;

    let memories: Vec<f64> = memories.try_iter().skip(1).collect();
    let growth_mib = memories.last().zip(memories.first());
    let growth_mib = growth_mib.map_or(0.0, |(last, first)| last - first);
    let peak_mib = memory_mib("VmHWM");
    let mb_a_day = size_mb(&database) * 86_400.0 / summary.duration_s;
    println!(
        "peak {peak_mib:.1} MiB, {growth_mib:+.1} MiB after day 2, {mb_a_day:.2} MB a day, \
         {} alarms, {} messages unsent",
        summary.alarms,
        summary.outbox.left.len(),
    );
    if ending != Ending::Finished || summary.fault.is_some() {
        return Err("the session is incomplete".into());
    }
    let is_within =
        peak_mib < MOST_MIB && growth_mib <= MOST_GROWTH_MIB && mb_a_day <= MOST_MB_A_DAY;
    is_within.then_some(()).ok_or("over budget".into())
}

fn signal(days: usize) -> Result<Signal, Box<dyn Error>> {
    if let Some(path) = sinode_testkit::data("formats/ble/polar-h10-two-hours.hex") {
        println!("signal: a real Polar H10's, looped");
        return Ok(looped(path));
    }
    println!("signal: the synthetic patient's");
    let sinus = Segment::seconds(Heart::Sinus { bpm: 72.0 }, 86_400.0);
    let patient = SyntheticPatient::new(&vec![sinus; days], RATE_HZ, 1)?;
    Ok(Box::new(patient))
}

/// Each line is a packet in hexadecimal: ten bytes of header, then samples of three. The file is read
/// anew each time round, so that it takes none of the memory that is measured.
fn looped(path: PathBuf) -> Signal {
    let files = std::iter::from_fn(move || File::open(&path).ok());
    let packets = files.flat_map(|file| BufReader::new(file).lines().map_while(Result::ok));
    Box::new(packets.flat_map(|packet| {
        (20..packet.len()).step_by(6).filter_map(move |at| {
            let big_endian = i32::from_str_radix(packet.get(at..at + 6)?, 16).ok()?;
            Some((big_endian.swap_bytes() >> 8) as f32)
        })
    }))
}

/// Not a number where it cannot be read, which is within no budget.
fn memory_mib(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with(field));
    let kib = line.and_then(|line| line.split_whitespace().nth(1)?.parse().ok());
    kib.unwrap_or(f64::NAN) / 1024.0
}

fn size_mb(path: &Path) -> f64 {
    fs::metadata(path).map_or(f64::NAN, |file| file.len() as f64 / 1e6)
}

/// A center that acknowledges everything and keeps nothing.
fn start_center() -> Result<Center, Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let center = Center::new(&format!("http://{}", listener.local_addr()?), None)?;
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            thread::spawn(move || acknowledge(&stream));
        }
    });
    Ok(center)
}

fn acknowledge(mut stream: &TcpStream) -> io::Result<()> {
    let mut requests = BufReader::new(stream);
    let (mut id, mut length, mut line) = (String::new(), 0, String::new());
    while requests.read_line(&mut line)? > 0 {
        match line.trim_end().split_once(": ") {
            Some(("idempotency-key", value)) => id = value.into(),
            Some(("content-length", value)) => length = value.parse().unwrap_or(0),
            None if line == "\r\n" => {
                io::copy(&mut requests.by_ref().take(length), &mut io::sink())?;
                let body = serde_json::json!({"id": id}).to_string();
                let head = format!("HTTP/1.1 201 Created\r\ncontent-length: {}", body.len());
                stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
            }
            _ => {}
        }
        line.clear();
    }
    Ok(())
}
