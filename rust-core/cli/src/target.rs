//! The file that `convert` and `export` write: its flags, and the writing with progress and warnings.

use std::{ops::ControlFlow, path::PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sinode_formats::{Format, Recording, SampleEncoding, WriteOptions, Written};

use crate::{WrongCall, console, interrupt, words};

const STEPS: u64 = 1000;

#[derive(clap::Args)]
#[group(skip)]
pub struct Flags {
    /// The file to write; for WFDB its header, NAME.hea
    #[arg(value_name = "OUT")]
    pub out: PathBuf,
    /// The format [default: by OUT's extension: .hea, .edf, .bdf, .csv, or .json for FHIR]
    #[arg(long, value_name = "FORMAT", value_parser = format(), ignore_case = true)]
    to: Option<Format>,
    /// How ecgAware and ecgML hold the samples; link puts them in files beside OUT [default: text]
    #[arg(long, value_name = "ENCODING", value_parser = encoding())]
    samples: Option<SampleEncoding>,
    /// Fill the gaps in EDF and BDF, for programs that refuse a discontinuous file
    #[arg(long)]
    pad_gaps: bool,
}

fn format() -> impl TypedValueParser<Value = Format> {
    let codes = Format::ALL.iter().map(|format| format.code());
    PossibleValuesParser::new(codes).try_map(|code| code.parse())
}

fn encoding() -> impl TypedValueParser<Value = SampleEncoding> {
    PossibleValuesParser::new(["text", "base64", "hex", "link"]).map(|word| match word.as_str() {
        "base64" => SampleEncoding::Base64,
        "hex" => SampleEncoding::Hex,
        "link" => SampleEncoding::Link,
        _ => SampleEncoding::Text,
    })
}

/// Flags that agree with each other.
pub struct Target {
    path: PathBuf,
    format: Format,
    pub options: WriteOptions,
}

impl Flags {
    pub fn check(&self) -> Result<Target, WrongCall> {
        let Some(format) = self.to.or_else(|| Format::of_path(&self.out)) else {
            let extension = self.out.extension().unwrap_or_default();
            return Err(WrongCall(if extension.eq_ignore_ascii_case("xml") {
                "four formats end in .xml; add --to ecgaware, ecgml, cardioml or aecg"
            } else {
                "OUT's name gives no format; end it in .hea, .edf, .bdf, .csv or .json, or add --to"
            }));
        };
        if self.samples.is_some() && !matches!(format, Format::EcgAware | Format::EcgMl) {
            return Err(WrongCall("--samples is for ecgaware and ecgml only"));
        }
        if self.pad_gaps && !matches!(format, Format::Edf | Format::Bdf) {
            return Err(WrongCall("--pad-gaps is for edf and bdf only"));
        }
        let mut options = WriteOptions::default();
        (options.samples, options.pad_gaps) = (self.samples.unwrap_or_default(), self.pad_gaps);
        Ok(Target {
            path: self.out.clone(),
            format,
            options,
        })
    }
}

impl Target {
    /// Writes the recording and says so. `doubts` are told with the writer's warnings, each once.
    pub fn write(&self, recording: &Recording, doubts: &[String]) -> Result<()> {
        let bar = console::progress(STEPS, format_args!("Writing {}", self.format));
        let written = recording.write_with(&self.path, self.format, self.options, |share| {
            bar.set_position((share * STEPS as f64) as u64);
            match interrupt::is_requested() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        drop(bar);
        let Written {
            files, warnings, ..
        } = written?;
        let name = recording.path().display();
        for warning in words::distinct(doubts.iter().chain(&warnings)) {
            console::warn(format_args!("{name}: {warning}"));
        }
        let files: Vec<_> = files.iter().map(|f| f.display().to_string()).collect();
        console::say(console::one_line(format_args!(
            "{name} as {} ({}, {} long): {}",
            self.format,
            words::count(recording.leads().len(), "signal"),
            words::clock(recording.duration_s()),
            files.join(", ")
        )));
        Ok(())
    }
}
