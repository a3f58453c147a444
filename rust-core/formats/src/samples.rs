//! Streams the samples of one lead, wherever they lie.

use std::{ops::RangeInclusive, sync::Arc};

use crate::{FileError, Lead};

/// About how many samples a block should have.
pub(crate) const BLOCK: usize = 1 << 14;

/// From its lowest to its highest sample, an ECG spans this much, artefacts included.
const ECG_UV: RangeInclusive<f32> = 20.0..=200_000.0;

/// Where a lead's samples lie. It can be read any number of times, also at once.
pub(crate) trait Signal: Send + Sync {
    /// Starts at the first sample. The values are in the lead's unit, times `scale`.
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError>;
}

/// One pass over a lead, which gives exactly [`Lead::sample_count`] samples.
pub(crate) trait Samples: Send {
    /// The next samples, a bounded number of them and NaN where one is missing; none at the end.
    fn read(&mut self, warnings: &mut Vec<String>) -> Result<Vec<f32>, FileError>;
}

/// Samples that are at hand.
#[derive(Clone)]
pub(crate) struct InMemory {
    values: Arc<[f32]>,
    read: usize,
    scale: f64,
}

impl From<Vec<f32>> for InMemory {
    fn from(values: Vec<f32>) -> Self {
        Self {
            values: values.into(),
            read: 0,
            scale: 1.0,
        }
    }
}

impl Signal for InMemory {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        Ok(Box::new(Self {
            scale,
            ..self.clone()
        }))
    }
}

impl Samples for InMemory {
    fn read(&mut self, _: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        let values = self.values[self.read..].iter().take(BLOCK);
        self.read += values.len();
        Ok(values
            .map(|&v| (f64::from(v) * self.scale) as f32)
            .collect())
    }
}

/// One lead as successive blocks of microvolts, NaN where a sample is missing. Its memory does not
/// grow with the recording.
pub struct LeadReader {
    lead: Lead,
    samples: Box<dyn Samples>,
    pub(crate) warnings: Vec<String>,
    ended: bool,
    /// Set if it is to be an ECG: the spread of its blocks, until one is of an ECG's size.
    pub(crate) likeliest_uv: Option<f32>,
}

impl LeadReader {
    pub(crate) fn new(lead: Lead, samples: Box<dyn Samples>) -> Self {
        Self {
            lead,
            samples,
            warnings: Vec::new(),
            ended: false,
            likeliest_uv: None,
        }
    }

    /// The lead being read.
    pub fn lead(&self) -> &Lead {
        &self.lead
    }

    /// The length of the whole lead, missing samples included.
    pub fn sample_count(&self) -> u64 {
        self.lead.sample_count
    }

    /// The length of the whole lead in seconds.
    pub fn duration_s(&self) -> f64 {
        self.lead.duration_s()
    }

    /// Doubts that the user should hear of. Some, such as a wrong checksum, are known only once
    /// the last block has been read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A unit that is wrong by a thousand would otherwise pass for a bad signal.
    fn check_size(&mut self, block: &[f32]) {
        // A few samples may all lie on the baseline.
        let doubted = |uv: &&mut f32| !ECG_UV.contains(*uv) && self.lead.duration_s() >= 5.0;
        let Some(likeliest) = self.likeliest_uv.as_mut().filter(doubted) else {
            return;
        };
        let end = |pick: fn(f32, f32) -> f32| block.iter().copied().fold(f32::NAN, pick);
        let spread = end(f32::max) - end(f32::min);
        if spread > 0.0 {
            *likeliest = spread;
        } else if block.is_empty() && *likeliest > 0.0 {
            self.warnings.push(format!(
                "the signal spans {:.3} mV, where an ECG has about 1 mV; check its unit",
                *likeliest / 1000.0
            ));
        }
    }

    /// All the samples that are left, at once.
    pub fn read_to_end(&mut self) -> Result<Vec<f32>, FileError> {
        let mut microvolts = Vec::new();
        for block in self {
            microvolts.extend(block?);
        }
        Ok(microvolts)
    }
}

impl Iterator for LeadReader {
    type Item = Result<Vec<f32>, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let mut block = self.samples.read(&mut self.warnings);
        // An absurd gain overflows, and what is not finite is no measurement.
        for sample in block.iter_mut().flatten() {
            *sample = if sample.is_finite() {
                *sample
            } else {
                f32::NAN
            };
        }
        self.ended = block.as_ref().map_or(true, Vec::is_empty);
        if let Ok(block) = &block {
            self.check_size(block);
        }
        (block.is_err() || !self.ended).then_some(block)
    }
}
