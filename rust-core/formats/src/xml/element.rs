//! An XML element in memory.

/// An element. Namespaces are dropped, and names are looked up in any letter case.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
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
}

fn not_blank(text: &str) -> Option<&str> {
    Some(text.trim_ascii()).filter(|text| !text.is_empty())
}
