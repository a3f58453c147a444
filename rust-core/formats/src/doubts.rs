//! A reader's warnings about a document: each is told once, and no file can make them many.

use crate::{files::quote, xml::Element};

const MOST: usize = 20;

#[derive(Default)]
pub(crate) struct Doubts(Vec<String>);

impl Doubts {
    pub fn add(&mut self, doubt: impl Into<String>) {
        let doubt = match self.0.len() {
            ..MOST => doubt.into(),
            _ => "further parts of the file are in doubt or were not read".to_owned(),
        };
        if !self.0.contains(&doubt) {
            self.0.push(doubt);
        }
    }

    /// A value that may be absent. One that is there and cannot be understood is named, not quoted.
    pub fn parsed<T>(
        &mut self,
        what: &str,
        text: Option<&str>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let value = parse(text?);
        if value.is_none() {
            self.add(format!("{what} cannot be understood, and was not read"));
        }
        value
    }

    /// Names the children of `parent` that hold something and are not among the `known` words.
    pub fn unknown_children(&mut self, parent: &Element, known: &str) {
        for child in &parent.children {
            let is_empty =
                child.text().is_none() && child.children.is_empty() && child.attributes.is_empty();
            if !is_empty && !known.split(' ').any(|name| child.is(name)) {
                self.add(format!("the element {} was not read", quote(&child.name)));
            }
        }
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.0
    }
}
