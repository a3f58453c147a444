//! Turns the bytes of a text file into text, however it was saved.

use std::{
    io::{BufRead, BufReader},
    path::Path,
};

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{FileError, files};

/// Text in the encoding that its byte-order mark names; without one, the one that fits its bytes.
pub(crate) fn text(bytes: &[u8]) -> String {
    encoding(bytes).decode(bytes).0.into_owned()
}

/// A text file as a stream of UTF-8 without a byte-order mark, and the file's size.
pub(crate) fn open(path: &Path) -> Result<(impl BufRead + use<>, u64), FileError> {
    let (start, _) = files::read_start(path, 1 << 16)?;
    let (file, size) = files::open(path)?;
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding(&start)))
        .bom_override(true)
        .strip_bom(true)
        .build(file);
    Ok((BufReader::with_capacity(1 << 16, decoder), size))
}

fn encoding(start: &[u8]) -> &'static Encoding {
    let start = &start[..start.len().min(1 << 16)];
    // Whatever its language, a recording in UTF-16 is mostly digits, with a zero byte each.
    let mostly = |is_narrow: fn(&[u8; 2]) -> bool| {
        let pairs = start.as_chunks().0;
        pairs.len() >= 2 && 2 * pairs.iter().filter(|pair| is_narrow(pair)).count() > pairs.len()
    };
    match str::from_utf8(start) {
        _ if mostly(|pair| matches!(pair, [1..=255, 0])) => UTF_16LE,
        _ if mostly(|pair| matches!(pair, [0, 1..=255])) => UTF_16BE,
        // The start of a file may end within a character.
        Err(error) if error.error_len().is_some() || start.len() < 1 << 12 => code_page(start),
        _ => UTF_8,
    }
}

fn code_page(start: &[u8]) -> &'static Encoding {
    /// With fewer letters than this to go by, the detector's answer is chance.
    const FEWEST_LETTERS: usize = 6;
    // The Cyrillic for microvolts may be nearly all the letters that a file has.
    if memchr::memmem::find(start, b"\xec\xea\xc2").is_some() {
        return WINDOWS_1251;
    }
    // Windows' code pages agree on the no-break space and the micro sign.
    let is_letter = |byte: &&u8| !byte.is_ascii() && !matches!(byte, 0xa0 | 0xb5);
    if start.iter().filter(is_letter).count() < FEWEST_LETTERS {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new();
    detector.feed(start, false);
    detector.guess(None, false)
}
