//! The header: text in fields of fixed width, first for the file and then for its signals.

use std::{io::Read, path::Path};

use encoding_rs::WINDOWS_1252;

use crate::{FileError, FileErrorKind, files::quote};

const BLOCK_BYTES: usize = 256;
const FILE_WIDTHS: [usize; 10] = [8, 80, 80, 8, 8, 8, 44, 8, 8, 4];
const SIGNAL_WIDTHS: [usize; 10] = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];
const BDF_MARK: &[u8] = b"\xffBIOSEMI";

#[derive(Default)]
pub(super) struct Header {
    pub is_bdf: bool,
    pub patient: String,
    pub recording: String,
    pub date: String,
    pub time: String,
    /// `EDF+C`, `BDF+D` and so on; anything else in a plain file.
    pub variant: String,
    /// -1 while a recorder is still writing.
    pub records: i64,
    pub record_s: f64,
    pub signals: Vec<SignalHeader>,
}

#[derive(Default)]
pub(super) struct SignalHeader {
    pub label: String,
    pub transducer: String,
    pub unit: String,
    /// The minimum and maximum, as they are written.
    pub physical: [String; 2],
    pub digital: [String; 2],
    pub prefilter: String,
    pub per_record: u64,
}

impl SignalHeader {
    pub fn is_annotations(&self) -> bool {
        let labels = ["EDF Annotations", "BDF Annotations"];
        labels.iter().any(|l| l.eq_ignore_ascii_case(&self.label))
    }
}

/// Whether a file that starts so is EDF or BDF. A padded table may start with a 0 too, but has
/// line breaks.
pub(crate) fn resembles(start: &[u8]) -> bool {
    let fixed = &start[..start.len().min(BLOCK_BYTES)];
    let has_date = || fixed.get(170) == Some(&b'.') && fixed.get(173) == Some(&b'.');
    let is_one_line = !fixed.contains(&b'\n') && !fixed.contains(&b'\r');
    start.starts_with(BDF_MARK) || start.starts_with(b"0       ") && (is_one_line || has_date())
}

/// Text that should be ASCII or UTF-8, and often is Latin-1.
pub(super) fn text(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0.into(),
    }
}

/// A finite number, which some programs write with a decimal comma.
pub(super) fn number(text: &str) -> Option<f64> {
    let number = text.trim().replace(',', ".").parse::<f64>().ok();
    number.filter(|number| number.is_finite())
}

/// The fields of item `index`, where each field is stored for all `count` items before the next.
fn fields(bytes: &[u8], widths: [usize; 10], index: usize, count: usize) -> [String; 10] {
    let mut column = 0;
    widths.map(|width| {
        let field = text(&bytes[column + index * width..][..width]);
        column += width * count;
        field.replace(char::is_control, " ").trim().to_owned()
    })
}

impl Header {
    pub fn read(path: &Path, file: &mut impl Read) -> Result<Self, FileError> {
        let mut blocks = |count: usize| {
            let mut bytes = Vec::new();
            let mut part = file.by_ref().take((count * BLOCK_BYTES) as u64);
            let read = part.read_to_end(&mut bytes);
            if read.map_err(|error| FileError::reading(path, &error))? < count * BLOCK_BYTES {
                let message = "ends within its EDF header; copy or export it again";
                return Err(FileError::new(FileErrorKind::Truncated, path, message));
            }
            Ok(bytes)
        };
        let wrong = |what: &str, text: &str| {
            let text = quote(text);
            let message = format!("its header gives {text} as {what}; export it again");
            FileError::malformed(path, message)
        };
        let whole = |what: &str, text: &str, least: f64| {
            let valid = |n: &f64| n.fract() == 0.0 && (least..1e8).contains(n);
            let number = number(text).filter(valid);
            number.map(|n| n as i64).ok_or_else(|| wrong(what, text))
        };

        let bytes = blocks(1)?;
        let [_, patient, recording, date, time, rest @ ..] = fields(&bytes, FILE_WIDTHS, 0, 1);
        let [size, variant, records, record_s, count] = rest;
        let count = whole("the number of signals", &count, 1.0)? as usize;
        if number(&size) != Some(((count + 1) * BLOCK_BYTES) as f64) {
            let what = format!("its own size, which does not fit {count} signals");
            return Err(wrong(&what, &size));
        }
        let mut header = Self {
            is_bdf: bytes.starts_with(BDF_MARK),
            patient,
            recording,
            date,
            time,
            variant: variant.to_uppercase(),
            records: whole("the number of records", &records, -1.0)?,
            record_s: number(&record_s)
                .filter(|seconds| *seconds >= 0.0)
                .ok_or_else(|| wrong("the duration of a record", &record_s))?,
            signals: Vec::new(),
        };
        let bytes = blocks(count)?;
        for index in 0..count {
            let [label, transducer, unit, rest @ ..] = fields(&bytes, SIGNAL_WIDTHS, index, count);
            let [least, most, lowest, highest, prefilter, per_record, _] = rest;
            let what = format!("the samples in a record of signal {index}");
            header.signals.push(SignalHeader {
                label,
                transducer,
                unit,
                physical: [least, most],
                digital: [lowest, highest],
                prefilter,
                per_record: whole(&what, &per_record, 0.0)? as u64,
            });
        }
        Ok(header)
    }

    /// The header as it is stored. Its texts must be ASCII that fits their fields.
    pub fn to_bytes(&self) -> Vec<u8> {
        let file = [
            "0".to_owned(),
            self.patient.clone(),
            self.recording.clone(),
            self.date.clone(),
            self.time.clone(),
            self.size().to_string(),
            self.variant.clone(),
            self.records.to_string(),
            self.record_s.to_string(),
            self.signals.len().to_string(),
        ];
        let signals = self.signals.iter().map(|signal| {
            [
                signal.label.clone(),
                signal.transducer.clone(),
                signal.unit.clone(),
                signal.physical[0].clone(),
                signal.physical[1].clone(),
                signal.digital[0].clone(),
                signal.digital[1].clone(),
                signal.prefilter.clone(),
                signal.per_record.to_string(),
                String::new(),
            ]
        });
        let mut bytes = Vec::new();
        for (items, widths) in [
            (vec![file], FILE_WIDTHS),
            (signals.collect(), SIGNAL_WIDTHS),
        ] {
            for (field, width) in widths.into_iter().enumerate() {
                for item in &items {
                    bytes.extend(format!("{:width$.width$}", item[field]).bytes());
                }
            }
        }
        if self.is_bdf {
            bytes[..BDF_MARK.len()].copy_from_slice(BDF_MARK);
        }
        bytes
    }

    pub fn size(&self) -> u64 {
        ((self.signals.len() + 1) * BLOCK_BYTES) as u64
    }

    pub fn sample_bytes(&self) -> u64 {
        if self.is_bdf { 3 } else { 2 }
    }

    pub fn record_bytes(&self) -> u64 {
        self.signals.iter().map(|s| s.per_record).sum::<u64>() * self.sample_bytes()
    }

    /// Each signal, and the byte of a record at which it starts.
    pub fn placed_signals(&self) -> impl Iterator<Item = (&SignalHeader, u64)> {
        self.signals.iter().scan(0, |next, signal| {
            let offset = *next;
            *next += signal.per_record * self.sample_bytes();
            Some((signal, offset))
        })
    }

    pub fn is_plus(&self) -> bool {
        self.variant.get(1..4) == Some("DF+")
    }

    pub fn may_have_gaps(&self) -> bool {
        self.variant.get(1..5) == Some("DF+D")
    }
}
