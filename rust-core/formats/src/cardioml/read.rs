//! Reads a CardioML document. Points and labels are taken as they close, and the rest is a tree.

use std::{collections::HashMap, mem, path::Path, sync::Arc};

use super::{
    read_details,
    read_stream::{Points, Stream},
};
use crate::{
    FileError, Hints, Mark, MarkKind, Measurement, Recording, Tier,
    doubts::Doubts,
    hl7::number,
    limits,
    spool::Spooled,
    xml::{self, Element},
};

/// The longest id of a stream that is copied to each label of a tier.
const ID_BYTES: usize = 256;

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let mut doubts = Doubts::default();
    let mut points = Points::new(path);
    let mut streams: Vec<Stream> = Vec::new();
    let mut labels = Labels::default();
    let root = xml::scan_file(path, |open, element, line| {
        let inside = |name| open.last().is_some_and(|parent| parent.is(name));
        if element.is("pt") && inside("sdata") {
            points.add(element, line)?;
        } else if element.is("datastream") {
            streams.push(points.end_stream(element, hints, line, &mut doubts)?);
            if streams.len() > limits::LEADS {
                return Err(limits::exceeded(path, limits::LEADS, "signals"));
            }
        } else if element.is("label") && (inside("tier") || inside("annotation")) {
            labels.add(element, open.last(), &mut doubts);
            if labels.count > limits::MARKS {
                return Err(limits::exceeded(path, limits::MARKS, "annotations"));
            }
        } else if element.is("tier") {
            labels.end_tier(element);
            doubts.unknown_children(element, "name author");
        } else {
            // An annotation may hold labels itself, and is then a tier.
            if element.is("annotation") && !labels.open.is_empty() {
                labels.end_tier(element);
            }
            return Ok(true);
        }
        Ok(false)
    })?;
    doubts.unknown_children(&root, "header system patient diagnostic annotation");

    let mut recording = Recording::new(path);
    recording.details = read_details::details(&root, &mut doubts);
    let devices = read_details::devices(&root).map(|device| device.attribute("id"));
    let devices: HashMap<_, _> = devices.zip(0..).collect();
    let spool = Arc::new(points.into_spool());
    let mut leads = HashMap::new();
    for (
        index,
        Stream {
            id,
            device,
            mut lead,
            runs,
        },
    ) in streams.into_iter().enumerate()
    {
        let find = |id: &str| devices.get(&Some(id)).copied();
        lead.device = doubts
            .parsed("a stream's device", device.as_deref(), find)
            .unwrap_or(0);
        if let Some(id) = id {
            leads.entry(id).or_insert(index);
        }
        let signal = Spooled::new(&spool, runs, lead.sample_count);
        recording.add_signal(lead, signal)?;
    }
    let lead_of = |id: Option<&str>, doubts: &mut Doubts| {
        doubts.parsed("an annotation's stream", id, |id| leads.get(id).copied())
    };
    for (name, author, labels) in labels.tiers {
        let marks = labels.into_iter().map(|(mark, stream)| Mark {
            lead: lead_of(stream.as_deref(), &mut doubts),
            ..mark
        });
        let mut tier = Tier::new(marks.collect());
        (tier.name, tier.author) = (name, author);
        recording.tiers.push(tier);
    }
    for annotation in root.children("annotation") {
        doubts.unknown_children(annotation, "measurement alarm name author");
        for element in annotation.children("measurement") {
            let text = |name| element.attribute(name).map(str::to_owned);
            if let Some(value) = doubts.parsed("a measurement", element.text(), number) {
                recording.details.measurements.push(Measurement {
                    lead: lead_of(element.attribute("stream"), &mut doubts),
                    label: text("name").unwrap_or_default(),
                    value,
                    unit: text("unit").unwrap_or_default(),
                    comment: text("comment"),
                });
            }
        }
        let alarms = annotation.children("alarm");
        let alarms =
            alarms.filter_map(|a| doubts.parsed("an alarm's time", a.attribute("t"), time_s));
        recording.details.alarms_s.extend(alarms);
    }
    recording.warnings = doubts.into_warnings();
    Ok(recording)
}

/// A mark and the id of its stream, which may come later in the file.
type Label = (Mark, Option<String>);

#[derive(Default)]
struct Labels {
    /// The name, author and labels of each finished tier.
    tiers: Vec<(Option<String>, Option<String>, Vec<Label>)>,
    open: Vec<Label>,
    count: usize,
}

impl Labels {
    fn add(&mut self, label: &Element, tier: Option<&Element>, doubts: &mut Doubts) {
        let Some(start_s) = label.attribute("labini").and_then(time_s) else {
            return doubts.add("labels whose labini is no time in seconds were not read");
        };
        let text = label
            .text()
            .or(label.attribute("description"))
            .unwrap_or_default();
        let kind = label.attribute("type").map(str::to_lowercase);
        let kind = match (kind.as_deref(), text.parse()) {
            (Some("note"), _) => MarkKind::Note(text.to_owned()),
            (Some("rhythm"), _) => {
                MarkKind::Rhythm(text.strip_prefix('(').unwrap_or(text).to_owned())
            }
            (Some("symbol"), Ok(symbol)) => MarkKind::Symbol(symbol),
            _ => MarkKind::from_label(text),
        };
        let mark = Mark {
            end_s: doubts.parsed("a label's end", label.attribute("labend"), time_s),
            peak_s: doubts.parsed("a label's peak", label.attribute("peak"), time_s),
            comment: label.attribute("comment").map(str::to_owned),
            ..Mark::new(kind, start_s)
        };
        let mut owners = [label].into_iter().chain(tier);
        let stream = owners.find_map(|e| e.attribute("stream").or(e.attribute("idref")));
        let short = |id: &str| (id.len() <= ID_BYTES).then(|| id.to_owned());
        let stream = doubts.parsed("an annotation's stream", stream, short);
        self.open.push((mark, stream));
        self.count += 1;
    }

    fn end_tier(&mut self, tier: &Element) {
        let text = |name| read_details::field(tier, name).map(str::to_owned);
        self.tiers
            .push((text("name"), text("author"), mem::take(&mut self.open)));
    }
}

fn time_s(text: &str) -> Option<f64> {
    number(text).filter(|seconds| seconds.abs() <= (limits::DAYS * 86_400) as f64)
}
