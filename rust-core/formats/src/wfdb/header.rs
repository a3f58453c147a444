//! The text of a WFDB header: one line for the record, then one for each signal or segment.

use std::{path::Path, str::FromStr};

use super::start;
use crate::{FileError, FileErrorKind, Start, decode, files, files::quote, limits};

pub(super) const UNCALIBRATED_GAIN: f64 = 200.0;

pub(super) const LARGEST_BYTES: u64 = 1 << 22;
const MOST_SEGMENTS: usize = 100_000;

#[derive(Default)]
pub(super) struct Header {
    /// Frames a second, where stated.
    pub rate_hz: Option<f64>,
    /// Where not stated, the signal file's size gives it.
    pub frames: Option<u64>,
    pub start: Start,
    /// Whether the record line has a time or date that could not be understood.
    pub has_odd_start: bool,
    pub signal_count: usize,
    /// A header lists either signals or segments.
    pub signals: Vec<Signal>,
    /// Each one's name, which is `~` for a gap, and its frames.
    pub segments: Vec<(String, u64)>,
    pub comments: Vec<String>,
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
    /// Whether the header gives the gain.
    pub is_calibrated: bool,
    /// The stored value of zero units.
    pub baseline: i32,
    pub unit: String,
    pub first_value: i32,
    pub checksum: Option<u16>,
    pub description: String,
}

/// The lines that are neither empty nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    all_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// A comment that ends in a backslash goes on in the next, if that begins with one.
fn comments(text: &str) -> Vec<String> {
    let mut comments: Vec<String> = Vec::new();
    for comment in all_lines(text).filter_map(|(_, line)| line.strip_prefix('#')) {
        let comment = comment.trim_start();
        match (comments.last_mut(), comment.strip_prefix('\\')) {
            (Some(last), Some(rest)) if last.ends_with('\\') => {
                last.pop();
                last.push_str(rest);
            }
            _ => comments.push(comment.to_owned()),
        }
    }
    comments
}

fn all_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    // 0x1A is the end-of-file mark of DOS.
    let blank = |letter: char| letter.is_whitespace() || letter == '\u{1a}';
    (1..).zip(text.split(ending).map(move |line| line.trim_matches(blank)))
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
    let is_name = |letter: char| letter.is_alphanumeric() || "_-./~".contains(letter);
    name.chars().all(is_name)
        && count.parse::<u32>().is_ok()
        && file.chars().all(is_name)
        && (file.contains(char::is_alphabetic) || name.contains('/'))
        && format.starts_with(|letter: char| letter.is_ascii_digit())
}

pub(super) fn read(path: &Path) -> Result<Header, FileError> {
    let (bytes, is_whole) = files::read_start(path, LARGEST_BYTES)?;
    if !is_whole {
        let message = "is over 4 MiB, too large for a WFDB header; check that it is one";
        return Err(FileError::new(FileErrorKind::TooLarge, path, message));
    }
    parse(&decode::text(&bytes), path)
}

fn parse(text: &str, path: &Path) -> Result<Header, FileError> {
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
    let (mut header, segments) = record_line(line).map_err(|problem| at(number, problem))?;
    header.comments.extend(comments(text));
    if let Some(count) = segments {
        for (number, line) in lines {
            if header.segments.len() == count {
                let problem = format!("more segments are listed than the {count} announced");
                return Err(at(number, problem));
            }
            let segment = segment_line(line).map_err(|problem| at(number, problem))?;
            header.segments.push(segment);
        }
        let listed = header.segments.len();
        if listed < count {
            let message = format!(
                "the WFDB header is cut off after {listed} of {count} segments; fetch it again"
            );
            return Err(error(FileErrorKind::Truncated, &message));
        }
        return Ok(header);
    }
    let count = header.signal_count;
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

/// `name[/segments] signals [rate[/counter] [frames [time [date]]]]`
fn record_line(line: &str) -> Result<(Header, Option<usize>), String> {
    let mut fields = line.split_whitespace();
    let (_, segments) = split(fields.next().unwrap_or_default(), '/');
    let count = fields.next().ok_or("the number of signals is missing")?;
    let count: usize = number(count, "a number of signals")?;
    if count > limits::LEADS {
        let most = limits::LEADS;
        return Err(format!("{count} signals are over the limit of {most}"));
    }
    let segments = optional::<usize>(segments, "a number of segments")?;
    if segments.is_some_and(|count| !(1..=MOST_SEGMENTS).contains(&count)) {
        return Err(format!("the limit is 1 to {MOST_SEGMENTS} segments"));
    }
    let rate = fields.next();
    // The counter of a tape has no place in a recording but among its comments.
    let counter = rate.and_then(|field| split(field, '/').1);
    let counter = counter.map(|counter| format!("Counter frequency: {counter}"));
    let rate_hz = rate.map(|field| {
        let rate = split(field, '/').0.parse::<f64>().ok();
        let rate = rate.filter(|rate| rate.is_finite() && *rate > 0.0);
        rate.ok_or_else(|| format!("{} is not a sampling rate", quote(field)))
    });
    let rate_hz = rate_hz.transpose()?;
    let frames = optional(fields.next(), "a number of samples")?.filter(|&frames| frames > 0);
    let moment: Vec<_> = fields.take(4).collect();
    // A bare number in the time's place means that the fields before it are not what they seem.
    if let Some(&time) = moment.first()
        && time != "0"
        && !time.contains([':', '-', '/'])
    {
        return Err(format!("{} is not a time of day", quote(time)));
    }
    let (start, has_odd_start) = start::parse(&moment);
    let header = Header {
        rate_hz,
        frames,
        start,
        has_odd_start,
        signal_count: count,
        comments: Vec::from_iter(counter),
        ..Header::default()
    };
    Ok((header, segments))
}

/// `name frames`
fn segment_line(line: &str) -> Result<(String, u64), String> {
    let mut fields = line.split_whitespace();
    let name = fields.next().unwrap_or_default();
    if name.contains(char::is_control) {
        return Err(format!("{} is not a segment's name", quote(name)));
    }
    let frames = fields.next().ok_or("the segment's length is missing")?;
    Ok((name.to_owned(), number(frames, "a number of samples")?))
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
        gain: if gain == 0.0 { UNCALIBRATED_GAIN } else { gain },
        is_calibrated: gain != 0.0,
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
        Ok(0.0) => 0.0,
        Ok(gain) if (1e-30..1e30).contains(&gain.abs()) => gain,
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
