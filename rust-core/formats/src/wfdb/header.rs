//! The text of a WFDB header: one line for the record, then one for each signal.

use std::{path::Path, str::FromStr};

use crate::{FileError, FileErrorKind, files::quote};

const MOST_SIGNALS: usize = 4096;

pub(super) struct Header {
    /// Frames a second, where stated.
    pub rate_hz: Option<f64>,
    /// Where not stated, the signal file's size gives it.
    pub frames: Option<u64>,
    pub signals: Vec<Signal>,
}

pub(super) struct Signal {
    pub file: String,
    pub format: u16,
    pub samples_per_frame: u16,
    /// How many frames into the file this signal's time zero is.
    pub skew: u64,
    /// The bytes before the first sample.
    pub offset: u64,
    /// Steps for each unit.
    pub gain: f64,
    /// The stored value of zero units.
    pub baseline: i32,
    pub unit: String,
    pub first_value: i32,
    pub checksum: Option<u16>,
    pub description: String,
}

/// The lines that are neither empty nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    // 0x1A is the end-of-file mark of DOS.
    let blank = |letter: char| letter.is_whitespace() || letter == '\u{1a}';
    (1..)
        .zip(text.split(ending).map(move |line| line.trim_matches(blank)))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Whether text begins like a header. A table of numbers can pass for a record line, so the line
/// after it must name a file or a segment too.
pub(super) fn resembles(text: &str) -> bool {
    let mut starts = lines(text).map(|(_, line)| {
        let mut fields = line.split_whitespace();
        (fields.next().unwrap_or(""), fields.next().unwrap_or(""))
    });
    let (Some((name, count)), Some((file, format))) = (starts.next(), starts.next()) else {
        return false;
    };
    let is_name = |letter: char| letter.is_alphanumeric() || "_-./".contains(letter);
    name.chars().all(is_name)
        && count.parse::<u32>().is_ok()
        && file.chars().all(is_name)
        && (file.contains(char::is_alphabetic) || name.contains('/'))
        && format.starts_with(|letter: char| letter.is_ascii_digit())
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Header, FileError> {
    let error = |kind, message: &str| FileError::new(kind, path, message);
    let at = |number: usize, problem: String| {
        let message =
            format!("line {number} of the WFDB header: {problem}; correct it or fetch it again");
        error(FileErrorKind::Malformed, &message)
    };
    let mut lines = lines(text);
    let Some((number, line)) = lines.next() else {
        let message = "the WFDB header is empty; fetch it again";
        return Err(error(FileErrorKind::Truncated, message));
    };
    let (mut header, count) = record_line(line).map_err(|problem| at(number, problem))?;
    if line
        .split_whitespace()
        .take(1)
        .any(|name| name.contains('/'))
    {
        let message = "multi-segment WFDB records are not supported; give one segment's header";
        return Err(error(FileErrorKind::Unsupported, message));
    }
    let mut field_counts = Vec::new();
    for (number, line) in lines {
        if header.signals.len() == count {
            let problem = format!("more signals are described than the {count} announced");
            return Err(at(number, problem));
        }
        let signal = signal_line(line).map_err(|problem| at(number, problem))?;
        let mut sharing = header.signals.iter().filter(|s| s.file == signal.file);
        if sharing.next().is_some_and(|s| s.format != signal.format) {
            return Err(at(number, "signals in one file differ in format".into()));
        }
        header.signals.push(signal);
        field_counts.push(line.split_whitespace().take(8).count());
    }
    // Trailing fields are optional, so a line that was cut off shows only beside the others.
    let cut_within_line =
        !text.ends_with(['\n', '\r']) && field_counts.last() < field_counts.first();
    if header.signals.len() < count || cut_within_line {
        let whole = header.signals.len() - usize::from(cut_within_line);
        let message =
            format!("the WFDB header is cut off after {whole} of {count} signals; fetch it again");
        return Err(error(FileErrorKind::Truncated, &message));
    }
    Ok(header)
}

/// `name signals [rate[/counter] [frames [time [date]]]]`
fn record_line(line: &str) -> Result<(Header, usize), String> {
    let mut fields = line.split_whitespace().skip(1);
    let count = fields.next().ok_or("the number of signals is missing")?;
    let count: usize = number(count, "a number of signals")?;
    if count > MOST_SIGNALS {
        return Err(format!(
            "{count} signals are over the limit of {MOST_SIGNALS}"
        ));
    }
    let rate_hz = fields.next().map(|field| {
        let rate = split(field, '/').0.parse::<f64>().ok();
        let rate = rate.filter(|rate| rate.is_finite() && *rate > 0.0);
        rate.ok_or_else(|| format!("{} is not a sampling rate", quote(field)))
    });
    let header = Header {
        rate_hz: rate_hz.transpose()?,
        frames: optional(fields.next(), "a number of samples")?.filter(|&frames| frames > 0),
        signals: Vec::new(),
    };
    // Times and dates come in many spellings, and none is needed. A bare number in their place
    // means that the fields before it are not what they seem.
    match fields.next() {
        Some(time) if time != "0" && !time.contains([':', '-', '/']) => {
            Err(format!("{} is not a time of day", quote(time)))
        }
        _ => Ok((header, count)),
    }
}

/// `file format[xN][:skew][+offset] gain[(baseline)][/unit] bits zero first checksum block name`
fn signal_line(line: &str) -> Result<Signal, String> {
    let mut fields = line.split_whitespace();
    let file = fields.next().unwrap_or_default().to_owned();
    if file.contains(char::is_control) {
        return Err(format!("{} is not a file name", quote(&file)));
    }
    let storage = fields.next().ok_or("the signal format is missing")?;
    let (storage, offset) = split(storage, '+');
    let (storage, skew) = split(storage, ':');
    let (format, samples_per_frame) = split(storage, 'x');
    let format = number(format, "a signal format")?;
    let (gain, baseline, unit) = calibration(fields.next().unwrap_or("0"))?;
    optional::<u8>(fields.next(), "a resolution in bits")?;
    let zero = optional(fields.next(), "an ADC zero")?.unwrap_or(0);
    let first_value = optional(fields.next(), "a first value")?.unwrap_or(zero);
    let checksum = optional::<i64>(fields.next(), "a checksum")?;
    optional::<i64>(fields.next(), "a block size")?;
    let description = fields.collect::<Vec<_>>().join(" ");
    Ok(Signal {
        file,
        format,
        samples_per_frame: optional(samples_per_frame, "a number of samples a frame")?
            .unwrap_or(1)
            .max(1),
        skew: optional(skew, "a skew")?.unwrap_or(0),
        offset: optional(offset, "a byte offset")?.unwrap_or(0),
        gain,
        baseline: baseline.unwrap_or(zero),
        unit,
        first_value,
        // Signed and unsigned sums both occur, and writers that keep none put 0.
        checksum: checksum.map(|sum| sum as u16).filter(|&sum| sum != 0),
        description: description.replace(char::is_control, ""),
    })
}

/// `gain[(baseline)][/unit]`. Some writers put the baseline after the unit.
fn calibration(field: &str) -> Result<(f64, Option<i32>, String), String> {
    const UNCALIBRATED_GAIN: f64 = 200.0;
    fn bracketed(text: &str) -> Option<(&str, i32)> {
        let (before, inside) = text.strip_suffix(')')?.split_once('(')?;
        Some((before, inside.parse().ok()?))
    }
    let (gain, unit) = split(field, '/');
    let unit = unit.unwrap_or("");
    let (gain, baseline, unit) = match (bracketed(gain), bracketed(unit)) {
        (Some((gain, baseline)), _) => (gain, Some(baseline), unit),
        (None, Some((unit, baseline))) => (gain, Some(baseline), unit),
        (None, None) => (gain, None, unit),
    };
    let gain = match gain.parse::<f64>() {
        Ok(0.0) => UNCALIBRATED_GAIN,
        Ok(gain) if (1e-12..1e15).contains(&gain.abs()) => gain,
        _ => return Err(format!("{} is not a gain", quote(field))),
    };
    let unit = if unit.is_empty() { "mV" } else { unit };
    Ok((gain, baseline, unit.to_owned()))
}

fn split(text: &str, mark: char) -> (&str, Option<&str>) {
    text.split_once(mark)
        .map_or((text, None), |(before, after)| (before, Some(after)))
}

fn number<T: FromStr>(field: &str, what: &str) -> Result<T, String> {
    let parsed = field.parse();
    parsed.map_err(|_| format!("{} is not {what}", quote(field)))
}

fn optional<T: FromStr>(field: Option<&str>, what: &str) -> Result<Option<T>, String> {
    field.map(|field| number(field, what)).transpose()
}
