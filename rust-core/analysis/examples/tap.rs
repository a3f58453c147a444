//! Lets the trainer run the analyser's stages. Standard input is one lead, as little-endian `f32`
//! microvolts.
//!
//! - `tap condition RATE` prints the conditioned signal, likewise.
//! - `tap features RATE MODELS` prints each forest's table: a line of tab-separated names, a line
//!   with the number of values, and the values.

use std::{
    error::Error,
    io::{self, Read, Write},
    path::Path,
};

use sinode_analysis::{Settings, training};

fn bytes(values: &[f32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    let microvolts: Vec<f32> = input
        .as_chunks()
        .0
        .iter()
        .map(|word| f32::from_le_bytes(*word))
        .collect();
    let mut output = io::stdout().lock();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["condition", rate_hz] => {
            output.write_all(&bytes(&training::condition(rate_hz.parse()?, &microvolts)))?
        }
        ["features", rate_hz, models] => {
            let analyser = training::analyser(
                rate_hz.parse()?,
                &Settings::default(),
                training::load(Path::new(models))?,
            )?;
            for table in training::features(analyser, &microvolts) {
                writeln!(output, "{}\n{}", table.names.join("\t"), table.values.len())?;
                output.write_all(&bytes(&table.values))?;
            }
        }
        _ => return Err("usage: tap condition RATE | tap features RATE MODELS".into()),
    }
    Ok(())
}
