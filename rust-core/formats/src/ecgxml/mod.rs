//! What ecgAware and ecgML share, since the one took it from the other: waveforms, point and wave
//! notations, measurements, the device and the blood pressure. The reader takes either's names.

pub(crate) mod clinical;
mod collect;
mod notation;
mod samples;
mod time;
pub(crate) mod value;
mod waveform;
pub(crate) mod write_marks;
pub(crate) mod write_samples;

pub(crate) use collect::{Collector, Content};
pub(crate) use time::{is_time, rounded};
pub(crate) use value::Doubts;

use crate::{Lead, join::Instances, track::Track, xml::Element};

/// Which of the two formats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Aware,
    Ml,
}

impl Dialect {
    fn pick<T>(self, aware: T, ml: T) -> T {
        match self {
            Self::Aware => aware,
            Self::Ml => ml,
        }
    }
}

/// The tracks of each `Record`, which has one set of filters and at most `most` channels.
pub(crate) fn records<'a, 'b>(tracks: &'a [Track<'b>], most: usize) -> Vec<&'a [Track<'b>]> {
    let alike = tracks.chunk_by(|a, b| a.lead.filters == b.lead.filters);
    alike.flat_map(|tracks| tracks.chunks(most)).collect()
}

/// The `Channel` element of each lead.
pub(crate) fn channel_names(leads: &[Lead]) -> Vec<Element> {
    let mut instances = Instances::default();
    let names = leads.iter().map(|lead| {
        let instance = Some(instances.next(&lead.name)).filter(|&instance| instance > 1);
        Element::leaf("Channel", &lead.name).set_some("instance", instance)
    });
    names.collect()
}
