//! XML for all the formats that use it, over quick-xml. It is parsed within limits, with no entity
//! expanded and nothing fetched.

mod element;
mod parse;
mod write;

pub(crate) use element::Element;
pub(crate) use parse::{Limits, XmlError, parse_bytes, parse_file, root_name, scan_file};
pub(crate) use write::Writer;
