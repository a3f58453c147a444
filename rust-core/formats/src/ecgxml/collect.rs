//! Takes samples and notations out of a document as it is parsed, and makes a record's channels of
//! them once the record is complete, so that the order of elements does not matter.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    mem,
    path::{Path, PathBuf},
};

use super::{
    Dialect, Doubts, clinical,
    notation::{self, Notation, UNTIMED},
    samples::{Block, Decoder, Fault},
    time::Axis,
    value::{boolean, child_of, field, is_one_of, owned, parsed},
    waveform,
};
use crate::{
    Details, FileError, FileErrorKind, Filters, Hints, Measurement, Recording,
    files::quote,
    join::{self, Instances, Part, Sheet, Stretch},
    limits,
    spool::Spool,
    xml::Element,
};

const CHANNELS: &[&str] = &["RecordChannel", "RecordData"];
const BLOCKS: &[&str] = &["IntValue", "RealValue", "BinaryData", "FileLink"];
const ANNOTATIONS: &[&str] = &["ChannelAnnotations", "Annotations", "GlobalAnnotations"];
/// Marks an element with the key of what was taken out of it. No document has a name with a space.
const TAKEN: &str = "taken as";

/// The elements of both formats, in lower case. Others are named in a warning.
const KNOWN: &str = "acquisitiondate acquisitionlocation acquisitiontime acquisitiontimestamp \
    activity address alarm alcohol annotation annotations baselinefilter binarydata channel \
    channelannotations city clinicalprotocol comment comments country data demographics deviceid \
    diabetes diagnosis diastolicbp dob duration electricalaxis email encoding epr fax filelink \
    firstname from globalannotations globalmeasurement heartrate height hypertension \
    interpretation intvalue investigatorid lastname lowpassfilter manufacturer measurement \
    measurements medicalhistory medication middlename model name offset onset other otherfilter \
    otherwave pale patientdata patientdemographic patientdemographics patientid peak phone \
    pointlabel pointnotation postalcode pwave qrscomplex qrswave race realvalue record \
    recordchannel recorddata recordingdevice recordingsession report samplerate scale \
    serialnumber sex siteid smoker state street studydate studytime sweaty symptom systolicbp \
    timestamp to twave type unit uwave value values waveform waveforms wavenotation weight \
    xoffset xvalue xvalues yvalue yvalues zip";
const UNKNOWN_NAMED: usize = 10;

/// The signal and annotations of one `Record`. A lead is a channel's place in it.
#[derive(Default)]
pub(crate) struct Content {
    pub stretches: Vec<Option<Stretch>>,
    pub sheets: Vec<Sheet>,
    pub measurements: Vec<Measurement>,
}

impl Content {
    /// The part that the `number`th record is.
    pub fn into_part(mut self, number: usize, mut details: Details, filters: &Filters) -> Part {
        for stretch in self.stretches.iter_mut().flatten() {
            stretch.lead.filters = filters.clone();
        }
        details.measurements.append(&mut self.measurements);
        Part {
            name: format!("record {number}"),
            details,
            stretches: self.stretches,
            sheets: self.sheets,
        }
    }
}

/// What one `YValues` or one set of annotations held.
#[derive(Default)]
struct Taken {
    blocks: Vec<Block>,
    fault: Option<&'static str>,
    notations: Vec<Notation>,
}

pub(crate) struct Collector {
    pub doubts: Doubts,
    dialect: Dialect,
    decoder: Decoder,
    hints: Hints,
    open: Taken,
    closed: Vec<Taken>,
    marks: usize,
    records: usize,
    known: HashSet<&'static str>,
    unknown: BTreeSet<String>,
}

impl Collector {
    /// For a file, in which a waveform that cannot be read is an error.
    pub fn of_file(path: &Path, dialect: Dialect, hints: Hints) -> Self {
        let spool = Spool::new(path);
        Self {
            hints,
            ..Self::new(dialect, spool, Some(path.to_owned()), limits::SAMPLES)
        }
    }

    /// For a message, which touches no disk, and which no waveform can make fail.
    pub fn of_message(samples: usize) -> Self {
        Self::new(Dialect::Aware, Spool::in_memory(), None, samples as u64)
    }

    fn new(dialect: Dialect, spool: Spool, document: Option<PathBuf>, samples_left: u64) -> Self {
        Self {
            doubts: Doubts::default(),
            dialect,
            decoder: Decoder {
                spool,
                document,
                linked: HashSet::new(),
                samples_left,
            },
            hints: Hints::default(),
            open: Taken::default(),
            closed: Vec::new(),
            marks: 0,
            records: 0,
            known: KNOWN.split(' ').collect(),
            unknown: BTreeSet::new(),
        }
    }

    /// Takes an element that has closed within `parent`, and gives back what stays in the tree.
    pub fn take(
        &mut self,
        parent: &Element,
        element: Element,
    ) -> Result<Option<Element>, FileError> {
        let before = self.open.notations.len();
        if is_one_of(&element, BLOCKS) && parent.is("YValues") {
            match (self.decoder).block(&element, self.dialect, &mut self.doubts) {
                Ok(block) => self.open.blocks.push(block),
                Err(Fault::Bad(reason)) => self.open.fault = self.open.fault.or(Some(reason)),
                Err(Fault::File(error)) => return Err(error),
                Err(Fault::TooMany) => {
                    self.check_limit(true, limits::SAMPLES, "samples")?;
                    self.open.fault = Some(crate::ecgaware::TOO_LONG);
                }
            }
        } else if element.is("PointNotation") && is_one_of(parent, ANNOTATIONS) {
            match notation::point(&element, self.dialect) {
                Some(point) => self.open.notations.push(point),
                None => self.doubts.warn(UNTIMED),
            }
        } else if element.is("WaveNotation") && is_one_of(parent, ANNOTATIONS) {
            let into = &mut self.open.notations;
            notation::waves(&element, self.dialect, into, &mut self.doubts);
        } else if element.is("YValues") || is_one_of(&element, ANNOTATIONS) {
            self.closed.push(mem::take(&mut self.open));
            return Ok(Some(element.set(TAKEN, self.closed.len() - 1)));
        } else {
            let is_misplaced = is_one_of(&element, BLOCKS)
                || is_one_of(&element, &["PointNotation", "WaveNotation"]);
            let is_known = self.known.contains(&*element.name.to_ascii_lowercase());
            if (is_misplaced || !is_known) && self.unknown.len() < UNKNOWN_NAMED {
                self.unknown.insert(quote(&element.name));
            }
            return Ok(Some(element));
        }
        self.marks += self.open.notations.len() - before;
        self.check_limit(self.marks > limits::MARKS, limits::MARKS, "annotations")?;
        Ok(None)
    }

    /// A message is too small to pass a file's limits.
    fn check_limit(
        &self,
        is_past: bool,
        limit: impl ToString,
        what: &str,
    ) -> Result<(), FileError> {
        match &self.decoder.document {
            Some(path) if is_past => Err(limits::exceeded(path, limit.to_string(), what)),
            _ => Ok(()),
        }
    }

    fn taken(&mut self, element: &Element) -> Taken {
        let key = element.attribute(TAKEN).and_then(parsed::<usize>);
        let taken = key.and_then(|key| self.closed.get_mut(key));
        taken.map(mem::take).unwrap_or_default()
    }

    /// The content of a `Record` that has closed.
    pub fn content(&mut self, record: &Element) -> Result<Content, FileError> {
        self.records += 1;
        self.check_limit(self.records > join::PARTS, join::PARTS, "records")?;
        let channels = || record.children.iter().filter(|c| is_one_of(c, CHANNELS));
        let (mut content, mut axes) = (Content::default(), Vec::new());
        // A name that comes again at the same time is another lead, and at another time is not.
        let mut instances = HashMap::<_, Instances>::new();
        for (index, channel) in channels().enumerate() {
            let (axis, mut stretch) = self.waveform(channel, index)?;
            if let Some(stretch) = &mut stretch {
                stretch.lead.name = owned(field(channel, "Channel")).unwrap_or_default();
                let instances = instances.entry(stretch.start_s.to_bits()).or_default();
                let counted = instances.next(&stretch.lead.name);
                let stated = channel.child("Channel").attribute("instance");
                stretch.instance = stated.and_then(parsed).unwrap_or(counted);
            }
            content.stretches.push(stretch);
            axes.push(axis);
        }
        let common = axes.iter().flatten().find(|axis| axis.rate_hz.is_some());
        let common = common.copied().unwrap_or_default();
        for ((index, channel), axis) in channels().enumerate().zip(axes) {
            let has_waveform = child_of(channel, &["Waveform", "Waveforms"]).exists();
            let axis = if has_waveform { axis } else { Some(common) };
            self.annotations(channel, axis, Some(index), &mut content);
        }
        self.annotations(record, Some(common), None, &mut content);
        self.closed.clear();
        Ok(content)
    }

    fn waveform(
        &mut self,
        channel: &Element,
        index: usize,
    ) -> Result<(Option<Axis>, Option<Stretch>), FileError> {
        let element = child_of(channel, &["Waveform", "Waveforms"]);
        if !element.exists() {
            return Ok((None, None));
        }
        let waveforms = channel.children(if element.is("Waveform") {
            "Waveform"
        } else {
            "Waveforms"
        });
        if waveforms.count() > 1 || element.children("YValues").count() > 1 {
            self.doubts
                .warn("A channel has several waveforms; only its first is read.");
        }
        let taken = self.taken(element.child("YValues"));
        let mut axis = waveform::axis(element, self.dialect, self.hints.rate_hz);
        let stretch = match (&mut axis, taken.fault) {
            (None, _) => Err("its Xoffset is not a time with a unit"),
            (_, Some(fault)) => Err(fault),
            (Some(axis), None) => {
                waveform::stretch(element, &taken.blocks, axis, self.dialect, &mut self.doubts)
            }
        };
        match (stretch, &self.decoder.document) {
            (Ok(stretch), _) => Ok((axis, Some(stretch))),
            (Err(reason), None) => {
                self.doubts
                    .warn(format!("A Waveform is left out: {reason}."));
                Ok((axis, None))
            }
            (Err(reason), Some(path)) => {
                let rate = element.child("XValues").child("SampleRate");
                let (kind, remedy) = match reason == waveform::NO_RATE && rate.text().is_none() {
                    true => (FileErrorKind::Ambiguous, "give it with --rate"),
                    false => (FileErrorKind::Malformed, "correct it, or export it again"),
                };
                let (record, channel) = (self.records, index + 1);
                let message = format!("record {record}, channel {channel}: {reason}; {remedy}");
                Err(FileError::new(kind, path, message))
            }
        }
    }

    /// Adds the annotations and measurements of a channel, or the global ones of a record.
    fn annotations(
        &mut self,
        owner: &Element,
        axis: Option<Axis>,
        lead: Option<usize>,
        content: &mut Content,
    ) {
        let counts = |c: &Content| (c.sheets.len(), c.measurements.len());
        let before = counts(content);
        for set in owner.children.iter().filter(|c| is_one_of(c, ANNOTATIONS)) {
            let notations = self.taken(set).notations;
            let lead = lead.filter(|_| !is_of_all_leads(set));
            let axis = axis.map(|mut axis| {
                let is_early = |n: &Notation| n.start_s().is_some_and(|s| s < axis.start_s);
                axis.is_relative = axis.is_relative && notations.iter().any(is_early);
                axis
            });
            let count = notations.len();
            let marks = notations.into_iter().filter_map(|n| n.mark(axis?, lead));
            let marks: Vec<_> = marks.collect();
            if marks.len() < count {
                self.doubts.warn(UNTIMED);
            }
            content.sheets.push(Sheet {
                number: set.attribute("tierNumber").and_then(parsed),
                name: owned(set.attribute("tier")),
                author: owned(set.attribute("author")),
                marks,
            });
        }
        let measurements = clinical::measurements(owner, lead, &mut self.doubts);
        content.measurements.extend(measurements);
        let has_no_signal = lead.is_some_and(|lead| content.stretches[lead].is_none());
        if has_no_signal && counts(content) != before && self.decoder.document.is_some() {
            let warning = "What is noted of a channel without a waveform is taken to be of all.";
            self.doubts.warn(warning);
        }
    }

    /// The samples that the contents point to, and the warnings.
    pub fn finish(self) -> (Spool, Doubts) {
        (self.decoder.spool, self.doubts)
    }

    /// The recording that a file's records make up.
    pub fn into_recording(mut self, path: &Path, parts: Vec<Part>) -> Result<Recording, FileError> {
        if !self.unknown.is_empty() {
            let names = Vec::from_iter(self.unknown).join(", ");
            let warning =
                format!("Elements that the format does not have there are skipped: {names}.");
            self.doubts.warn(warning);
        }
        let mut recording = join::assemble(path, self.decoder.spool, parts, self.doubts.0)?;
        recording.parts.extend(self.decoder.linked);
        Ok(recording)
    }
}

pub(super) fn is_of_all_leads(element: &Element) -> bool {
    element.attribute("allLeads").and_then(boolean) == Some(true)
}
