//! Decodes samples into a spool: lists of numbers, Base64, hexadecimal, and linked files.

use std::{
    collections::HashSet,
    io::{BufRead, Read},
    ops::Range,
    path::{Path, PathBuf},
};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use super::{
    Dialect, Doubts,
    time::{Place, bare_number},
    value::{field, number},
};
use crate::{FileError, decode, files, spool::Spool, xml::Element};

pub(super) const NO_FROM: &str = "its From is not a time or a sample with its unit";
const NOT_NUMBERS: &str = "its Data is not a series of numbers";
const LONGEST_LINE: u64 = 1 << 28;

/// Why a waveform cannot be read.
pub(super) enum Fault {
    Bad(&'static str),
    TooMany,
    File(FileError),
}

impl From<&'static str> for Fault {
    fn from(reason: &'static str) -> Self {
        Self::Bad(reason)
    }
}

impl From<FileError> for Fault {
    fn from(error: FileError) -> Self {
        Self::File(error)
    }
}

/// The samples of one `IntValue`, `RealValue`, `BinaryData` or `FileLink`.
#[derive(Clone)]
pub(super) struct Block {
    pub from: Option<Place>,
    pub to: Option<Place>,
    /// `From` and `To` if they are numbers without a unit, which their distance may tell.
    pub bare_span: Option<(f64, f64)>,
    /// In the spool's one column.
    pub values: Range<u64>,
    pub scale: f64,
    pub has_scale: bool,
    pub is_whole_numbers: bool,
    /// Whether they are binary, of a width that the document does not state.
    pub width_is_assumed: bool,
}

pub(super) struct Decoder {
    pub spool: Spool,
    /// The document, unless it is a message, whose links are never followed.
    pub document: Option<PathBuf>,
    pub linked: HashSet<PathBuf>,
    pub samples_left: u64,
}

impl Decoder {
    pub fn block(
        &mut self,
        element: &Element,
        dialect: Dialect,
        doubts: &mut Doubts,
    ) -> Result<Block, Fault> {
        let place = |name| Place::of(element.child(name), dialect);
        let bare = |name| bare_number(element.child(name));
        let bare_span = bare("From").zip(bare("To"));
        let has_from = element.child("From").text().is_some();
        if has_from && place("From").is_none() && bare_span.is_none() {
            return Err(NO_FROM.into());
        }
        let scale = field(element, "Scale").map_or(Some(1.0), number);
        let scale = scale.filter(|scale| scale.is_normal());
        let scale = scale.ok_or("its Scale is not a number other than 0")?;
        let first = self.spool.len(0);
        let data = element.child("Data").text().or(element.text());
        let data = data.unwrap_or_default();
        let is_binary = if element.is("FileLink") {
            self.link(element, doubts)?
        } else if element.is("BinaryData") {
            let bytes = bytes(field(element, "encoding"), data)?;
            self.binary(&bytes, Layout::of(element)?, false)?;
            true
        } else {
            self.numbers(data, element.is("IntValue"), doubts)?;
            false
        };
        let width_is_assumed = is_binary && element.attribute("bits").is_none();
        if width_is_assumed {
            doubts.warn("Binary samples of no stated layout are read as 16-bit little-endian.");
        }
        Ok(Block {
            from: place("From"),
            to: place("To"),
            bare_span,
            values: first..self.spool.len(0),
            scale,
            has_scale: field(element, "Scale").is_some(),
            is_whole_numbers: is_binary || element.is("IntValue"),
            width_is_assumed,
        })
    }

    fn push(&mut self, value: f64) -> Result<(), Fault> {
        self.samples_left = self.samples_left.checked_sub(1).ok_or(Fault::TooMany)?;
        Ok(self.spool.push(0, value)?)
    }

    fn numbers(&mut self, data: &str, whole: bool, doubts: &mut Doubts) -> Result<(), Fault> {
        let with_points;
        let data = if !whole && has_decimal_commas(data) {
            doubts.warn("The commas within samples are read as decimal commas.");
            with_points = data.replace(',', ".");
            &with_points
        } else {
            data
        };
        for word in words(data, true) {
            let value = match word.parse::<i64>() {
                Ok(count) => count as f64,
                Err(_) if whole => return Err("its Data is not a series of integers".into()),
                Err(_) => word.parse().map_err(|_| NOT_NUMBERS)?,
            };
            self.push(value)?;
        }
        Ok(())
    }

    fn binary(&mut self, bytes: &[u8], layout: Layout, marks_gaps: bool) -> Result<(), Fault> {
        if !bytes.len().is_multiple_of(layout.width) {
            return Err("its binary data ends within a sample".into());
        }
        let spare_bits = 64 - 8 * layout.width;
        for sample in bytes.chunks_exact(layout.width) {
            let append = |value: i64, &byte: &u8| value << 8 | i64::from(byte);
            let value = match layout.is_big_endian {
                true => sample.iter().fold(0, append),
                false => sample.iter().rfold(0, append),
            } << spare_bits;
            self.push(match marks_gaps && value == i64::MIN {
                true => f64::NAN,
                false => (value >> spare_bits) as f64,
            })?;
        }
        Ok(())
    }

    /// Reads the file that a `FileLink` names, and tells whether it is binary.
    fn link(&mut self, link: &Element, doubts: &mut Doubts) -> Result<bool, Fault> {
        let document = self.document.as_ref();
        let document = document.ok_or("a message's FileLink is never followed")?;
        let name = link.text().or(link.attribute("URL"));
        let name = name.or(link.attribute("href"));
        let path = files::beside(document, name.ok_or("its FileLink names no file")?)?;
        let (start, _) = files::read_start(&path, 1024)?;
        let failed = |error| FileError::reading(&path, &error);
        if !self.linked.insert(path.canonicalize().map_err(failed)?) {
            return Err("its FileLink names a file that another names too, \
                and nothing says which samples are whose"
                .into());
        }
        let is_text = |c: char| !c.is_control() || c.is_ascii_whitespace();
        let start = decode::text(&start);
        let is_text = start.chars().all(|c| c.is_ascii() && is_text(c));
        if is_text && link.attribute("bits").is_none() {
            self.text_file(&path, doubts)?;
            return Ok(false);
        }
        let layout = Layout::of(link)?;
        let (file, size) = files::open(&path)?;
        if size / layout.width as u64 > self.samples_left {
            return Err(Fault::TooMany);
        }
        let mut bytes = Vec::new();
        loop {
            let mut next = (&file).take((layout.width as u64) << 16);
            if next.read_to_end(&mut bytes).map_err(failed)? == 0 {
                return Ok(true);
            }
            self.binary(&bytes, layout, true)?;
            bytes.clear();
        }
    }

    /// One list of numbers: on one line, or one a line. A table's columns would be interleaved.
    fn text_file(&mut self, path: &Path, doubts: &mut Doubts) -> Result<(), Fault> {
        let (mut text, _) = decode::open(path)?;
        let (mut line, mut lines, first) = (String::new(), 0, self.spool.len(0));
        loop {
            line.clear();
            let read = (&mut text).take(LONGEST_LINE).read_line(&mut line);
            if read.map_err(|error| FileError::reading(path, &error))? == 0 {
                return Ok(());
            }
            lines += u64::from(!line.trim_ascii().is_empty());
            match self.numbers(&line, false, doubts) {
                Ok(()) if lines > 1 && self.spool.len(0) - first > lines => {}
                Ok(()) if (line.len() as u64) < LONGEST_LINE => continue,
                Ok(()) | Err(Fault::Bad(_)) => {}
                Err(fault) => return Err(fault),
            }
            return Err("the file of its FileLink is not one row or column of numbers".into());
        }
    }
}

fn words(data: &str, at_commas: bool) -> impl Iterator<Item = &str> {
    let parts = move |c: char| c.is_ascii_whitespace() || c == ';' || (at_commas && c == ',');
    data.split(parts).filter(|word| !word.is_empty())
}

/// `1,25 2,5`, but not `1,2,3` or `1, 2`.
fn has_decimal_commas(data: &str) -> bool {
    let is_decimal = |word: &str| {
        word.split_once(',').is_none_or(|(whole, fraction)| {
            !whole.is_empty() && !fraction.is_empty() && !fraction.contains(',')
        })
    };
    data.contains(',')
        && !data.contains('.')
        && words(data, false).nth(1).is_some()
        && words(data, false).all(is_decimal)
}

fn bytes(encoding: Option<&str>, data: &str) -> Result<Vec<u8>, &'static str> {
    let mut digits = data.as_bytes().to_vec();
    digits.retain(|byte| !byte.is_ascii_whitespace());
    match encoding.map(str::to_ascii_lowercase) {
        Some(name) if name.starts_with("hex") => {
            hex::decode(digits).map_err(|_| "its Data is not hexadecimal")
        }
        Some(name) if name == "base64" => {
            let padding = digits.iter().rev().take_while(|&&byte| byte == b'=');
            let digits = &digits[..digits.len() - padding.count()];
            (STANDARD_NO_PAD.decode(digits)).map_err(|_| "its Data is not Base64")
        }
        _ => Err("the encoding of its BinaryData is not Base64 or Hexadecimal"),
    }
}

/// Binary samples are signed integers.
#[derive(Clone, Copy)]
struct Layout {
    width: usize,
    is_big_endian: bool,
}

impl Layout {
    fn of(element: &Element) -> Result<Self, &'static str> {
        let width = match element.attribute("bits").unwrap_or("16") {
            "8" => 1,
            "16" => 2,
            "24" => 3,
            "32" => 4,
            "64" => 8,
            _ => return Err("its bits are not 8, 16, 24, 32 or 64"),
        };
        let order = element.attribute("byteOrder").map(str::to_ascii_lowercase);
        let is_big_endian = match order.as_deref() {
            None | Some("little") => false,
            Some("big") => true,
            Some(_) => return Err("its byteOrder is not little or big"),
        };
        Ok(Self {
            width,
            is_big_endian,
        })
    }
}
