//! The formats that can be written, and their names.

use std::{fmt, path::Path, str::FromStr};

/// A format that Sinode writes and reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PhysioNet's WFDB: a header, with signal and annotation files beside it.
    Wfdb,
    /// EDF+, with 16-bit samples.
    Edf,
    /// BDF+, with 24-bit samples.
    Bdf,
    /// A table with a row for each moment.
    Csv,
    /// ecgAware XML.
    EcgAware,
    /// ecgML XML.
    EcgMl,
    /// CardioML XML.
    CardioMl,
    /// HL7's annotated ECG XML.
    Aecg,
    /// FHIR R4 Observations as JSON.
    Fhir,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Self::Wfdb,
        Self::Edf,
        Self::Bdf,
        Self::Csv,
        Self::EcgAware,
        Self::EcgMl,
        Self::CardioMl,
        Self::Aecg,
        Self::Fhir,
    ];

    /// The word that chooses it, such as `ecgml`.
    pub fn code(self) -> &'static str {
        self.row().0
    }

    /// The usual extension of its file; for WFDB, of its header.
    pub fn extension(self) -> &'static str {
        self.row().2
    }

    /// The format that a file name's extension stands for. `.xml` stands for four, and so for none.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        let mut formats = Self::ALL.iter().copied();
        formats.find(|f| extension != "xml" && [f.extension(), f.code()].contains(&&*extension))
    }

    fn row(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Wfdb => ("wfdb", "WFDB", "hea"),
            Self::Edf => ("edf", "EDF+", "edf"),
            Self::Bdf => ("bdf", "BDF+", "bdf"),
            Self::Csv => ("csv", "CSV", "csv"),
            Self::EcgAware => ("ecgaware", "ecgAware", "xml"),
            Self::EcgMl => ("ecgml", "ecgML", "xml"),
            Self::CardioMl => ("cardioml", "CardioML", "xml"),
            Self::Aecg => ("aecg", "HL7 aECG", "xml"),
            Self::Fhir => ("fhir", "FHIR", "json"),
        }
    }
}

/// Its proper name, such as `HL7 aECG`.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.row().1)
    }
}

/// A text that names no format.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a format; use wfdb, edf, bdf, csv, ecgaware, ecgml, cardioml, aecg or fhir")]
#[non_exhaustive]
pub struct UnknownFormat;

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(text: &str) -> Result<Self, UnknownFormat> {
        let mut formats = Self::ALL.iter().copied();
        let found = formats.find(|format| format.code().eq_ignore_ascii_case(text.trim()));
        found.ok_or(UnknownFormat)
    }
}
