//! viewer

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    Vec::new()
}

/// Adds the clinicians' annotations and signed diagnoses to a recording that is downloaded.
pub(crate) fn annotate(
    _: &crate::store::Db,
    _recording: i64,
    _: &mut sinode_formats::Recording,
) -> Result<(), crate::Error> {
    Ok(())
}
