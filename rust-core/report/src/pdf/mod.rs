//! A document as PDF.

pub(crate) fn render(_: &crate::document::Document) -> Result<Vec<u8>, crate::ReportError> {
    Ok(Vec::new())
}
