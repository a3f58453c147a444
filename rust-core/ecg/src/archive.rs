//! Signal and beats that are kept somewhere, for whatever exports or reports them.

use std::error::Error;

use crate::{Beat, Span, Strip};

/// Why an archive could not be read, in one line with the remedy.
pub type ArchiveError = Box<dyn Error + Send + Sync>;

/// Where one lead's signal and beats are kept. A span includes its start and not its end.
pub trait Archive {
    /// The samples within `span` and no others, in order.
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError>;

    /// The beats within `span`, in order.
    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError>;
}
