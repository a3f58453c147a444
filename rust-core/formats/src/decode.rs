//! Turns the bytes of a text file into text, however it was saved.

use std::{
    io::{BufRead, BufReader},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{FileError, files};

/// Text in the encoding that its byte-order mark names; without one, UTF-8 or else Windows-1252.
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
    match (start, str::from_utf8(start)) {
        ([1..=255, 0, 1..=255, 0, ..], _) => UTF_16LE,
        ([0, 1..=255, 0, 1..=255, ..], _) => UTF_16BE,
        // The start of a file may end within a character.
        (_, Err(error)) if error.error_len().is_some() => WINDOWS_1252,
        _ => UTF_8,
    }
}
