//! Writes a recording as `NAME.dat`, an annotation file for each tier, and `NAME.hea` last.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use super::{
    Annotations, annotation, extras, from_marks, header,
    record::rounded,
    start,
    storage::{self, Calibration},
    tiers,
};
use crate::{
    FileError, Recording, Tier,
    facts::Fact,
    files, notes,
    output::{Failure, Output, Target},
    samples::BLOCK,
    track::Track,
};

pub(crate) const TARGET: Target = Target {
    holds: Fact::ALL,
    write,
};

/// WFDB's own programs read lines of 255 bytes at most.
const LONGEST_COMMENT_BYTES: usize = 240;
const LONGEST_NAME: usize = 100;
const LONGEST_FIELD_BYTES: usize = 40;

/// One lead as it is stored.
struct Stored<'a> {
    track: &'a Track<'a>,
    per_frame: u64,
    calibration: Calibration,
    first: Option<i32>,
    checksum: i16,
}

fn write(recording: &Recording, tracks: &[Track], output: &mut Output) -> Result<(), Failure> {
    let (path, name) = header_path(output)?;
    let Some((frame_rate_hz, per_frame)) = storage::frame_rate(recording, tracks) else {
        return Err(output.refuse(
            "the leads' rates are no multiples of one rate of frames, as WFDB needs; \
            write CardioML or FHIR",
        ));
    };
    let (bits, calibrations) = storage::calibrate(recording, tracks, output)?;
    let mut signals: Vec<_> = (tracks.iter().zip(per_frame).zip(calibrations))
        .map(|((track, per_frame), calibration)| Stored {
            track,
            per_frame: per_frame.into(),
            calibration,
            first: None,
            checksum: 0,
        })
        .collect();
    let lengths = signals
        .iter()
        .map(|s| s.track.lead.sample_count.div_ceil(s.per_frame));
    let frames = lengths.max().unwrap_or(0);
    let mut file = output.create(&path.with_extension("dat"))?;
    write_samples(&mut signals, frames, bits, &mut file)?;

    let mut details = recording.details.clone();
    let moment;
    (moment, details.start) = start::write(details.start);
    let mut comments = notes::lines_of(details, recording.leads());
    let mut text = format!(
        "{name} {} {frame_rate_hz} {frames}{moment}\n",
        signals.len()
    );
    for signal in &signals {
        text += &signal.line(&name, frames, bits, &mut comments);
    }
    write_tiers(recording, &path, frame_rate_hz, &mut comments, output)?;
    comments
        .iter()
        .for_each(|comment| add_comment(comment, &mut text));
    if text.len() as u64 > header::LARGEST_BYTES {
        return Err(
            output.refuse("the details are over the 4 MiB of a WFDB header; write ecgAware")
        );
    }
    let mut file = output.create(&path)?;
    file.write_all(text.as_bytes())?;
    Ok(file.flush()?)
}

/// The header's path and the record's name.
fn header_path(output: &Output) -> Result<(PathBuf, String), Failure> {
    let given = output
        .path
        .file_name()
        .and_then(|name| name.to_str())
        .unwrap_or("");
    let name = match given.rsplit_once('.') {
        Some((name, extension)) if ["hea", "dat", "wfdb"].contains(&&*extension.to_lowercase()) => {
            name
        }
        _ => given,
    };
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    if !(1..=LONGEST_NAME).contains(&name.len()) || !name.chars().all(is_allowed) {
        return Err(output.refuse(format!(
            "a WFDB record is NAME or NAME.hea; \
            use only letters, digits, _ and - in NAME, {LONGEST_NAME} at most"
        )));
    } else if output.path.is_dir() {
        return Err(output.refuse("is a folder; name a record in it"));
    }
    Ok((
        output.path.with_file_name(format!("{name}.hea")),
        name.to_owned(),
    ))
}

fn write_samples(
    signals: &mut [Stored],
    frames: u64,
    bits: u32,
    file: &mut impl Write,
) -> Result<(), Failure> {
    let readers = signals.iter().map(|signal| signal.track.reader());
    let mut readers = readers.collect::<Result<Vec<_>, FileError>>()?;
    let (width, missing) = (bits as usize / 8, i32::MIN >> (32 - bits));
    let frame_length: u64 = signals.iter().map(|signal| signal.per_frame).sum();
    let frame_bytes = frame_length as usize * width;
    let at_once = (BLOCK as u64).div_ceil(frame_length);
    let mut bytes = Vec::new();
    for first in (0..frames).step_by(at_once as usize) {
        let end = frames.min(first + at_once);
        bytes.resize((end - first) as usize * frame_bytes, 0);
        let mut offset = 0;
        for (signal, reader) in signals.iter_mut().zip(&mut readers) {
            let samples = reader.read(first * signal.per_frame..end * signal.per_frame)?;
            let per_frame = signal.per_frame as usize;
            for (frame, samples) in bytes.chunks_mut(frame_bytes).zip(samples.chunks(per_frame)) {
                for (place, &sample) in frame[offset..].chunks_mut(width).zip(samples) {
                    let value = match sample.is_nan() {
                        true => missing,
                        false => signal.calibration.stored(sample),
                    };
                    signal.first.get_or_insert(value);
                    signal.checksum = signal.checksum.wrapping_add(value as i16);
                    place.copy_from_slice(&value.to_le_bytes()[..width]);
                }
            }
            offset += per_frame * width;
        }
        file.write_all(&bytes)?;
    }
    Ok(file.flush()?)
}

impl Stored<'_> {
    /// Its line in the header. What that cannot say is added to `comments`.
    fn line(&self, record: &str, frames: u64, bits: u32, comments: &mut Vec<String>) -> String {
        let (index, lead) = (self.track.index, self.track.lead);
        let Calibration { step, baseline } = self.calibration;
        let words = lead
            .name
            .split(|letter: char| letter.is_whitespace() || letter.is_control());
        let name = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        let name = start_of(&name, LONGEST_FIELD_BYTES).trim_end();
        if name != lead.name || name.is_empty() {
            comments.push(extras::of_signal(index, "name", &lead.name));
        }
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_^-?%/".contains(letter);
        let (gain, unit) = match lead.unit.as_str() {
            _ if self.track.is_voltage() => (1000.0 / step, "mV"),
            unit if (1..=20).contains(&unit.len()) && unit.chars().all(is_plain) => {
                (1.0 / step, unit)
            }
            unit => {
                comments.push(extras::of_signal(index, "unit", unit));
                (1.0 / step, "NU")
            }
        };
        if lead.sample_count != frames * self.per_frame {
            comments.push(extras::of_signal(
                index,
                "samples",
                &lead.sample_count.to_string(),
            ));
        }
        let format = match self.per_frame {
            1 => bits.to_string(),
            count => format!("{bits}x{count}"),
        };
        let (gain, first, checksum) = (rounded(gain), self.first.unwrap_or(0), self.checksum);
        format!(
            "{record}.dat {format} {gain}({baseline})/{unit} {bits} 0 {first} {checksum} 0 {name}\n"
        )
    }
}

/// As much of a text as fits in `bytes`.
fn start_of(text: &str, bytes: usize) -> &str {
    let end = (0..=bytes).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

fn add_comment(mut comment: &str, text: &mut String) {
    *text += "# ";
    while comment.len() > LONGEST_COMMENT_BYTES {
        let part = start_of(comment, LONGEST_COMMENT_BYTES);
        *text += &format!("{part}\\\n# \\");
        comment = &comment[part.len()..];
    }
    *text += &format!("{comment}\n");
}

fn write_tiers(
    recording: &Recording,
    header: &Path,
    frame_rate_hz: f64,
    comments: &mut Vec<String>,
    output: &mut Output,
) -> Result<(), Failure> {
    let leads = recording.leads();
    let rate_hz = leads
        .iter()
        .map(|lead| lead.rate_hz)
        .fold(frame_rate_hz, f64::max);
    let extensions = extensions(&recording.tiers);
    for (tier, extension) in recording.tiers.iter().zip(&extensions) {
        let mut file = output.create(&header.with_extension(extension))?;
        let lead = match &tier.source {
            // A copy keeps what marks cannot, such as the annotator's own types.
            Some(source) if source.frame_rate_hz == frame_rate_hz => {
                Annotations::read(&source.path)?;
                file.write_all(
                    &files::read_start(&source.path, annotation::LARGEST_FILE_BYTES)?.0,
                )?;
                source.lead
            }
            _ => from_marks::write(tier, (rate_hz, frame_rate_hz), &mut file, output)?,
        };
        file.flush()?;
        let named = leads
            .iter()
            .position(|lead| lead.name.eq_ignore_ascii_case(extension));
        let lead = (lead != named).then(|| lead.map_or("any".into(), |index| index.to_string()));
        let name = tier.name.clone().filter(|name| name != extension);
        for (field, value) in [
            ("name", name),
            ("author", tier.author.clone()),
            ("signal", lead),
        ] {
            comments.extend(value.map(|value| extras::of_tier(extension, field, &value)));
        }
    }
    let mut stale = tiers::beside(header, &[]).unwrap_or_default();
    stale.retain(|extension| !extensions.contains(extension));
    for extension in stale {
        let file = header.with_extension(extension);
        output.warn(format!(
            "{} was there before, and will be read as this record's annotations; \
            remove it if it is of another recording",
            files::quote(&file.file_name().unwrap_or_default().to_string_lossy())
        ));
    }
    Ok(())
}

/// A tier's name if that can be an extension, and else the first that is free of `atr`, `atr2`...
fn extensions(tiers: &[Tier]) -> Vec<String> {
    // Some file systems ignore letter case.
    let mut taken = std::collections::HashSet::new();
    let mut own = |tier: &Tier| {
        tier.name.clone().filter(|name| {
            (1..=20).contains(&name.len())
                && name
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
                && tiers::is_possible(name)
                && taken.insert(name.to_lowercase())
        })
    };
    let own: Vec<_> = tiers.iter().map(&mut own).collect();
    let numbered = (2..).map(|number| format!("atr{number}"));
    let mut free = std::iter::once("atr".to_owned())
        .chain(numbered)
        .filter(|e| !taken.contains(e));
    own.into_iter()
        .filter_map(|own| own.or_else(|| free.next()))
        .collect()
}
