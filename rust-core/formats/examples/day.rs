//! Benchmark: writes 24 hours of a strap in every format and reads them back, and prints each
//! file's size and the times as a table: `day RECORDING [FOLDER]`.
//!
//! The recording's first ECG lead is repeated to fill the day, and is given a beat every 0.8 s.

use std::{
    env,
    error::Error,
    fs::{self, File},
    io,
    ops::ControlFlow,
    path::{Path, PathBuf},
    time::Instant,
};

use flate2::{Compression, write::GzEncoder};
use sinode_ecg::BeatType;
use sinode_formats::{Format, Lead, Mark, MarkKind, Recording, SampleEncoding, Tier, WriteOptions};

const RATE_HZ: f64 = 130.0;
const DAY_S: f64 = 86_400.0;
const RR_S: f64 = 0.8;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let mut arguments = env::args().skip(1);
    let day = day(&arguments.next().ok_or("day RECORDING [FOLDER]")?)?;
    let scratch = tempfile::tempdir()?;
    let folder = arguments
        .next()
        .map_or(scratch.path().into(), PathBuf::from);
    println!("| Format | MB | Gzipped MB | Write, s | Read, s |\n|---|--:|--:|--:|--:|");
    for &format in Format::ALL {
        measure(&day, &folder, format, SampleEncoding::Text)?;
        if matches!(format, Format::EcgAware | Format::EcgMl) {
            measure(&day, &folder, format, SampleEncoding::Base64)?;
        }
    }
    Ok(())
}

fn day(path: &str) -> Result<Recording> {
    let samples = Recording::open(path)?.read_lead(None)?.read_to_end()?;
    let present = samples.into_iter().filter(|sample| !sample.is_nan());
    let samples = present.cycle().take((DAY_S * RATE_HZ) as usize).collect();
    let mut day = Recording::new("day");
    day.add_lead(Lead::new("ECG", "uV", RATE_HZ, 0), samples)?;
    let beats = (0..(DAY_S / RR_S) as u32).map(|index| f64::from(index) * RR_S);
    let beats = beats.map(|time_s| Mark::new(MarkKind::Beat(BeatType::Normal), time_s));
    day.tiers.push(Tier::new(beats.collect()));
    Ok(day)
}

fn measure(day: &Recording, folder: &Path, format: Format, samples: SampleEncoding) -> Result<()> {
    let mut options = WriteOptions::default();
    options.samples = samples;
    let variant = if samples == SampleEncoding::Base64 {
        "Base64"
    } else {
        ""
    };
    let path = folder.join(format!("{}{variant}.{}", format.code(), format.extension()));

    let began = Instant::now();
    let files = day
        .write_with(&path, format, options, |_| ControlFlow::Continue(()))?
        .files;
    let write_s = began.elapsed().as_secs_f64();

    let began = Instant::now();
    let back = Recording::open(&path)?;
    back.read_lead(None)?
        .try_for_each(|block| block.map(drop))?;
    back.tiers
        .iter()
        .flat_map(Tier::marks)
        .try_for_each(|mark| mark.map(drop))?;
    let read_s = began.elapsed().as_secs_f64();

    let (mut plain_mb, mut gzipped_mb) = (0.0, 0.0);
    for file in files {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        io::copy(&mut File::open(&file)?, &mut encoder)?;
        plain_mb += fs::metadata(&file)?.len() as f64 / 1e6;
        gzipped_mb += encoder.finish()?.len() as f64 / 1e6;
    }
    println!(
        "| {format} {variant} | {plain_mb:.0} | {gzipped_mb:.0} | {write_s:.1} | {read_s:.1} |"
    );
    Ok(())
}
