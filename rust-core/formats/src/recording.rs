//! A recording in any format: opening it, choosing a lead, and streaming that lead.
//!
//! A format takes part by implementing [`Source`] and being tried in [`Recording::open_with`].

use std::path::{Path, PathBuf};

use crate::{
    FileError, FileErrorKind, Lead, Unit,
    files::quote,
    lead::Naming::{self, Ecg, NotEcg, Unknown},
    wfdb,
};

/// What the user knows of a file that does not say it itself. What a file states always wins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hints {
    /// Samples a second.
    pub rate_hz: Option<f64>,
    /// The unit of the samples.
    pub unit: Option<Unit>,
}

/// An open file of one format.
pub(crate) trait Source: Send + Sync {
    /// The file that stands for the recording.
    fn path(&self) -> &Path;
    fn leads(&self) -> Vec<Lead>;
    /// The rate at which the format numbers its samples.
    fn base_rate_hz(&self) -> f64;
    /// The samples of a lead that exists, whose values are in `unit`.
    fn samples(&self, lead: usize, unit: Unit) -> Result<Box<dyn Samples>, FileError>;
}

/// The samples of one lead.
pub(crate) trait Samples: Send {
    fn count(&self) -> u64;
    /// The next microvolts, a bounded number of them; none at the end.
    fn read(&mut self, warnings: &mut Vec<String>) -> Result<Vec<f32>, FileError>;
}

/// A recording whose description has been read. Its samples stay on the disk until asked for.
pub struct Recording {
    source: Box<dyn Source>,
    leads: Vec<Lead>,
    hints: Hints,
}

impl Recording {
    /// Opens a recording, whose format is recognised by its content. A WFDB record may be given as
    /// its header, its signal file or its bare name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::open_with(path, Hints::default())
    }

    /// Like [`open`](Self::open), with what the file may leave unsaid.
    pub fn open_with(path: impl AsRef<Path>, hints: Hints) -> Result<Self, FileError> {
        let path = path.as_ref();
        let Some(record) = wfdb::Record::recognise(path, hints)? else {
            let message = "not a recording that Sinode reads; \
                give a WFDB record: a NAME.hea header with its signal file beside it";
            return Err(FileError::new(FileErrorKind::Unsupported, path, message));
        };
        Ok(Self {
            leads: record.leads(),
            source: Box::new(record),
            hints,
        })
    }

    /// The file that stands for the recording; for WFDB, its header.
    pub fn path(&self) -> &Path {
        self.source.path()
    }

    /// Its file name without folder or extension.
    pub fn name(&self) -> PathBuf {
        self.path().file_stem().unwrap_or_default().into()
    }

    /// Its signals, in the file's order.
    pub fn leads(&self) -> &[Lead] {
        &self.leads
    }

    /// The rate at which the file numbers its samples. A lead may be sampled at a multiple of it.
    pub fn base_rate_hz(&self) -> f64 {
        self.source.base_rate_hz()
    }

    /// Starts reading the lead that `choice` names, in any letter case, or else numbers from 0.
    /// With no choice it is the first ECG signal.
    pub fn read_lead(&self, choice: Option<&str>) -> Result<LeadReader, FileError> {
        let index = match choice {
            _ if self.leads.is_empty() => {
                return Err(self.lead_error("holds no signals; give a recording of an ECG".into()));
            }
            Some(choice) => self.find(choice)?,
            None => self.first_ecg()?,
        };
        let lead = self.leads[index].clone();
        let Some(unit) = self.unit(&lead) else {
            return Err(self.lead_error(format!(
                "lead {} is in {}, which is no voltage; choose another with --lead ({}), \
                or give its true unit with --unit",
                quote(&lead.name),
                quote(&lead.unit),
                self.list()
            )));
        };
        Ok(LeadReader {
            samples: self.source.samples(index, unit)?,
            warnings: self.doubts(&lead, unit),
            lead,
            ended: false,
        })
    }

    fn unit(&self, lead: &Lead) -> Option<Unit> {
        lead.unit.parse().ok().or(self.hints.unit)
    }

    fn find(&self, choice: &str) -> Result<usize, FileError> {
        let name = choice.trim().to_lowercase();
        let mut names = self.leads.iter().map(|lead| lead.name.to_lowercase());
        let numbered = || name.parse().ok().filter(|&index| index < self.leads.len());
        let found = names.position(|other| other == name).or_else(numbered);
        found.ok_or_else(|| {
            let (choice, leads) = (quote(choice), self.list());
            self.lead_error(format!("has no lead {choice}; choose one of {leads}"))
        })
    }

    fn first_ecg(&self) -> Result<usize, FileError> {
        let first = |naming: Naming, needs_voltage: bool| {
            self.leads.iter().position(|lead| {
                lead.naming() == naming && (!needs_voltage || lead.unit.parse::<Unit>().is_ok())
            })
        };
        let found = first(Ecg, true)
            .or_else(|| first(Ecg, false))
            .or_else(|| first(Unknown, true));
        found.ok_or_else(|| {
            self.lead_error(format!(
                "no signal looks like an ECG; if one is, choose it with --lead: {}",
                self.list()
            ))
        })
    }

    fn doubts(&self, lead: &Lead, unit: Unit) -> Vec<String> {
        let mut doubts = Vec::new();
        if lead.naming() == NotEcg {
            doubts.push(format!("by its name, {} is no ECG", quote(&lead.name)));
        }
        let rate_hz = self.base_rate_hz();
        if self.hints.rate_hz.is_some_and(|hint| hint != rate_hz) {
            doubts.push(format!("--rate is ignored: the file says {rate_hz} Hz"));
        }
        if self.hints.unit.is_some_and(|hint| hint != unit) {
            doubts.push(format!("--unit is ignored: the file says {unit}"));
        }
        doubts
    }

    fn list(&self) -> String {
        const MOST: usize = 20;
        let leads = self.leads.iter().enumerate().take(MOST);
        let mut names: Vec<_> = leads
            .map(|(index, lead)| format!("{index} {}", quote(&lead.name)))
            .collect();
        if self.leads.len() > MOST {
            names.push(format!("and {} more", self.leads.len() - MOST));
        }
        names.join(", ")
    }

    fn lead_error(&self, message: String) -> FileError {
        FileError::new(FileErrorKind::Lead, self.path(), message)
    }
}

/// One lead as successive blocks of microvolts, NaN where a sample is missing. Its memory does not
/// grow with the recording.
pub struct LeadReader {
    lead: Lead,
    samples: Box<dyn Samples>,
    warnings: Vec<String>,
    ended: bool,
}

impl LeadReader {
    /// The lead being read.
    pub fn lead(&self) -> &Lead {
        &self.lead
    }

    /// The length of the whole lead, missing samples included.
    pub fn sample_count(&self) -> u64 {
        self.samples.count()
    }

    /// The length of the whole lead in seconds.
    pub fn duration_s(&self) -> f64 {
        self.sample_count() as f64 / self.lead.rate_hz
    }

    /// Doubts that the user should hear of. Some, such as a wrong checksum, are known only once
    /// the last block has been read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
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
        let block = self.samples.read(&mut self.warnings);
        self.ended = block.as_ref().map_or(true, Vec::is_empty);
        (block.is_err() || !self.ended).then_some(block)
    }
}
