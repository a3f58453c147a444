//! Annotations: what someone marked in a recording, in tiers by author.

use std::{fmt, sync::Arc};

use sinode_ecg::{Beat, BeatType, SignalQuality};

use crate::FileError;

/// One annotation. Its times are seconds from the recording's start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// What it says.
    pub kind: MarkKind,
    /// Its moment, or where it begins.
    pub start_s: f64,
    /// Where it ends. A rhythm or quality with no end lasts until the next.
    pub end_s: Option<f64>,
    /// A wave's peak.
    pub peak_s: Option<f64>,
    /// The index of its lead; `None` if it is of all.
    pub lead: Option<usize>,
    /// Free text, such as a wave's interpretation or an episode's evidence.
    pub comment: Option<String>,
}

/// What an annotation says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MarkKind {
    /// A beat, at its QRS complex.
    Beat(BeatType),
    /// A wave.
    Wave(WaveKind),
    /// A rhythm, by its MIT-BIH code if it has one, such as `AFIB`.
    Rhythm(String),
    /// How far the signal can be trusted.
    Quality(SignalQuality),
    /// Any other of WFDB's annotation types, such as `[`, `x` or `r`.
    Symbol(char),
    /// Anything else, in the file's words.
    Note(String),
}

/// The waves of a beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaveKind {
    /// The P wave.
    P,
    /// The QRS complex.
    Qrs,
    /// The T wave.
    T,
    /// The U wave.
    U,
}

impl Mark {
    /// A mark at one moment, of all leads.
    pub fn new(kind: MarkKind, start_s: f64) -> Self {
        Self {
            kind,
            start_s,
            end_s: None,
            peak_s: None,
            lead: None,
            comment: None,
        }
    }

    /// The waves that were measured of a beat.
    pub(crate) fn of_waves(beat: &Beat) -> impl Iterator<Item = Self> + use<> {
        let waves = [
            (WaveKind::P, beat.waves.p),
            (WaveKind::Qrs, beat.waves.qrs),
            (WaveKind::T, beat.waves.t),
        ];
        waves.into_iter().filter_map(|(kind, wave)| {
            wave.map(|wave| Self {
                end_s: Some(wave.end_s),
                peak_s: Some(wave.peak_s),
                ..Self::new(MarkKind::Wave(kind), wave.onset_s)
            })
        })
    }
}

/// The kinds whose label is a fixed phrase.
const PHRASES: [(&str, MarkKind); 7] = [
    ("P wave", MarkKind::Wave(WaveKind::P)),
    ("QRS complex", MarkKind::Wave(WaveKind::Qrs)),
    ("T wave", MarkKind::Wave(WaveKind::T)),
    ("U wave", MarkKind::Wave(WaveKind::U)),
    ("signal good", MarkKind::Quality(SignalQuality::Good)),
    ("signal noisy", MarkKind::Quality(SignalQuality::Noisy)),
    (
        "signal unreadable",
        MarkKind::Quality(SignalQuality::Unreadable),
    ),
];

/// WFDB's types that are neither a [`BeatType`] nor have another kind of their own.
const OTHER_SYMBOLS: &str = "sT*D=pB^tu?[]n@x()r";

impl MarkKind {
    /// The kind that a label stands for, in formats whose annotations are plain text.
    pub(crate) fn from_label(label: &str) -> Self {
        let mut characters = label.chars();
        match (characters.next(), characters.as_str()) {
            (Some(symbol), "") if OTHER_SYMBOLS.contains(symbol) => Some(Self::Symbol(symbol)),
            (Some(symbol), "") => BeatType::from_symbol(symbol).map(Self::Beat),
            (Some('('), code) if !code.contains(')') => Some(Self::Rhythm(code.to_owned())),
            _ => {
                let mut phrases = PHRASES.into_iter();
                let found = phrases.find(|(phrase, _)| phrase.eq_ignore_ascii_case(label));
                found.map(|(_, kind)| kind)
            }
        }
        .unwrap_or_else(|| Self::Note(label.to_owned()))
    }
}

/// Its label: `V`, `(AFIB`, `P wave`, `signal noisy`, or a note's words.
impl fmt::Display for MarkKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Beat(kind) => write!(f, "{}", kind.symbol()),
            Self::Rhythm(code) => write!(f, "({code}"),
            Self::Symbol(symbol) => write!(f, "{symbol}"),
            Self::Note(text) => f.write_str(text),
            Self::Wave(_) | Self::Quality(_) => {
                let found = PHRASES.iter().find(|(_, kind)| kind == self);
                f.write_str(found.map_or("", |(phrase, _)| phrase))
            }
        }
    }
}

/// The marks of a tier, by their start.
pub type Marks = Box<dyn Iterator<Item = Result<Mark, FileError>> + Send>;

/// A set of annotations by one author, such as one WFDB annotation file.
#[derive(Clone)]
pub struct Tier {
    /// Its name, such as `atr`.
    pub name: Option<String>,
    /// The physician or program that made it.
    pub author: Option<String>,
    marks: Arc<dyn Fn() -> Marks + Send + Sync>,
    /// The WFDB file that it is read from, which says more than marks can.
    pub(crate) source: Option<crate::wfdb::TierFile>,
}

impl Tier {
    /// A tier of marks in any order.
    pub fn new(mut marks: Vec<Mark>) -> Self {
        marks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        let marks = Arc::new(marks);
        Self::streamed(move || {
            let marks = Arc::clone(&marks);
            Box::new((0..marks.len()).map(move |index| Ok(marks[index].clone())))
        })
    }

    /// A tier that is read each time that it is asked for, so that it costs nothing until then.
    pub(crate) fn streamed(marks: impl Fn() -> Marks + Send + Sync + 'static) -> Self {
        Self {
            name: None,
            author: None,
            marks: Arc::new(marks),
            source: None,
        }
    }

    /// Its marks, by their start.
    pub fn marks(&self) -> Marks {
        (self.marks)()
    }
}
