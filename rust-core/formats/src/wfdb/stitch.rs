//! One lead, stitched together from a record's segments, with NaN where they do not hold it.

use std::sync::Arc;

use super::{segments::Segments, signal::SignalReader};
use crate::{
    FileError,
    samples::{BLOCK, Samples, Signal},
};

#[derive(Clone)]
pub(super) struct Stitched {
    segments: Arc<Segments>,
    lead: usize,
    /// Less than the segments hold where a short lead was padded to the record's length.
    count: u64,
}

impl Stitched {
    pub fn new(segments: Arc<Segments>, lead: usize, count: u64) -> Self {
        Self {
            segments,
            lead,
            count,
        }
    }
}

impl Signal for Stitched {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        // No work starts on a lead of which a part is missing or cut off.
        for place in 0..self.segments.count() {
            self.segments.reader(place, self.lead, scale)?;
        }
        Ok(Box::new(Pass {
            of: self.clone(),
            scale,
            next_place: 0,
            reader: None,
            gap: 0,
            left: self.count,
        }))
    }
}

struct Pass {
    of: Stitched,
    scale: f64,
    next_place: usize,
    reader: Option<SignalReader>,
    /// The missing samples that come next.
    gap: u64,
    left: u64,
}

impl Samples for Pass {
    fn read(&mut self, warnings: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        let Stitched { segments, lead, .. } = &self.of;
        loop {
            let mut block = match &mut self.reader {
                Some(reader) => reader.read(warnings)?,
                None => {
                    let count = self.gap.min(BLOCK as u64);
                    self.gap -= count;
                    vec![f32::NAN; count as usize]
                }
            };
            if !block.is_empty() {
                block.truncate(self.left.min(block.len() as u64) as usize);
                self.left -= block.len() as u64;
                return Ok(block);
            }
            warnings.dedup();
            if self.next_place == segments.count() {
                return Ok(block);
            }
            self.reader = segments.reader(self.next_place, *lead, self.scale)?;
            self.gap = segments.samples_at(self.next_place, *lead);
            self.next_place += 1;
        }
    }
}
