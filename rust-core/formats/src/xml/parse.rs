//! Parses XML into elements. A reader can take each element away as it closes, so that samples
//! and annotations never pile up as a tree.

use std::{
    borrow::Cow,
    io::{self, BufRead, BufReader, Read},
    mem,
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::{Reader, XmlVersion, escape::resolve_predefined_entity, events::Event};

use super::Element;
use crate::{FileError, files, limits};

/// The text of one element; a day of one lead at 1 kHz takes half of it.
const TEXT_BYTES: u64 = 1 << 30;
/// The longest text whose memory is reused, since the next element may stay and keep it.
const SPARE_BYTES: usize = 64;
const ATTRIBUTES: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub bytes: u64,
    pub depth: usize,
    /// Elements and attributes in memory at once.
    pub nodes: usize,
}

const FILE_LIMITS: Limits = Limits {
    bytes: limits::DOCUMENT_BYTES,
    depth: 64,
    nodes: 5_000_000,
};

/// Why a document could not be parsed. It never quotes the document, since errors are logged.
#[derive(Debug)]
pub(crate) enum XmlError {
    Malformed { line: usize, reason: &'static str },
    Encoding,
    TooLarge { what: &'static str, limit: u64 },
    Io(io::Error),
}

impl XmlError {
    fn at(self, path: &Path) -> FileError {
        let message = match self {
            Self::Malformed { line, reason } => {
                format!("the XML is not well-formed at line {line}: {reason}; export it again")
            }
            Self::Encoding => {
                "is not text in the encoding that it declares; save it as UTF-8".into()
            }
            Self::TooLarge { what, limit } => return limits::exceeded(path, limit, what),
            Self::Io(error) => return FileError::reading(path, &error),
        };
        FileError::malformed(path, message)
    }
}

/// The name of the root element, without its prefix, if `start` is the start of an XML document.
pub(crate) fn root_name(start: &str) -> Option<String> {
    let mut reader = Reader::from_str(start);
    loop {
        match reader.read_event().ok()? {
            Event::Start(root) | Event::Empty(root) => {
                return Some(root.local_name().into_inner().to_owned());
            }
            Event::Text(text) if !text.trim_ascii().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Parses a whole document into its root.
pub(crate) fn parse_bytes(bytes: &[u8], limits: Limits) -> Result<Element, XmlError> {
    within("bytes", bytes.len() as u64, limits.bytes)?;
    parse(bytes, limits, |error| error, |_, _, _| Ok(true))
}

/// Parses a file into its root. `closed` gets each other element as it closes, after the open ones
/// around it, outermost first, and gives back what is to stay in the tree.
pub(crate) fn parse_file(
    path: &Path,
    mut closed: impl FnMut(&mut [Element], Element) -> Result<Option<Element>, FileError>,
) -> Result<Element, FileError> {
    scan_file(path, |open, element, _| {
        let kept = closed(open, mem::take(element))?;
        Ok(kept.map(|kept| *element = kept).is_some())
    })
}

/// Like [`parse_file`], but `closed` borrows the element, hears the line of its end, and says
/// whether it is to stay. The next element reuses the memory of one that does not.
pub(crate) fn scan_file(
    path: &Path,
    closed: impl FnMut(&mut [Element], &mut Element, usize) -> Result<bool, FileError>,
) -> Result<Element, FileError> {
    let (file, size) = files::open(path)?;
    within("bytes", size, FILE_LIMITS.bytes).map_err(|error| error.at(path))?;
    let input = BufReader::with_capacity(1 << 16, file);
    parse(input, FILE_LIMITS, |error| error.at(path), closed)
}

fn parse<E>(
    input: impl BufRead,
    limits: Limits,
    failed: impl Fn(XmlError) -> E,
    mut closed: impl FnMut(&mut [Element], &mut Element, usize) -> Result<bool, E>,
) -> Result<Element, E> {
    let mut reader = Reader::from_reader(Counted {
        input: decoded(input).map_err(|error| failed(XmlError::Io(error)))?,
        line: 1,
        event_bytes: 0,
    });
    reader.config_mut().expand_empty_elements = true;
    let mut tree = Tree {
        limits,
        open: Vec::new(),
        nodes_before: Vec::new(),
        nodes: 0,
        root: None,
        spare: Element::default(),
    };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().event_bytes = 0;
        let line = reader.get_ref().line;
        let event = reader.read_event_into(&mut buffer);
        within(
            "bytes in one element",
            reader.get_ref().event_bytes,
            TEXT_BYTES,
        )
        .map_err(&failed)?;
        let malformed = |reason| failed(XmlError::Malformed { line, reason });
        match event {
            Ok(Event::End(_)) => {
                let nodes_before = tree.nodes_before.pop().unwrap_or_default();
                let mut element = tree.open.pop().unwrap_or_default();
                if tree.open.is_empty() {
                    tree.root = Some(element);
                } else if closed(&mut tree.open, &mut element, line)? {
                    let parent = tree.open.len() - 1;
                    tree.open[parent].children.push(element);
                } else {
                    tree.nodes = nodes_before;
                    if element.text.capacity() <= SPARE_BYTES {
                        element.name.clear();
                        element.attributes.clear();
                        element.children = Vec::new();
                        element.text.clear();
                        tree.spare = element;
                    }
                }
            }
            Ok(Event::Eof) if !tree.open.is_empty() => return Err(malformed("it is cut short")),
            Ok(Event::Eof) => return tree.root.ok_or_else(|| malformed("it is empty")),
            Ok(event) => tree.add(event, line).map_err(&failed)?,
            Err(quick_xml::Error::Encoding(_)) => return Err(failed(XmlError::Encoding)),
            Err(quick_xml::Error::Io(error)) => {
                return Err(failed(XmlError::Io(error.kind().into())));
            }
            Err(_) => return Err(malformed("a tag or reference is broken or unmatched")),
        }
    }
}

struct Tree {
    limits: Limits,
    open: Vec<Element>,
    /// What `nodes` was as each open element began.
    nodes_before: Vec<usize>,
    nodes: usize,
    root: Option<Element>,
    /// An empty element for the next that opens.
    spare: Element,
}

impl Tree {
    /// A DOCTYPE is skipped, and a reference to anything but a character or one of XML's five
    /// entities stays in the text as it was written.
    fn add(&mut self, event: Event, line: usize) -> Result<(), XmlError> {
        let malformed = |reason| XmlError::Malformed { line, reason };
        let text = match event {
            Event::Start(_) if self.root.is_some() => {
                return Err(malformed("there is a second root"));
            }
            Event::Start(start) => {
                let mut element = mem::take(&mut self.spare);
                element.name.push_str(start.local_name().into_inner());
                // The check for repeated attributes takes quadratic time; the first one counts.
                for attribute in start.attributes().with_checks(false) {
                    let attribute = attribute.map_err(|_| malformed("an attribute is broken"))?;
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                    let value = value.unwrap_or_else(|_| attribute.value.clone());
                    element = element.set(attribute.key.local_name().into_inner(), value);
                    let count = element.attributes.len() as u64;
                    within("attributes of one element", count, ATTRIBUTES as u64)?;
                }
                self.nodes_before.push(self.nodes);
                self.nodes += 1 + element.attributes.len();
                self.open.push(element);
                let Limits { depth, nodes, .. } = self.limits;
                within("elements and attributes", self.nodes as u64, nodes as u64)?;
                return within("levels of nesting", self.open.len() as u64, depth as u64);
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => character.to_string().into(),
                _ => resolve_predefined_entity(&name)
                    .map_or_else(|| format!("&{};", &*name).into(), Cow::from),
            },
            _ => return Ok(()),
        };
        let is_blank = text.trim_ascii().is_empty();
        match self.open.last_mut() {
            Some(element) if !(is_blank && element.text.is_empty()) => {
                element.text.push_str(&text);
                within(
                    "bytes in one element",
                    element.text.len() as u64,
                    TEXT_BYTES,
                )
            }
            None if !is_blank => Err(malformed("there is text outside any element")),
            _ => Ok(()),
        }
    }
}

fn within(what: &'static str, count: u64, limit: u64) -> Result<(), XmlError> {
    if count > limit {
        return Err(XmlError::TooLarge { what, limit });
    }
    Ok(())
}

/// Input that knows its line, and ends where one piece of it grows past the limit.
struct Counted<R> {
    input: BufReader<R>,
    line: usize,
    event_bytes: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.event_bytes > TEXT_BYTES {
            return Ok(&[]);
        }
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        let consumed = self.input.buffer().iter().take(count);
        self.line += consumed.filter(|&&byte| byte == b'\n').count();
        self.event_bytes += count as u64;
        self.input.consume(count);
    }
}

/// The input as UTF-8, going by its byte-order mark, or else its declaration.
fn decoded(mut input: impl BufRead) -> io::Result<BufReader<impl Read>> {
    let encoding = match input.fill_buf()? {
        [b'<', 0, ..] => Some(UTF_16LE),
        [0, b'<', ..] => Some(UTF_16BE),
        start => declared_encoding(start).filter(|&encoding| encoding != UTF_8),
    };
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(input);
    Ok(BufReader::with_capacity(1 << 16, decoder))
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let Ok(Event::Decl(declaration)) = Reader::from_str(head.trim_ascii_start()).read_event()
    else {
        return None;
    };
    // A declaration that could be read as ASCII is wrong if it says UTF-16.
    Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && !bytes.starts_with(b"\xEF\xBB\xBF"))
}
