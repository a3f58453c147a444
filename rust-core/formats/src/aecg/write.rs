//! Writes an aECG document with one rhythm series. Leads of the same rate and gaps share their
//! sequence sets, and each stretch between gaps has a set of its own.

use std::{
    collections::{HashMap, HashSet},
    io::Write,
    ops::Range,
};

use super::{
    clock::later,
    codes::{self, LeadName, act, local, nest, quantity},
    write_annotations, write_details,
};
use crate::{
    Recording, Start, hl7,
    lead::Naming,
    output::{Failure, Output},
    samples::BLOCK,
    track::{Track, TrackReader},
    xml::{Element, Writer},
};

/// The most samples in one list. Even the longest numbers then stay under libxml2's 10 MB a text.
const LIST_SAMPLES: u64 = 450_000;

pub(super) fn write(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(), Failure> {
    let details = &recording.details;
    let groups = groups(tracks);
    let codes = lead_codes(tracks, &groups);
    let filters = &tracks[0].lead.filters;
    let shares_filters = tracks.iter().all(|track| track.lead.filters == *filters);
    let period = || write_details::period(details.start, recording.duration_s());
    // Time stamps serve only if one can be given to the last sample too.
    let start = Some(details.start).filter(|&start| {
        hl7::stamp(start).is_some() && later(start, recording.duration_s()).is_some()
    });

    let mut xml = Writer::new(output.create(output.path)?)?;
    xml.open(&write_details::document(details, period(), output))?;
    xml.open(&Element::new("component"))?;
    let series = Element::new("series")
        .with([act("RHYTHM"), period()])
        .with(details.equipment.first().map(write_details::author))
        .with(write_details::filters(filters).filter(|_| shares_filters));
    xml.open(&series)?;
    for group in &groups {
        let mut readers = group
            .iter()
            .map(|track| track.reader())
            .collect::<Result<Vec<_>, _>>()?;
        for (place, numbers) in pieces(group[0]).enumerate() {
            xml.open(&Element::new("component"))?;
            let time = time_sequence(start, numbers.start, group[0].lead.rate_hz);
            xml.open(&Element::new("sequenceSet").with([time]))?;
            for (track, reader) in group.iter().zip(&mut readers) {
                xml.open(&Element::new("component"))?;
                xml.open(&Element::new("sequence").with([codes.of(track.index)]))?;
                let unit = codes::unit(track.unit, output);
                samples(&mut xml, track, &unit, reader, numbers.clone())?;
                if place == 0 {
                    let filters = write_details::filters(&track.lead.filters);
                    for variable in filters.filter(|_| !shares_filters).chain(length(track)) {
                        xml.add(&variable)?;
                    }
                }
                xml.close()?;
                xml.close()?;
            }
            xml.close()?;
            xml.close()?;
        }
    }
    write_annotations::write(&mut xml, recording, &codes, output)?;
    xml.finish()?;
    Ok(())
}

fn groups<'a>(tracks: &'a [Track<'a>]) -> Vec<Vec<&'a Track<'a>>> {
    let mut groups: Vec<Vec<_>> = Vec::new();
    let mut places = HashMap::new();
    for track in tracks {
        let key = (track.lead.rate_hz.to_bits(), &track.runs);
        let place = *places.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(track);
    }
    groups
}

/// The name of each lead, and whether it may be an ECG.
pub(super) struct LeadCodes(Vec<(LeadName, bool)>);

impl LeadCodes {
    fn of(&self, index: usize) -> Element {
        let (name, is_ecg) = &self.0[index];
        name.code(*is_ecg)
    }

    pub fn get(&self, index: Option<usize>) -> Option<Element> {
        index
            .filter(|&index| index < self.0.len())
            .map(|index| self.of(index))
    }
}

fn lead_codes(tracks: &[Track], groups: &[Vec<&Track>]) -> LeadCodes {
    let names: HashSet<_> = tracks
        .iter()
        .map(|track| track.lead.name.trim_ascii())
        .collect();
    let is_in_order = groups.iter().flatten().map(|track| track.index).is_sorted();
    let needs_numbers = names.len() < tracks.len() || !is_in_order;
    let codes = tracks.iter().map(|track| {
        let name = LeadName {
            number: needs_numbers.then_some(track.index),
            name: track.lead.name.clone(),
        };
        (
            name,
            track.is_voltage() && track.lead.naming() != Naming::NotEcg,
        )
    });
    LeadCodes(codes.collect())
}

/// The samples of each sequence set. A lead without any has one empty list.
fn pieces(track: &Track) -> impl Iterator<Item = Range<u64>> {
    let pieces = track.runs.iter().flat_map(|run| {
        let firsts = run.clone().step_by(LIST_SAMPLES as usize);
        firsts.map(|first| first..run.end.min(first + LIST_SAMPLES))
    });
    pieces.chain(track.runs.is_empty().then_some(0..0))
}

fn time_sequence(start: Option<Start>, first: u64, rate_hz: f64) -> Element {
    let first_s = first as f64 / rate_hz;
    let (code, kind, head) = match start.and_then(|start| hl7::stamp(later(start, first_s)?)) {
        Some(stamp) => (
            "TIME_ABSOLUTE",
            "GLIST_TS",
            Element::new("head").set("value", stamp),
        ),
        None => ("TIME_RELATIVE", "GLIST_PQ", quantity("head", first_s, "s")),
    };
    let increment = quantity("increment", 1.0 / rate_hz, "s");
    let value = Element::new("value")
        .set("xsi:type", kind)
        .with([head, increment]);
    nest(
        &["component"],
        Element::new("sequence").with([act(code), value]),
    )
}

/// The length of a lead that ends in a gap, which its sequences do not show.
fn length(track: &Track) -> Option<Element> {
    let count = track.lead.sample_count;
    (track.runs.last().map_or(0, |run| run.end) < count).then(|| {
        let value = Element::new("value")
            .set("xsi:type", "INT")
            .set("value", count);
        write_details::variable("controlVariable", [local("code", "SAMPLE_COUNT"), value])
    })
}

fn samples(
    xml: &mut Writer<impl Write>,
    track: &Track,
    unit: &str,
    reader: &mut TrackReader,
    numbers: Range<u64>,
) -> Result<(), Failure> {
    let scale = [
        quantity("origin", 0.0, unit),
        quantity("scale", track.step, unit),
    ];
    xml.open(
        &Element::new("value")
            .set("xsi:type", "SLIST_PQ")
            .with(scale),
    )?;
    let out = xml.raw();
    let mut digits = itoa::Buffer::new();
    // Some readers split at single spaces, so there is no other white space.
    let mut space: &[u8] = b"";
    out.write_all(b"<digits>")?;
    for first in numbers.clone().step_by(BLOCK) {
        for &sample in reader.read(first..numbers.end.min(first + BLOCK as u64))? {
            out.write_all(space)?;
            out.write_all(digits.format(track.steps(sample)).as_bytes())?;
            space = b" ";
        }
    }
    out.write_all(b"</digits>\n")?;
    Ok(xml.close()?)
}
