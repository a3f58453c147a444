//! Prints all that is read from a recording: `describe FILE [RATE_HZ [UNIT]]`.

use std::{
    env,
    error::Error,
    hash::{DefaultHasher, Hasher},
    process::ExitCode,
};

use sinode_formats::{Hints, Recording, Unit};

fn main() -> ExitCode {
    if let Err(error) = describe() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn describe() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let path = arguments.next().ok_or("describe FILE [RATE_HZ [UNIT]]")?;
    let mut hints = Hints::default();
    hints.rate_hz = arguments.next().map(|rate| rate.parse()).transpose()?;
    hints.unit = arguments.next().map(|unit| unit.parse()).transpose()?;
    let recording = Recording::open_with(path, hints)?;
    for warning in recording.warnings() {
        eprintln!("warning: {warning}");
    }
    println!("{:?}", recording.details);
    for (index, lead) in recording.leads().iter().enumerate() {
        println!("{lead:?}");
        if lead.unit.parse::<Unit>().is_ok() || hints.unit.is_some() {
            let mut reader = recording.read_lead(Some(&index.to_string()))?;
            let samples = reader.read_to_end()?;
            let mut hash = DefaultHasher::new();
            samples.iter().for_each(|s| hash.write_u32(s.to_bits()));
            let missing = samples.iter().filter(|sample| sample.is_nan()).count();
            let first = &samples[..samples.len().min(5)];
            println!(
                "  {first:?}... uV, {missing} missing, hash {:x}",
                hash.finish()
            );
        }
    }
    for tier in &recording.tiers {
        let marks = tier.marks().collect::<Result<Vec<_>, _>>()?;
        println!(
            "{:?} by {:?}: {} marks",
            tier.name,
            tier.author,
            marks.len()
        );
        marks.iter().take(5).for_each(|mark| println!("  {mark:?}"));
    }
    Ok(())
}
