//! Hands over a file's resources one at a time, so that a Bundle is never held whole, and looks
//! into them without minding what is absent.

use std::{
    cell::Cell,
    fmt,
    io::{self, BufReader, Read},
    path::Path,
};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::{FileError, FileErrorKind, decode, limits};

/// The most that one resource may hold, since it is in memory at once.
const RESOURCE_BYTES: usize = 512 << 20;
const RESOURCE_VALUES: usize = 1_000_000;
/// serde_json's own limit.
const NESTING: usize = 127;

/// Takes a resource and, from a Bundle, its `fullUrl`.
type Take<'a> = dyn FnMut(&Value, Option<&str>) -> Result<(), FileError> + 'a;

pub(super) fn resources(path: &Path, take: &mut Take) -> Result<(), FileError> {
    let (text, size) = decode::open(path)?;
    if size > limits::DOCUMENT_BYTES {
        return Err(limits::exceeded(path, limits::DOCUMENT_BYTES, "bytes"));
    }
    let (spent, failure) = (Cell::default(), Cell::new(None));
    let meter = Meter {
        text,
        spent: &spent,
        failure: &failure,
        path,
        in_string: false,
        escaped: false,
    };
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(meter));
    let walk = Walk {
        take,
        spent: &spent,
        failure: &failure,
    };
    let parsed = walk.deserialize(&mut parser).and_then(|()| parser.end());
    parsed.map_err(|error| failure.take().unwrap_or_else(|| explain(path, error)))
}

/// serde's own words may quote the file, and so a patient's data.
fn explain(path: &Path, error: serde_json::Error) -> FileError {
    let place = format!("line {}, column {}", error.line(), error.column());
    if error.is_io() {
        FileError::reading(path, &error.into())
    } else if error.is_eof() {
        let message = format!("is cut off at {place}; copy or export it again");
        FileError::new(FileErrorKind::Truncated, path, message)
    } else if error.to_string().starts_with("recursion limit") {
        limits::exceeded(path, NESTING, "levels of nesting")
    } else {
        let message = format!("is no valid FHIR JSON at {place}; correct it, or export it again");
        FileError::malformed(path, message)
    }
}

/// Counts the bytes and values of the resource being parsed, and stops at a limit.
struct Meter<'a, R> {
    text: R,
    spent: &'a Cell<(usize, usize)>,
    failure: &'a Cell<Option<FileError>>,
    path: &'a Path,
    in_string: bool,
    escaped: bool,
}

impl<R: Read> Read for Meter<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        let (bytes, mut values) = self.spent.get();
        for byte in &buffer[..count] {
            match byte {
                _ if self.escaped => self.escaped = false,
                b'\\' => self.escaped = true,
                b'"' => self.in_string = !self.in_string,
                b',' | b'{' | b'[' if !self.in_string => values += 1,
                _ => {}
            }
        }
        self.spent.set((bytes + count, values));
        let (limit, what) = match (bytes > RESOURCE_BYTES, values > RESOURCE_VALUES) {
            (true, _) => (RESOURCE_BYTES, "bytes in one resource"),
            (_, true) => (RESOURCE_VALUES, "values in one resource"),
            _ => return Ok(count),
        };
        self.failure
            .set(Some(limits::exceeded(self.path, limit, what)));
        Err(io::ErrorKind::FileTooLarge.into())
    }
}

/// Visits a resource, or a list of resources or entries.
struct Walk<'a, 'b> {
    take: &'a mut Take<'b>,
    spent: &'a Cell<(usize, usize)>,
    failure: &'a Cell<Option<FileError>>,
}

impl Walk<'_, '_> {
    fn hand_over<E: de::Error>(&mut self, entry: &Value) -> Result<(), E> {
        let resource = entry.get("resource").unwrap_or(entry);
        if kind(resource) == "bundle" {
            return items(&resource["entry"])
                .iter()
                .try_for_each(|e| self.hand_over(e));
        }
        (self.take)(resource, text(&entry["fullUrl"])).map_err(|error| {
            self.failure.set(Some(error));
            E::custom("stopped")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Walk<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a resource or a list of them")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        while let Some(entry) = entries.next_element::<Value>()? {
            self.hand_over(&entry)?;
            self.spent.take();
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        let mut resource = Map::new();
        while let Some(key) = members.next_key::<String>()? {
            if key == "entry" {
                let take = &mut *self.take;
                members.next_value_seed(Walk { take, ..self })?;
            } else {
                resource.insert(key, members.next_value()?);
            }
        }
        self.hand_over(&resource.into())
    }
}

/// A resource's type in lower case. One that names none is taken for an Observation.
pub(super) fn kind(resource: &Value) -> String {
    let kind = text(&resource["resourceType"]).unwrap_or("Observation");
    kind.trim().to_lowercase()
}

/// A string that is not empty.
pub(super) fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.is_empty())
}

pub(super) fn owned(value: &Value) -> Option<String> {
    text(value).map(str::to_owned)
}

/// A finite number, which some programs write as a string.
pub(super) fn number(value: &Value) -> Option<f64> {
    let number = value.as_f64().or_else(|| text(value)?.trim().parse().ok());
    number.filter(|number| number.is_finite())
}

pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A text as a FHIR string may be: not blank, and without control characters but for tab and
/// line breaks.
pub(super) fn string(text: &str) -> Option<String> {
    let is_barred = |c: char| c.is_control() && !matches!(c, '\t' | '\r' | '\n');
    let text: String = text.chars().take(250_000).collect();
    Some(text.replace(is_barred, " ")).filter(|text| !text.trim().is_empty())
}

/// Takes out nulls and what is empty without them, since FHIR allows neither.
pub(super) fn pruned(mut value: Value) -> Value {
    fn keep(value: &mut Value) -> bool {
        match value {
            Value::Array(items) => {
                items.retain_mut(keep);
                !items.is_empty()
            }
            Value::Object(members) => {
                members.retain(|_, value| keep(value));
                !members.is_empty()
            }
            other => !other.is_null(),
        }
    }
    keep(&mut value);
    value
}
