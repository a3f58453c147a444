//! WFDB annotation files: 16-bit words, each with a type in its top 6 bits and a number below.

use std::path::Path;

use crate::{FileError, FileErrorKind, files, limits};

/// The symbol of each annotation type, by its code; a space where there is none.
const SYMBOLS: &[u8; 42] = b" NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";

const NOTE: u8 = 22;
const SKIP: u8 = 59;
const NUMBER: u8 = 60;
const SUBTYPE: u8 = 61;
const CHANNEL: u8 = 62;
const TEXT: u8 = 63;

const LARGEST_NUMBER: u16 = 0x3ff;
pub(super) const LONGEST_TEXT_BYTES: usize = 255;
pub(super) const LARGEST_FILE_BYTES: u64 = 1 << 28;
const RATE_NOTE: &str = "## time resolution: ";

/// A label at one moment of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// When, in samples from the start.
    pub sample: i64,
    pub(super) code: u8,
    /// A detail of its type, such as which signals are noisy.
    pub subtype: i8,
    /// The signal that it belongs to.
    pub channel: u8,
    /// A number whose meaning is up to the annotator.
    pub number: i8,
    /// Its text, such as `(VT`. A file holds the first 255 bytes.
    pub text: String,
}

impl Annotation {
    /// An annotation of the type that `symbol` stands for, if WFDB has one.
    pub fn new(sample: i64, symbol: char) -> Option<Self> {
        let is_symbol = |&known: &u8| known != b' ' && char::from(known) == symbol;
        let code = SYMBOLS.iter().position(is_symbol)?;
        Some(Self::with_code(sample, code as u8))
    }

    pub(super) fn with_code(sample: i64, code: u8) -> Self {
        Self {
            sample,
            code,
            subtype: 0,
            channel: 0,
            number: 0,
            text: String::new(),
        }
    }

    /// Its type, such as `N`, `V` or `+`; `None` for a type that the annotator defined.
    pub fn symbol(&self) -> Option<char> {
        let symbol = SYMBOLS.get(usize::from(self.code));
        symbol.filter(|&&s| s != b' ').map(|&s| char::from(s))
    }
}

/// The content of an annotation file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// The rate at which it counts samples, where that may differ from its record's.
    pub rate_hz: Option<f64>,
    /// The annotations, in the file's order.
    pub list: Vec<Annotation>,
}

impl Annotations {
    /// Reads an annotation file, such as `100.atr`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        if files::open(path)?.1 > LARGEST_FILE_BYTES {
            let message = "is over 256 MiB, the limit for an annotation file; split the record";
            return Err(FileError::new(FileErrorKind::TooLarge, path, message));
        }
        let (bytes, _) = files::read_start(path, LARGEST_FILE_BYTES)?;
        let mut list = Vec::new();
        decode(&bytes, &mut list).map_err(|kind| {
            let message = match kind {
                FileErrorKind::TooLarge => {
                    return limits::exceeded(path, limits::MARKS, "annotations");
                }
                FileErrorKind::Truncated => {
                    "ends early, or is no annotation file; fetch it again, or move it away"
                }
                _ => "is no WFDB annotation file; check the path, or move it away",
            };
            FileError::new(kind, path, message)
        })?;
        // Type 0 only moves the time.
        list.retain(|annotation| annotation.code != 0);
        let preamble: Vec<_> = list.drain(..preamble_length(&list)).collect();
        let rate_hz = preamble.iter().find_map(stated_rate_hz);
        Ok(Self { rate_hz, list })
    }

    /// The bytes of the file, for [`write_whole`](crate::write_whole).
    pub fn to_bytes(&self) -> Vec<u8> {
        let rate_note = self.rate_hz.map(rate_note);
        let mut bytes = Vec::new();
        let mut previous = &Annotation::with_code(0, 0);
        for annotation in rate_note.iter().chain(&self.list) {
            encode(annotation, previous, &mut bytes);
            previous = annotation;
        }
        bytes.extend([0, 0]);
        bytes
    }
}

/// The note with which a file states the rate at which it counts.
pub(super) fn rate_note(rate_hz: f64) -> Annotation {
    Annotation {
        text: format!("{RATE_NOTE}{rate_hz}"),
        ..Annotation::with_code(0, NOTE)
    }
}

/// Whether these first bytes of a file, or all of them, are annotations. Nearly any bytes can be
/// decoded, but samples and text soon give a type that does not exist, or mostly type 0.
pub(super) fn resembles(start: &[u8], is_whole: bool) -> bool {
    const LAST_TYPE: u8 = 49;
    let mut list = Vec::new();
    let is_sound = match decode(start, &mut list) {
        Ok(()) => true,
        Err(kind) => kind == FileErrorKind::Truncated && !is_whole,
    };
    let typed = list.iter().filter(|a| a.code != 0).count();
    is_sound && typed > 0 && 2 * typed >= list.len() && list.iter().all(|a| a.code <= LAST_TYPE)
}

/// How many notes at the start describe the file rather than the record: its rate, and its own
/// types, which lie between two `##` lines.
fn preamble_length(list: &[Annotation]) -> usize {
    let notes = list.iter().take_while(|a| a.code == NOTE && a.sample == 0);
    let marked = (1..).zip(notes).filter(|(_, a)| a.text.starts_with("## "));
    marked.last().map_or(0, |(count, _)| count)
}

fn stated_rate_hz(note: &Annotation) -> Option<f64> {
    let rate_hz: f64 = note.text.strip_prefix(RATE_NOTE)?.trim().parse().ok()?;
    (1e-9..1e12).contains(&rate_hz).then_some(rate_hz)
}

fn word(code: u8, number: u16) -> [u8; 2] {
    (u16::from(code) << 10 | number).to_le_bytes()
}

pub(super) fn encode(annotation: &Annotation, previous: &Annotation, bytes: &mut Vec<u8>) {
    let mut step = annotation.sample - previous.sample;
    while !(0..=i64::from(LARGEST_NUMBER)).contains(&step) {
        let skip = step.clamp(i32::MIN.into(), i32::MAX.into());
        let [a, b, c, d] = (skip as i32).to_le_bytes();
        bytes.extend(word(SKIP, 0));
        bytes.extend([c, d, a, b]);
        step -= skip;
    }
    bytes.extend(word(annotation.code, step as u16));
    if annotation.subtype != 0 {
        bytes.extend(word(SUBTYPE, u16::from(annotation.subtype as u8)));
    }
    if annotation.channel != previous.channel {
        bytes.extend(word(CHANNEL, u16::from(annotation.channel)));
    }
    if annotation.number != previous.number {
        bytes.extend(word(NUMBER, u16::from(annotation.number as u8)));
    }
    let mut length = annotation.text.len().min(LONGEST_TEXT_BYTES);
    while !annotation.text.is_char_boundary(length) {
        length -= 1;
    }
    if length > 0 {
        bytes.extend(word(TEXT, length as u16));
        bytes.extend(&annotation.text.as_bytes()[..length]);
        bytes.resize(bytes.len().next_multiple_of(2), 0);
    }
}

fn decode(mut bytes: &[u8], list: &mut Vec<Annotation>) -> Result<(), FileErrorKind> {
    let mut take = |count: usize| bytes.split_off(..count).ok_or(FileErrorKind::Truncated);
    let mut sample = 0;
    loop {
        if list.len() > limits::MARKS {
            return Err(FileErrorKind::TooLarge);
        }
        let word = take(2)?;
        let (code, low) = (word[1] >> 2, word[0]);
        let number = u16::from_le_bytes([low, word[1]]) & LARGEST_NUMBER;
        match (code, list.last_mut()) {
            (0, _) if number == 0 => break,
            (..SKIP, last) => {
                sample += i64::from(number);
                // The channel and the number stay in force until they are changed.
                let (channel, number) = last.map_or((0, 0), |last| (last.channel, last.number));
                list.push(Annotation {
                    channel,
                    number,
                    ..Annotation::with_code(sample, code)
                });
            }
            (SKIP, _) => {
                let step = take(4)?;
                sample += i64::from(i32::from_le_bytes([step[2], step[3], step[0], step[1]]));
            }
            (NUMBER, Some(last)) => last.number = low as i8,
            (SUBTYPE, Some(last)) => last.subtype = low as i8,
            (CHANNEL, Some(last)) => last.channel = low,
            (_, Some(last)) => {
                let text = take(usize::from(number))?.split(|&byte| byte == 0).next();
                last.text = crate::decode::text(text.unwrap_or_default());
                take(usize::from(number % 2))?;
            }
            (_, None) => return Err(FileErrorKind::Malformed),
        }
    }
    // Old files are padded to a whole block. Anything else after the end is another kind of file.
    if bytes.iter().any(|&byte| byte != 0) {
        return Err(FileErrorKind::Malformed);
    }
    Ok(())
}
