//! Movesense Showcase's JSON: packets of `Timestamp` and `Samples`, one a line or in an array.

use std::{fmt, path::Path};

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;

use super::{
    apps,
    assemble::{STAMPS, Series, Table, Tick, TimeColumn},
    columns::Heading,
    number::Decimal,
};
use crate::{FileError, FileErrorKind, Hints, Recording, decode, limits};

pub(super) fn resembles(start: &str) -> bool {
    let start = start.trim_start().trim_start_matches('[');
    start.trim_start().starts_with('{')
}

pub(super) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let (input, size) = decode::open(path)?;
    if size > limits::DOCUMENT_BYTES {
        return Err(limits::exceeded(path, limits::DOCUMENT_BYTES, "bytes"));
    }
    let mut table = Table::new(path);
    let (decimal, tick) = (Decimal::Point, Tick::Seconds(1e-3));
    table.time = Some(TimeColumn {
        column: 0,
        decimal,
        tick,
    });
    table
        .series
        .push(Series::new(1, Heading::default(), decimal));
    table.convention = Some(apps::movesense());
    table.settle(hints)?;
    let mut failure = None;
    let mut json = Deserializer::from_reader(input);
    while json.end().is_err() {
        let parsed = Packets(&mut table, &mut failure).deserialize(&mut json);
        let Err(error) = parsed else { continue };
        if let Some(failure) = failure {
            return Err(failure);
        } else if !error.is_eof() || table.rows == 0 {
            let (line, column) = (error.line(), error.column());
            let message = format!(
                "line {line}, column {column}: not a Movesense ECG packet; \
                correct it, or export the file again"
            );
            return Err(FileError::malformed(path, message));
        }
        table
            .warnings
            .push("the file is cut off; its whole packets are read".into());
        break;
    }
    if table.rows == 0 {
        let message = "holds no ECG packets; give the file whose name ends in _ecg_stream.json";
        return Err(FileError::new(FileErrorKind::Lead, path, message));
    }
    table.into_recording(hints)
}

/// Takes the packets out of any JSON value, and keeps the spool's failure if it has one.
struct Packets<'a>(&'a mut Table, &'a mut Option<FileError>);

impl Packets<'_> {
    fn push(&mut self, stamp: f64, samples: &[Option<f64>]) -> Result<(), FileError> {
        for (index, sample) in samples.iter().enumerate() {
            self.0
                .spool
                .push(STAMPS, if index == 0 { stamp } else { f64::NAN })?;
            self.0.spool.push(STAMPS + 1, sample.unwrap_or(f64::NAN))?;
            self.0.rows += 1;
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Packets<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Packets<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ECG packets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Packets(self.0, self.1))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<(), A::Error> {
        let (mut stamp, mut samples) = (f64::NAN, Vec::new());
        while let Some(mut key) = fields.next_key::<String>()? {
            key.make_ascii_lowercase();
            match key.as_str() {
                "timestamp" => stamp = fields.next_value()?,
                "samples" => samples = fields.next_value()?,
                "data" | "ecg" | "body" => fields.next_value_seed(Packets(self.0, self.1))?,
                _ => drop(fields.next_value::<IgnoredAny>()?),
            }
        }
        self.push(stamp, &samples).map_err(|failure| {
            *self.1 = Some(failure);
            de::Error::custom("the spool failed")
        })
    }
}
