//! Writes marks: a beat's waves as a `WaveNotation`, and all else as a `PointNotation`. Tiers are
//! streamed, once for each lead that they have marks of.

use std::{collections::BTreeSet, io::Write, mem};

use super::{Dialect, rounded, time::is_time, value::with_unit};
use crate::{
    FileError, Mark, MarkKind, Recording, Tier, WaveKind,
    output::{Failure, Output},
    track::{Track, TrackReader},
    xml::{Element, Writer},
};

/// Waves further apart than this are not of one beat.
pub(crate) const ONE_BEAT_S: f64 = 1.0;
const DECIMALS: u32 = 3;

/// `None` if its time is no number.
pub(crate) fn point(mark: &Mark, y_value: Option<Element>, dialect: Dialect) -> Option<Element> {
    let label = mark.kind.to_string();
    let kind = match &mark.kind {
        kind if MarkKind::from_label(label.trim_ascii()) == *kind => None,
        MarkKind::Rhythm(_) => Some("rhythm"),
        MarkKind::Symbol(_) => Some("symbol"),
        _ => Some("note"),
    };
    let added = |time_s: Option<f64>| dialect.time_text(time_s?, DECIMALS);
    let point = Element::new("PointNotation")
        .set_some("kind", kind)
        .set_some("peak", added(mark.peak_s))
        .set_some("end", added(mark.end_s))
        .with_leaves("PointLabel", [label])
        .with([dialect.time("XValue", mark.start_s, DECIMALS)?])
        .with(y_value)
        .with_leaves("Comment", &mark.comment);
    Some(point)
}

/// The waves of one beat, in order. `None` without a QRS complex, which both formats require.
pub(crate) fn wave_notation(waves: &[Mark], dialect: Dialect) -> Option<Element> {
    let qrs = dialect.pick("QRScomplex", "QRSwave");
    let elements = waves.iter().filter_map(|wave| {
        let element = match rank(wave)? {
            0 => Element::new("Pwave"),
            1 => Element::new(qrs),
            2 => Element::new("Twave"),
            _ => dialect.pick(
                Element::new("OtherWave").set("label", &wave.kind),
                Element::new("Uwave"),
            ),
        };
        let limits = [
            dialect.time("Onset", wave.start_s, DECIMALS)?,
            dialect.time("Peak", wave.peak_s?, DECIMALS)?,
            dialect.time("Offset", wave.end_s?, DECIMALS)?,
        ];
        let remark = dialect.pick("Interpretation", "Annotation");
        Some(element.with(limits).with_leaves(remark, &wave.comment))
    });
    let notation = Element::new("WaveNotation").with(elements);
    let has_qrs = notation.child(qrs).exists();
    has_qrs.then_some(notation)
}

/// A wave's place in its beat, if it has all three of its times.
fn rank(mark: &Mark) -> Option<u8> {
    let times = [mark.start_s, mark.peak_s?, mark.end_s?];
    times.into_iter().all(is_time).then_some(())?;
    match mark.kind {
        MarkKind::Wave(WaveKind::P) => Some(0),
        MarkKind::Wave(WaveKind::Qrs) => Some(1),
        MarkKind::Wave(WaveKind::T) => Some(2),
        MarkKind::Wave(WaveKind::U) => Some(3),
        _ => None,
    }
}

/// Which of a tier's marks one set of annotations holds.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    OfLead(usize),
    /// Those of all leads, in ecgML's first channel.
    OfAll,
    /// Those of all leads that ecgAware's `GlobalAnnotations` can hold.
    Global,
    /// The beats that lack the P or T wave which that requires, in the first channel.
    Incomplete,
}

/// The tiers of a recording, and which leads each has marks of.
pub(crate) struct Annotations<'a> {
    dialect: Dialect,
    lead_count: usize,
    tiers: Vec<(&'a Tier, BTreeSet<Option<usize>>)>,
}

impl<'a> Annotations<'a> {
    pub fn survey(
        recording: &'a Recording,
        dialect: Dialect,
        output: &mut Output,
    ) -> Result<Self, FileError> {
        let lead_count = recording.leads().len();
        let mut tiers = Vec::new();
        for tier in &recording.tiers {
            let mut leads = BTreeSet::new();
            for mark in tier.marks() {
                let mark = mark?;
                leads.insert(mark.lead.filter(|&lead| lead < lead_count));
                let times = [Some(mark.start_s), mark.peak_s, mark.end_s];
                if !times.into_iter().flatten().all(is_time) {
                    output.leave_out("annotations at impossible times");
                }
            }
            if leads.is_empty() {
                leads.insert(None);
            }
            tiers.push((tier, leads));
        }
        Ok(Self {
            dialect,
            lead_count,
            tiers,
        })
    }

    /// Writes what belongs in the channel of `track`.
    pub fn of_channel(&self, xml: &mut Writer<impl Write>, track: &Track) -> Result<(), Failure> {
        let of_all = self.dialect.pick(Share::Incomplete, Share::OfAll);
        for (number, (_, leads)) in self.tiers.iter().enumerate() {
            if leads.contains(&Some(track.index)) {
                self.write(xml, number, Share::OfLead(track.index), Some(track))?;
            }
            if track.index == 0 && leads.contains(&None) {
                self.write(xml, number, of_all, None)?;
            }
        }
        Ok(())
    }

    /// Writes ecgAware's `GlobalAnnotations`.
    pub fn global(&self, xml: &mut Writer<impl Write>) -> Result<(), Failure> {
        for (number, (_, leads)) in self.tiers.iter().enumerate() {
            if leads.contains(&None) {
                self.write(xml, number, Share::Global, None)?;
            }
        }
        Ok(())
    }

    fn write(
        &self,
        xml: &mut Writer<impl Write>,
        number: usize,
        share: Share,
        track: Option<&Track>,
    ) -> Result<(), Failure> {
        let (dialect, tier) = (self.dialect, self.tiers[number].0);
        let name = match share {
            Share::Global => "GlobalAnnotations",
            _ => dialect.pick("ChannelAnnotations", "Annotations"),
        };
        let of_all = matches!(share, Share::OfAll | Share::Incomplete);
        let set = Element::new(name)
            .set_some("author", tier.author.as_ref())
            .set_some("tier", tier.name.as_ref())
            .set_some("tierNumber", (self.tiers.len() > 1).then_some(number + 1))
            .set_some("allLeads", of_all.then_some(true));
        let mut unopened = Some(set);
        let mut add = |element: Element| {
            unopened.take().map_or(Ok(()), |set| xml.open(&set))?;
            xml.add_on_one_line(&element)
        };
        let lead = track.map(|track| track.index);
        let mut amplitudes = track.map(Amplitudes::new).transpose()?;
        let mut beat: Vec<Mark> = Vec::new();
        for mark in tier.marks() {
            let mark = mark?;
            if mark.lead.filter(|&lead| lead < self.lead_count) != lead {
                continue;
            }
            if let Some(place) = rank(&mark) {
                let ends_beat = |last: &Mark| {
                    rank(last) >= Some(place) || mark.start_s - last.start_s > ONE_BEAT_S
                };
                if beat.last().is_some_and(ends_beat) {
                    let elements = self.beat(&mem::take(&mut beat), share);
                    elements.into_iter().try_for_each(&mut add)?;
                }
                beat.push(mark);
            } else if share != Share::Incomplete {
                let y_value = match &mut amplitudes {
                    Some(amplitudes) => amplitudes.at(mark.start_s, dialect)?,
                    None => None,
                };
                point(&mark, y_value, dialect).map_or(Ok(()), &mut add)?;
            }
        }
        self.beat(&beat, share).into_iter().try_for_each(&mut add)?;
        match unopened {
            None => xml.close()?,
            Some(_) if share == Share::Incomplete => {}
            Some(set) => xml.add(&set)?,
        }
        Ok(())
    }

    /// What `share` holds of one beat's waves.
    fn beat(&self, waves: &[Mark], share: Share) -> Vec<Element> {
        let has = |place| waves.iter().any(|w| rank(w) == Some(place));
        let is_incomplete = has(1) && !(has(0) && has(2));
        if share
            == if is_incomplete {
                Share::Global
            } else {
                Share::Incomplete
            }
        {
            return Vec::new();
        }
        let points = || waves.iter().filter_map(|w| point(w, None, self.dialect));
        wave_notation(waves, self.dialect).map_or_else(|| points().collect(), |one| vec![one])
    }
}

/// A lead's values at the times of its marks.
struct Amplitudes<'a> {
    track: &'a Track<'a>,
    reader: TrackReader<'a>,
    last: u64,
}

impl<'a> Amplitudes<'a> {
    fn new(track: &'a Track<'a>) -> Result<Self, FileError> {
        let reader = track.reader()?;
        Ok(Self {
            track,
            reader,
            last: 0,
        })
    }

    fn at(&mut self, time_s: f64, dialect: Dialect) -> Result<Option<Element>, FileError> {
        let lead = self.track.lead;
        let number = (time_s * lead.rate_hz).round();
        if !(self.last as f64..lead.sample_count as f64).contains(&number) {
            return Ok(None);
        }
        self.last = number as u64;
        let sample = f64::from(self.reader.read(self.last..self.last + 1)?[0]);
        let (value, unit) = match (self.track.is_voltage(), dialect) {
            (true, Dialect::Ml) => (sample.round() / 1e3, "mV"),
            (true, Dialect::Aware) => (sample.round(), "uV"),
            (false, _) => (sample, self.track.unit),
        };
        Ok(with_unit("YValue", rounded(value), unit))
    }
}
