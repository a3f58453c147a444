//! ecgML (Wang, Azuaje, Jung and Black 2003). `docs/formats/ecgml.md` describes the document; its
//! waveforms and annotations are those of [`crate::ecgxml`].

mod read;
mod write;

pub(crate) use read::open;
pub(crate) use write::TARGET;
