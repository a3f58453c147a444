//! The one model of a recording, which every reader makes and every writer takes.

use std::path::{Path, PathBuf};

use crate::{
    Details, FileError, FileErrorKind, Lead, LeadReader, Tier, Unit,
    files::quote,
    lead::Naming::{self, Ecg, NotEcg, Unknown},
    limits, recognise,
    samples::{InMemory, Signal},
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

/// Signals, annotations and details, whatever format they came from. The samples stay on the disk
/// until they are asked for.
pub struct Recording {
    path: PathBuf,
    leads: Vec<Lead>,
    signals: Vec<Box<dyn Signal>>,
    pub(crate) hints: Hints,
    /// Set where the format numbers its samples at another rate than its first lead's.
    pub(crate) base_rate_hz: Option<f64>,
    pub(crate) warnings: Vec<String>,
    /// The files that it is made of, signal files included, which writing never replaces.
    pub(crate) parts: Vec<PathBuf>,
    /// What it says beside signals and annotations.
    pub details: Details,
    /// Its annotations.
    pub tiers: Vec<Tier>,
}

impl Recording {
    /// Opens a recording, whose format is recognised by its content. A WFDB record may be given as
    /// its header, its signal file or its bare name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::open_with(path, Hints::default())
    }

    /// Like [`open`](Self::open), with what the file may leave unsaid.
    pub fn open_with(path: impl AsRef<Path>, hints: Hints) -> Result<Self, FileError> {
        let mut recording = recognise::open(path.as_ref(), hints)?;
        recording.hints = hints;
        recording.parts.push(recording.path.clone());
        Ok(recording)
    }

    /// A recording with nothing in it yet. Errors call it `name`.
    pub fn new(name: impl Into<PathBuf>) -> Self {
        Self {
            path: name.into(),
            leads: Vec::new(),
            signals: Vec::new(),
            hints: Hints::default(),
            base_rate_hz: None,
            warnings: Vec::new(),
            parts: Vec::new(),
            details: Details::default(),
            tiers: Vec::new(),
        }
    }

    /// Adds a lead whose samples are at hand, in its unit and NaN where one is missing.
    pub fn add_lead(&mut self, mut lead: Lead, samples: Vec<f32>) -> Result<(), FileError> {
        lead.sample_count = samples.len() as u64;
        self.add_signal(lead, InMemory::from(samples))
    }

    /// Adds a lead, unless that would pass a limit. Every reader's leads come through here.
    pub(crate) fn add_signal(
        &mut self,
        lead: Lead,
        signal: impl Signal + 'static,
    ) -> Result<(), FileError> {
        let path = &self.path;
        if !(lead.rate_hz > 0.0 && lead.rate_hz <= limits::RATE_HZ) {
            let (name, rate_hz) = (quote(&lead.name), lead.rate_hz);
            let message = format!(
                "lead {name} has a rate of {rate_hz:?} Hz, but a rate is above 0 and at most {} Hz; \
                correct the file",
                limits::RATE_HZ
            );
            return Err(FileError::malformed(path, message));
        }
        let held: u64 = self.leads.iter().map(|lead| lead.sample_count).sum();
        if self.leads.len() == limits::LEADS {
            return Err(limits::exceeded(path, limits::LEADS, "signals"));
        } else if lead.duration_s() > (limits::DAYS * 86_400) as f64 {
            return Err(limits::exceeded(
                path,
                limits::DAYS,
                "days from start to end",
            ));
        } else if held.saturating_add(lead.sample_count) > limits::SAMPLES {
            return Err(limits::exceeded(path, limits::SAMPLES, "samples"));
        }
        self.leads.push(lead);
        self.signals.push(Box::new(signal));
        Ok(())
    }

    /// Doubts about the file that the user should hear of, and parts of it that were not read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The length of its longest lead in seconds.
    pub fn duration_s(&self) -> f64 {
        self.leads.iter().map(Lead::duration_s).fold(0.0, f64::max)
    }

    /// Starts reading the lead at `index`, with its values multiplied by `scale`.
    pub(crate) fn read_scaled(&self, index: usize, scale: f64) -> Result<LeadReader, FileError> {
        let samples = self.signals[index].open(scale)?;
        Ok(LeadReader::new(self.leads[index].clone(), samples))
    }

    /// The file that stands for the recording; for WFDB, its header.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The files that it is read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.parts
    }

    /// Its file name without folder or extension.
    pub fn name(&self) -> PathBuf {
        self.path().file_stem().unwrap_or_default().into()
    }

    /// Its signals, in the file's order.
    pub fn leads(&self) -> &[Lead] {
        &self.leads
    }

    /// A lead of which a file says more after it has been added.
    pub(crate) fn lead_mut(&mut self, index: usize) -> &mut Lead {
        &mut self.leads[index]
    }

    /// The rate at which the file numbers its samples. A lead may be sampled at a multiple of it.
    pub fn base_rate_hz(&self) -> f64 {
        let first = self.leads.first().map(|lead| lead.rate_hz);
        self.base_rate_hz.or(first).unwrap_or(1.0)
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
                "lead {} {}; choose another with --lead ({}), or give its true unit with --unit",
                quote(&lead.name),
                match lead.unit.as_str() {
                    "" => "has no unit".to_owned(),
                    unit => format!("is in {}, which is no voltage", quote(unit)),
                },
                self.list()
            )));
        };
        let mut reader = self.read_scaled(index, unit.microvolts())?;
        reader.likeliest_uv = Some(0.0);
        reader.warnings = self.doubts(&lead, unit);
        if choice.is_none() && self.leads.len() > 1 && !lead.is_surely_ecg() {
            reader.warnings.push(format!(
                "{} is taken for the ECG, though its name does not say so; \
                if that is wrong, choose with --lead: {}",
                quote(&lead.name),
                self.list()
            ));
        }
        Ok(reader)
    }

    fn unit(&self, lead: &Lead) -> Option<Unit> {
        lead.unit.parse().ok().or(self.hints.unit)
    }

    fn find(&self, choice: &str) -> Result<usize, FileError> {
        let name = choice.trim().to_lowercase();
        let names = || self.leads.iter().map(|lead| lead.name.to_lowercase());
        // EDF writes `ECG II`, and ecgML `Lead II`.
        let prefixed = ["ecg", "ekg", "lead"].map(|prefix| format!("{prefix} {name}"));
        let numbered = || name.parse().ok().filter(|&index| index < self.leads.len());
        let found = names().position(|other| other == name).or_else(numbered);
        let found = found.or_else(|| names().position(|other| prefixed.contains(&other)));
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
        let is_sure = |lead: &Lead| lead.is_surely_ecg() && lead.unit.parse::<Unit>().is_ok();
        let found = (self.leads.iter().position(is_sure))
            .or_else(|| first(Ecg, true))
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
        let mut doubts = self.warnings.clone();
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
