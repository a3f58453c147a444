//! Writes a waveform, with one block for each unbroken run, so that a gap needs no value that
//! could be drawn.

use std::{
    fmt::Write as _,
    io::{self, Write},
    ops::Range,
};

use base64::{Engine, engine::general_purpose::STANDARD};
use sinode_ecg::Strip;

use super::Dialect;
use crate::{
    SampleEncoding,
    files::quote,
    output::{Failure, Output},
    track::Track,
    xml::{Element, Writer},
};

/// Samples in one `Data`, which keeps it under the 10 MB that libxml2 takes.
const BLOCK_SAMPLES: u64 = 400_000;

/// How one lead's samples are put.
struct Coding {
    dialect: Dialect,
    encoding: SampleEncoding,
    /// A whole number stands for this much of the samples' unit.
    step: f64,
    /// Whether microvolts are written as millivolts, as ecgML has them.
    in_millivolts: bool,
    /// Bytes a binary sample.
    width: usize,
}

/// Writes a message's strip, in whole microvolts.
pub(crate) fn strip(xml: &mut Writer<impl Write>, strip: &Strip) -> io::Result<()> {
    let coding = Coding {
        dialect: Dialect::Aware,
        encoding: SampleEncoding::Text,
        step: 1.0,
        in_millivolts: false,
        width: 8,
    };
    let count = strip.microvolts.len() as u64;
    coding.open(xml, strip.start_s, strip.rate_hz, count, "uV")?;
    let mut from = 0;
    for run in strip.microvolts.split(|sample| !sample.is_finite()) {
        for samples in run.chunks(BLOCK_SAMPLES as usize) {
            coding.block(xml, from, samples)?;
            from += samples.len() as u64;
        }
        from += 1;
    }
    xml.close()?;
    xml.close()
}

/// Writes a lead of a recording, in the encoding that `output` asks for.
pub(crate) fn track(
    xml: &mut Writer<impl Write>,
    dialect: Dialect,
    track: &Track,
    output: &mut Output,
) -> Result<(), Failure> {
    // The lowest value of each width is kept for a missing sample.
    let largest = track.least.abs().max(track.most.abs()) / track.step + 1.0;
    let fits = |&width: &usize| largest < 2_f64.powi((8 * width as i32 - 1).min(50));
    let Some(width) = [2, 4, 8].into_iter().find(fits) else {
        let name = quote(&track.lead.name);
        return Err(output.refuse(format!(
            "lead {name} has values that no signal has; check its gain and unit"
        )));
    };
    let coding = Coding {
        dialect,
        encoding: output.options.samples,
        step: track.step,
        in_millivolts: dialect == Dialect::Ml && track.is_voltage(),
        width,
    };
    let (rate_hz, count) = (track.lead.rate_hz, track.lead.sample_count);
    let unit = if coding.in_millivolts {
        "mV"
    } else {
        track.unit
    };
    coding.open(xml, 0.0, rate_hz, count, unit)?;
    if coding.encoding == SampleEncoding::Link {
        xml.add(&coding.link(track, output)?)?;
    } else {
        let mut reader = track.reader()?;
        for numbers in track.runs.iter().cloned().flat_map(blocks) {
            coding.block(xml, numbers.start, reader.read(numbers.clone())?)?;
        }
    }
    xml.close()?;
    Ok(xml.close()?)
}

fn blocks(numbers: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let starts = numbers.clone().step_by(BLOCK_SAMPLES as usize);
    starts.map(move |start| start..numbers.end.min(start + BLOCK_SAMPLES))
}

impl Coding {
    /// Leaves the waveform and its `YValues` open.
    fn open(
        &self,
        xml: &mut Writer<impl Write>,
        start_s: f64,
        rate_hz: f64,
        count: u64,
        unit: &str,
    ) -> io::Result<()> {
        // The duration has to give the count back.
        let decimals = if rate_hz < 900.0 { 3 } else { 6 };
        let x_values = Element::new("XValues")
            .with(self.dialect.time("Xoffset", start_s, 3))
            .with((self.dialect).time("Duration", count as f64 / rate_hz, decimals))
            .with([Element::leaf("SampleRate", rate_hz).set("unit", "Hz")]);
        xml.open(&Element::new(self.dialect.pick("Waveform", "Waveforms")).with([x_values]))?;
        xml.open(&Element::new("YValues").set("unit", unit))
    }

    fn block(&self, xml: &mut Writer<impl Write>, from: u64, samples: &[f32]) -> io::Result<()> {
        let binary = |encoding| {
            let element = Element::new("BinaryData").set("encoding", encoding);
            element.set("bits", 8 * self.width)
        };
        let (element, data) = match (self.encoding, self.dialect) {
            (SampleEncoding::Base64, _) => (binary("Base64"), STANDARD.encode(self.bytes(samples))),
            (SampleEncoding::Hex, _) => (
                binary("Hexadecimal"),
                hex::encode_upper(self.bytes(samples)),
            ),
            (_, Dialect::Aware) => (Element::new("IntValue"), self.integers(samples)),
            (_, Dialect::Ml) => (Element::new("RealValue"), self.reals(samples)),
        };
        let sample = |name, number: u64| {
            let unit = self.dialect.pick(Some("sample"), None);
            Element::leaf(name, number).set_some("unit", unit)
        };
        let scale = (!element.is("RealValue")).then(|| Element::leaf("Scale", self.scale()));
        let (before, after) = match self.dialect {
            Dialect::Aware => (None, scale),
            Dialect::Ml => (scale, None),
        };
        let limits = [
            sample("From", from),
            sample("To", from + samples.len() as u64 - 1),
        ];
        xml.open(&element.with(limits).with(before))?;
        writeln!(xml.raw(), "<Data>{data}</Data>")?;
        after.iter().try_for_each(|scale| xml.add(scale))?;
        xml.close()
    }

    /// Writes the whole lead to a file beside the document.
    fn link(&self, track: &Track, output: &mut Output) -> Result<Element, Failure> {
        let document = output.path.file_name().unwrap_or_default();
        let is_barred = |c: char| c.is_control() || matches!(c, ':' | '\\');
        let stem = document.to_string_lossy().trim().replace(is_barred, "_");
        let name = format!("{stem}.{}.bin", track.index + 1);
        let mut file = output.create(&output.path.with_file_name(&name))?;
        let mut reader = track.reader()?;
        for numbers in blocks(0..track.lead.sample_count) {
            file.write_all(&self.bytes(reader.read(numbers)?))?;
        }
        file.flush()?;
        Ok(Element::leaf("FileLink", name)
            .set("bits", 8 * self.width)
            .set("scale", self.scale()))
    }

    fn scale(&self) -> f64 {
        self.step / if self.in_millivolts { 1e3 } else { 1.0 }
    }

    fn steps(&self, sample: f32) -> i64 {
        (f64::from(sample) / self.step).round() as i64
    }

    fn bytes(&self, samples: &[f32]) -> Vec<u8> {
        let missing = i64::MIN >> (64 - 8 * self.width);
        let mut bytes = Vec::with_capacity(samples.len() * self.width);
        for &sample in samples {
            let value = if sample.is_nan() {
                missing
            } else {
                self.steps(sample)
            };
            bytes.extend_from_slice(&value.to_le_bytes()[..self.width]);
        }
        bytes
    }

    fn integers(&self, samples: &[f32]) -> String {
        let mut digits = itoa::Buffer::new();
        spaced(samples, |text, sample| {
            text.push_str(digits.format(self.steps(sample)));
        })
    }

    /// Millivolts to a microvolt, or to a tenth of one where the steps are no whole microvolts.
    fn reals(&self, samples: &[f32]) -> String {
        if !self.in_millivolts {
            // Writing to a string cannot fail.
            return spaced(samples, |text, sample| _ = write!(text, "{sample:?}"));
        }
        let per_millivolt: u64 = if self.step.fract() == 0.0 {
            1000
        } else {
            10_000
        };
        let per_microvolt = per_millivolt as f64 / 1e3;
        let mut digits = itoa::Buffer::new();
        spaced(samples, |text, sample| {
            let value = (f64::from(sample) * per_microvolt).round() as i64;
            let size = value.unsigned_abs();
            text.push_str(if value < 0 { "-" } else { "" });
            text.push_str(digits.format(size / per_millivolt));
            // The added leading 1 keeps the fraction's leading zeros.
            let fraction = digits.format(per_millivolt + size % per_millivolt);
            let fraction = fraction[1..].trim_end_matches('0');
            text.push_str(if fraction.is_empty() { "" } else { "." });
            text.push_str(fraction);
        })
    }
}

fn spaced(samples: &[f32], mut add: impl FnMut(&mut String, f32)) -> String {
    let mut text = String::with_capacity(6 * samples.len());
    for &sample in samples {
        add(&mut text, sample);
        text.push(' ');
    }
    text.pop();
    text
}
