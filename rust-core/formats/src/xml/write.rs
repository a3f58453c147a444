//! Writes XML as it comes, so that a day of samples needs no memory, and any text stays text.

use std::io::{self, Write};

use super::Element;

/// A document in the writing. Each element has a line of its own.
pub(crate) struct Writer<W: Write> {
    out: W,
    open: Vec<String>,
}

impl<W: Write> Writer<W> {
    pub fn new(mut out: W) -> io::Result<Self> {
        out.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
        let open = Vec::new();
        Ok(Self { out, open })
    }

    /// Writes an element with the children that it has so far, and leaves it open for more.
    pub fn open(&mut self, element: &Element) -> io::Result<()> {
        self.start_tag(element, ">\n")?;
        self.open.push(element.name.clone());
        element
            .children
            .iter()
            .try_for_each(|child| self.add(child))
    }

    /// Closes the innermost open element.
    pub fn close(&mut self) -> io::Result<()> {
        let name = self.open.pop().unwrap_or_default();
        self.indent()?;
        writeln!(self.out, "</{name}>")
    }

    /// Writes a whole element, which has either text or children.
    pub fn add(&mut self, element: &Element) -> io::Result<()> {
        if !element.children.is_empty() {
            self.open(element)?;
            self.close()
        } else if element.text.is_empty() {
            self.start_tag(element, "/>\n")
        } else {
            self.start_tag(element, ">")?;
            writeln!(self.out, "{}</{}>", escape(&element.text), element.name)
        }
    }

    /// Like [`add`](Self::add), with no white space within, for what comes by the hundred thousand.
    pub fn add_on_one_line(&mut self, element: &Element) -> io::Result<()> {
        self.indent()?;
        self.compact(element)?;
        self.out.write_all(b"\n")
    }

    fn compact(&mut self, element: &Element) -> io::Result<()> {
        if element.children.is_empty() && element.text.is_empty() {
            return self.tag(element, "/>");
        }
        self.tag(element, ">")?;
        self.out.write_all(escape(&element.text).as_bytes())?;
        element
            .children
            .iter()
            .try_for_each(|child| self.compact(child))?;
        write!(self.out, "</{}>", element.name)
    }

    /// The inside of the open element, for samples. Nothing written there is escaped.
    pub fn raw(&mut self) -> &mut W {
        &mut self.out
    }

    /// Closes all that is open.
    pub fn finish(mut self) -> io::Result<W> {
        while !self.open.is_empty() {
            self.close()?;
        }
        self.out.flush()?;
        Ok(self.out)
    }

    fn start_tag(&mut self, element: &Element, end: &str) -> io::Result<()> {
        self.indent()?;
        self.tag(element, end)
    }

    fn tag(&mut self, element: &Element, end: &str) -> io::Result<()> {
        write!(self.out, "<{}", element.name)?;
        for (key, value) in &element.attributes {
            write!(self.out, " {key}=\"{}\"", escape(value))?;
        }
        self.out.write_all(end.as_bytes())
    }

    fn indent(&mut self) -> io::Result<()> {
        write!(self.out, "{:1$}", "", self.open.len())
    }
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
