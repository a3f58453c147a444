//! Writes a recording in any format: whole or not at all, and naming what the format cannot hold.

use std::{
    cell::Cell,
    fs::File,
    io::{self, BufWriter},
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use crate::{
    FileError, FileErrorKind, Format, Recording, aecg, cardioml, ecgaware, ecgml, edf,
    facts::Fact,
    fhir,
    files::{Staging, quote},
    text,
    track::Track,
    wfdb,
};

/// The choices that some formats offer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// How ecgAware and ecgML hold samples.
    pub samples: SampleEncoding,
    /// Whether EDF and BDF fill gaps and stay continuous, for programs that refuse EDF+D.
    pub pad_gaps: bool,
    /// Whether only their owner may read the files, whatever the umask.
    pub private: bool,
    /// Whether a file that exists is an error, instead of being replaced.
    pub keep_existing: bool,
}

/// How ecgAware and ecgML hold samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleEncoding {
    /// As numbers: `IntValue` or `RealValue`.
    #[default]
    Text,
    /// As `BinaryData` in Base64.
    Base64,
    /// As `BinaryData` in hexadecimal.
    Hex,
    /// In files beside the document, through `FileLink`.
    Link,
}

/// What was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The files.
    pub files: Vec<PathBuf>,
    /// Doubts about the input, and what the format could not hold.
    pub warnings: Vec<String>,
}

/// Why a writer stopped.
pub(crate) enum Failure {
    Writing(io::Error),
    Other(FileError),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Writing(error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Other(error)
    }
}

/// A format's writer.
pub(crate) struct Target {
    /// What comes back unchanged when its file is read. The rest is named in a warning.
    pub holds: &'static [Fact],
    pub write: fn(&Recording, &[Track], &mut Output) -> Result<(), Failure>,
}

impl Format {
    pub(crate) fn target(self) -> Target {
        match self {
            Self::Wfdb => wfdb::TARGET,
            Self::Edf | Self::Bdf => edf::TARGET,
            Self::Csv => text::TARGET,
            Self::EcgAware => ecgaware::TARGET,
            Self::EcgMl => ecgml::TARGET,
            Self::CardioMl => cardioml::TARGET,
            Self::Aecg => aecg::TARGET,
            Self::Fhir => fhir::TARGET,
        }
    }
}

/// Where a writer puts its files and what it has to say.
pub(crate) struct Output<'a> {
    /// The file that the user named.
    pub path: &'a Path,
    pub format: Format,
    pub options: WriteOptions,
    staging: Staging,
    warnings: Vec<String>,
    left_out: Vec<String>,
}

impl Output<'_> {
    /// Begins a file, which appears once all are complete, after those begun before it. The writer
    /// must flush it.
    pub fn create(&mut self, path: &Path) -> Result<BufWriter<File>, FileError> {
        Ok(BufWriter::with_capacity(
            1 << 16,
            self.staging.create(path)?,
        ))
    }

    /// Names something that the format has no place for, such as "the annotations' comments".
    pub fn leave_out(&mut self, what: impl Into<String>) {
        add_once(&mut self.left_out, what.into());
    }

    /// Names what is lost where the marks of all tiers go into one list.
    pub fn leave_out_tiers(&mut self, tiers: &[crate::Tier]) {
        if tiers.len() > 1 {
            self.leave_out("the annotations' separate tiers");
        }
        if tiers.iter().any(|tier| tier.name.is_some()) {
            self.leave_out("the names of annotation tiers");
        }
        if tiers.iter().any(|tier| tier.author.is_some()) {
            self.leave_out("the annotations' authors");
        }
    }

    /// Tells of anything else that differs from the recording.
    pub fn warn(&mut self, warning: impl Into<String>) {
        add_once(&mut self.warnings, warning.into());
    }

    /// The error for a recording that the format cannot hold at all.
    pub fn refuse(&self, message: impl Into<String>) -> Failure {
        FileError::new(FileErrorKind::Unsupported, self.path, message).into()
    }
}

fn add_once(list: &mut Vec<String>, text: String) {
    if !list.contains(&text) {
        list.push(text);
    }
}

/// Counts the samples that have been read, tells the caller, and stops when the caller asks.
pub(crate) struct Progress<'a> {
    path: &'a Path,
    done: Cell<u64>,
    total: u64,
    tell: &'a dyn Fn(f64) -> ControlFlow<()>,
}

impl Progress<'_> {
    pub fn advance(&self, samples: usize) -> Result<(), FileError> {
        self.done.set(self.done.get() + samples as u64);
        let share = self.done.get() as f64 / self.total.max(1) as f64;
        if (self.tell)(share.min(1.0)).is_break() {
            let message = "interrupted; nothing was written";
            return Err(FileError::new(
                FileErrorKind::Interrupted,
                self.path,
                message,
            ));
        }
        Ok(())
    }
}

impl Recording {
    /// Writes all of it that `format` can hold, replacing what is at `path` unless it is read from
    /// there. Some formats put further files beside that one.
    pub fn write(&self, path: impl AsRef<Path>, format: Format) -> Result<Written, FileError> {
        self.write_with(path, format, WriteOptions::default(), |_| {
            ControlFlow::Continue(())
        })
    }

    /// Like [`write`](Self::write). `progress` hears the share that is done, and can stop the work.
    pub fn write_with(
        &self,
        path: impl AsRef<Path>,
        format: Format,
        options: WriteOptions,
        progress: impl Fn(f64) -> ControlFlow<()>,
    ) -> Result<Written, FileError> {
        let path = path.as_ref();
        let progress = Progress {
            path,
            done: Cell::new(0),
            // Each lead is read twice: once for its range and gaps, and once to be written.
            total: self.leads().iter().map(|lead| 2 * lead.sample_count).sum(),
            tell: &progress,
        };
        let mut output = Output {
            path,
            format,
            options,
            staging: Staging::new(self.files(), options),
            warnings: self.warnings.clone(),
            left_out: Vec::new(),
        };
        let tracks = self.tracks(&progress, &mut output)?;
        let target = format.target();
        (target.write)(self, &tracks, &mut output).map_err(|failure| match failure {
            Failure::Writing(error) => FileError::writing(path, &error),
            Failure::Other(error) => error,
        })?;
        for fact in Fact::ALL.iter().filter(|fact| !target.holds.contains(fact)) {
            if !fact.values(&self.details, self.leads()).is_empty() {
                output.leave_out(fact.words());
            }
        }
        if !output.left_out.is_empty() {
            output.warn(format!(
                "{format} cannot hold: {}",
                output.left_out.join("; ")
            ));
        }
        Ok(Written {
            files: output.staging.commit()?,
            warnings: output.warnings,
        })
    }

    fn tracks<'a>(
        &'a self,
        progress: &'a Progress<'a>,
        output: &mut Output,
    ) -> Result<Vec<Track<'a>>, FileError> {
        let mut doubts = Vec::new();
        let indices = 0..self.leads().len();
        let tracks = indices.map(|index| Track::survey(self, index, progress, &mut doubts));
        let tracks = tracks.collect::<Result<Vec<_>, _>>()?;
        if tracks.iter().all(|track| track.lead.sample_count == 0) {
            let message = "holds no samples; give a recording of an ECG";
            return Err(FileError::new(FileErrorKind::Lead, self.path(), message));
        }
        let mut unitless = tracks
            .iter()
            .filter(|t| !t.is_voltage() && t.lead.lacks_unit());
        if let Some(track) = unitless.next() {
            let message = format!(
                "lead {} has no unit; if it is an ECG, give its unit with --unit",
                quote(&track.lead.name)
            );
            if !tracks.iter().any(Track::is_voltage) {
                return Err(FileError::new(
                    FileErrorKind::Ambiguous,
                    self.path(),
                    message,
                ));
            }
            doubts.push(message);
        }
        doubts.into_iter().for_each(|doubt| output.warn(doubt));
        Ok(tracks)
    }
}
