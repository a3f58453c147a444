//! A small XML tree over quick-xml: parsed within limits, with no entity expanded and nothing
//! fetched, and written so that any text stays text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use quick_xml::{
    Reader, Writer, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesDecl, BytesStart, BytesText, Event, attributes::Attribute},
    name::QName,
};

use super::{MAX_BYTES, MAX_DEPTH, MAX_NODES, ReadError};

/// An element. Namespaces are dropped, and names are looked up in any letter case.
#[derive(Debug, Default)]
pub(super) struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    children: Vec<Element>,
    text: String,
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    pub fn leaf(name: &str, text: impl ToString) -> Self {
        Self {
            text: text.to_string(),
            ..Self::new(name)
        }
    }

    pub fn set(self, name: &str, value: impl ToString) -> Self {
        self.set_some(name, Some(value))
    }

    pub fn set_some(mut self, name: &str, value: Option<impl ToString>) -> Self {
        self.attributes
            .extend(value.map(|value| (name.to_owned(), value.to_string())));
        self
    }

    pub fn with(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    /// Adds a child called `name` for each text.
    pub fn with_leaves(self, name: &str, texts: impl IntoIterator<Item: ToString>) -> Self {
        self.with(texts.into_iter().map(|text| Self::leaf(name, text)))
    }

    pub fn unless_empty(self) -> Option<Self> {
        let empty = self.attributes.is_empty() && self.children.is_empty() && self.text.is_empty();
        (!empty).then_some(self)
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn children(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.is(name))
    }

    /// The first child of that name; an empty element if there is none, so that lookups chain.
    pub fn child(&self, name: &'static str) -> &Element {
        static ABSENT: Element = Element {
            name: String::new(),
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        };
        self.children(name).next().unwrap_or(&ABSENT)
    }

    pub fn exists(&self) -> bool {
        !self.name.is_empty()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self
            .attributes
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        not_blank(value)
    }

    pub fn text(&self) -> Option<&str> {
        not_blank(&self.text)
    }

    pub fn to_document(&self) -> String {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 1);
        let declaration = Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None));
        // Writing to memory cannot fail.
        let _ = writer
            .write_event(declaration)
            .and_then(|()| self.write(&mut writer));
        String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> std::io::Result<()> {
        let mut start = BytesStart::new(self.name.as_str());
        for (key, value) in &self.attributes {
            start.push_attribute(Attribute {
                key: QName(key),
                value: escape(value).into(),
            });
        }
        if self.text.is_empty() && self.children.is_empty() {
            return writer.write_event(Event::Empty(start));
        }
        writer.write_event(Event::Start(start.borrow()))?;
        if !self.text.is_empty() {
            writer.write_event(Event::Text(BytesText::from_escaped(escape(&self.text))))?;
        }
        for child in &self.children {
            child.write(writer)?;
        }
        writer.write_event(Event::End(start.to_end()))
    }
}

fn not_blank(text: &str) -> Option<&str> {
    Some(text.trim_ascii()).filter(|text| !text.is_empty())
}

/// Escapes markup, and the white space that a parser would normalise. A control character, which
/// XML 1.0 cannot hold even escaped, becomes its Unicode picture (␀, ␛).
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' => escaped.push_str("&#9;"),
            '\n' => escaped.push_str("&#10;"),
            '\r' => escaped.push_str("&#13;"),
            '\0'..' ' => escaped.extend(char::from_u32(0x2400 + u32::from(character))),
            '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Parses a document into its root. A DOCTYPE is skipped, and a reference to anything but a
/// character or one of XML's five entities stays in the text as it was written.
pub(super) fn parse(bytes: &[u8]) -> Result<Element, ReadError> {
    within("bytes", bytes.len(), MAX_BYTES)?;
    let document = decode(bytes)?;
    let mut reader = Reader::from_str(&document);
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let mut root = None;
    let mut nodes = 0;
    loop {
        let position = usize::try_from(reader.buffer_position()).unwrap_or(usize::MAX);
        let malformed = |reason| ReadError::Malformed {
            line: 1 + document
                .bytes()
                .take(position)
                .filter(|&byte| byte == b'\n')
                .count(),
            reason,
        };
        let event = reader.read_event();
        let text = match event
            .map_err(|_| malformed("a tag or reference is broken or unmatched"))?
        {
            Event::Start(_) if root.is_some() => return Err(malformed("there is a second root")),
            Event::Start(start) => {
                let mut element = Element::new(start.local_name().into_inner());
                // The check for repeated attributes takes quadratic time; the first one counts.
                for attribute in start.attributes().with_checks(false) {
                    let attribute = attribute.map_err(|_| malformed("an attribute is broken"))?;
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                    let value = value.unwrap_or_else(|_| attribute.value.clone());
                    element = element.set(attribute.key.local_name().into_inner(), value);
                    nodes += 1;
                    within("elements and attributes", nodes, MAX_NODES)?;
                }
                open.push(element);
                nodes += 1;
                within("elements and attributes", nodes, MAX_NODES)?;
                within("levels of nesting", open.len(), MAX_DEPTH)?;
                continue;
            }
            Event::End(_) => {
                let closed = open.pop();
                match open.last_mut() {
                    Some(parent) => parent.children.extend(closed),
                    None => root = closed,
                }
                continue;
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => character.to_string().into(),
                _ => resolve_predefined_entity(&name)
                    .map_or_else(|| format!("&{};", &*name).into(), Cow::from),
            },
            Event::Eof if open.is_empty() => return root.ok_or_else(|| malformed("it is empty")),
            Event::Eof => return Err(malformed("it is cut short")),
            _ => continue,
        };
        match open.last_mut() {
            Some(element) => element.text.push_str(&text),
            None if text.trim_ascii().is_empty() => {}
            None => return Err(malformed("there is text outside any element")),
        }
    }
}

fn within(what: &'static str, count: usize, limit: usize) -> Result<(), ReadError> {
    if count > limit {
        return Err(ReadError::TooLarge { what, limit });
    }
    Ok(())
}

/// The text, by its byte-order mark, or else its declaration, or else as UTF-8.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [b'<', 0, ..] => (UTF_16LE, 0),
        [0, b'<', ..] => (UTF_16BE, 0),
        _ => (declared_encoding(bytes).unwrap_or(UTF_8), 0),
    });
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or(ReadError::Encoding)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let Ok(Event::Decl(declaration)) = Reader::from_str(&head).read_event() else {
        return None;
    };
    // A declaration that could be read as ASCII is wrong if it says UTF-16.
    Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible())
}
