//! Reads single values leniently, and notes those that make no sense.

use sinode_ecg::Sex;

use crate::xml::Element;

/// What was not understood, once each. None quotes the document, since a message's are logged.
#[derive(Default)]
pub(crate) struct Doubts(pub Vec<String>);

impl Doubts {
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// An optional value, with a warning if it is there but makes no sense.
    pub fn value<T>(
        &mut self,
        name: &str,
        text: Option<&str>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let value = parse(text?);
        if value.is_none() {
            self.warn(format!("{name} was not understood and is left out."));
        }
        value
    }

    /// The child `name` as a number in the first of `units`, which is also taken if it names none.
    pub fn quantity(
        &mut self,
        parent: &Element,
        name: &'static str,
        units: &[(&str, f64)],
    ) -> Option<f64> {
        let element = parent.child(name);
        self.value(name, element.text(), |_| quantity(element, units))
    }

    /// A yes or no that may be unknown.
    pub fn answer(&mut self, parent: &Element, name: &'static str) -> Option<bool> {
        self.value(name, known(field(parent, name)), boolean)
    }

    pub fn sex(&mut self, text: Option<&str>) -> Option<Sex> {
        self.value("Sex", known(text), |text| {
            match text.to_ascii_lowercase().as_str() {
                "female" | "f" => Some(Sex::Female),
                "male" | "m" => Some(Sex::Male),
                "other" | "o" => Some(Sex::Other),
                _ => None,
            }
        })
    }
}

fn known(text: Option<&str>) -> Option<&str> {
    let unknown = ["unknown", "unspecified"];
    text.filter(|text| !unknown.iter().any(|word| word.eq_ignore_ascii_case(text)))
}

/// A value that may stand in a child or in an attribute, since the papers do not always say which.
pub(crate) fn field<'a>(parent: &'a Element, name: &'static str) -> Option<&'a str> {
    parent.child(name).text().or(parent.attribute(name))
}

/// The first child that has one of these names.
pub(crate) fn child_of<'a>(parent: &'a Element, names: &[&'static str]) -> &'a Element {
    let found = parent.children.iter().find(|child| is_one_of(child, names));
    found.unwrap_or_else(|| parent.child(names[0]))
}

pub(crate) fn is_one_of(element: &Element, names: &[&str]) -> bool {
    names.iter().any(|name| element.is(name))
}

/// The texts of all children called `name`.
pub(crate) fn texts(parent: &Element, name: &'static str) -> Vec<String> {
    let children = parent.children(name);
    children.filter_map(|child| owned(child.text())).collect()
}

pub(crate) fn owned(text: Option<&str>) -> Option<String> {
    text.map(str::to_owned)
}

pub(crate) fn parsed<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

pub(crate) fn number(text: &str) -> Option<f64> {
    parsed(text).filter(|number: &f64| number.is_finite())
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" | "yes" => Some(true),
        "false" | "0" | "no" => Some(false),
        _ => None,
    }
}

pub(crate) fn quantity(element: &Element, units: &[(&str, f64)]) -> Option<f64> {
    let unit = element.attribute("unit").unwrap_or(units[0].0);
    let (_, factor) = units.iter().find(|(u, _)| u.eq_ignore_ascii_case(unit))?;
    Some(number(element.text()?)? * factor).filter(|value| value.is_finite())
}

/// An element with a number and its unit, if there is a number.
pub(crate) fn with_unit(name: &str, value: Option<f64>, unit: &str) -> Option<Element> {
    let value = value.filter(|value| value.is_finite())?;
    Some(Element::leaf(name, value).set("unit", unit))
}

/// A name or an address, which may be given whole or in parts.
pub(crate) fn whole_text(element: &Element, separator: &str) -> Option<String> {
    let parts = element.children.iter().filter_map(Element::text);
    let parts: Vec<_> = element.text().into_iter().chain(parts).collect();
    (!parts.is_empty()).then(|| parts.join(separator))
}
