//! A document as one HTML page.

pub(crate) fn render(_: &crate::document::Document) -> String {
    String::new()
}
