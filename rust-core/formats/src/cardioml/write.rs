//! Writes a CardioML document: its streams and annotations as they come.

use std::io::Write;

use super::write_details::{diagnostic, header, patient, system};
use crate::{
    Details, Filters, Mark, MarkKind, Recording, Tier,
    output::{Failure, Output},
    samples::BLOCK,
    track::Track,
    xml::{Element, Writer},
};

const POINTS_A_LINE: u64 = 20;

pub(super) fn write(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(), Failure> {
    let details = &recording.details;
    let mut xml = Writer::new(output.create(output.path)?)?;
    let parts = [header(details), system(details), patient(details, output)];
    xml.open(&Element::new("cardioml").with(parts))?;
    for track in tracks {
        datastream(&mut xml, track, details)?;
    }
    for report in &details.reports {
        xml.add(&diagnostic(report, output))?;
    }
    xml.open(&Element::new("annotation"))?;
    for tier in &recording.tiers {
        write_tier(&mut xml, tier, tracks.len())?;
    }
    for measurement in &details.measurements {
        let element = Element::leaf("measurement", measurement.value)
            .set("name", &measurement.label)
            .set("unit", &measurement.unit)
            .set_some("stream", stream_id(measurement.lead, tracks.len()))
            .set_some("comment", measurement.comment.as_ref());
        xml.add(&element)?;
    }
    for time_s in &details.alarms_s {
        xml.add(&Element::new("alarm").set("t", time_s))?;
    }
    xml.finish()?;
    Ok(())
}

fn stream_id(lead: Option<usize>, count: usize) -> Option<usize> {
    lead.filter(|&index| index < count).map(|index| index + 1)
}

fn datastream(
    xml: &mut Writer<impl Write>,
    track: &Track,
    details: &Details,
) -> Result<(), Failure> {
    let lead = track.lead;
    let has_device = lead.device < details.equipment.len();
    let stream = Element::new("datastream")
        .set("id", track.index + 1)
        .set_some("device", has_device.then(|| lead.device + 1))
        .set("channel", &lead.name)
        .set("samples", lead.sample_count)
        .with([
            Element::leaf("gain", track.step).set("unit", track.unit),
            Element::leaf("offset", 0).set("unit", track.unit),
            Element::leaf("fs", lead.rate_hz).set("unit", "Hz"),
        ])
        .with(filters(&lead.filters));
    xml.open(&stream)?;
    xml.open(&Element::new("sdata"))?;
    let out = xml.raw();
    let mut reader = track.reader()?;
    let mut digits = itoa::Buffer::new();
    for run in &track.runs {
        for first in run.clone().step_by(BLOCK) {
            let samples = reader.read(first..run.end.min(first + BLOCK as u64))?;
            for (number, &sample) in (first..).zip(samples) {
                match number == run.start {
                    true => write!(out, "<pt t=\"{}\">", number as f64 / lead.rate_hz)?,
                    false => out.write_all(b"<pt>")?,
                }
                out.write_all(digits.format(track.steps(sample)).as_bytes())?;
                out.write_all(b"</pt>")?;
                if (number + 1) % POINTS_A_LINE == 0 || number + 1 == run.end {
                    out.write_all(b"\n")?;
                }
            }
        }
    }
    xml.close()?;
    Ok(xml.close()?)
}

fn filters(filters: &Filters) -> impl Iterator<Item = Element> {
    let cutoffs = [
        ("highpass", filters.high_pass_hz),
        ("lowpass", filters.low_pass_hz),
    ];
    let cutoffs = cutoffs.into_iter().filter_map(|(kind, hertz)| {
        Some(
            Element::new("sfilter")
                .set("type", kind)
                .set("cutoff", hertz?),
        )
    });
    cutoffs.chain(
        filters
            .other
            .iter()
            .map(|words| Element::new("sfilter").set("name", words)),
    )
}

/// A tier names its stream if all its marks are of that one. Otherwise each label names its own.
fn write_tier(xml: &mut Writer<impl Write>, tier: &Tier, streams: usize) -> Result<(), Failure> {
    let mut marks = tier.marks();
    let mut shared = marks.next().transpose()?.and_then(|mark| mark.lead);
    while let Some(mark) = shared.and_then(|_| marks.next()).transpose()? {
        shared = shared.filter(|_| mark.lead == shared);
    }
    let element = Element::new("tier")
        .set_some("name", tier.name.as_ref())
        .set_some("author", tier.author.as_ref())
        .set_some("stream", stream_id(shared, streams));
    xml.open(&element)?;
    for mark in tier.marks() {
        let mark = mark?;
        let own = mark.lead.filter(|_| shared.is_none());
        xml.add(&label(&mark).set_some("stream", stream_id(own, streams)))?;
    }
    Ok(xml.close()?)
}

/// Its text says what it is, and `type` is there only where the text would mislead.
fn label(mark: &Mark) -> Element {
    let text = mark.kind.to_string();
    let kind = match &mark.kind {
        kind if MarkKind::from_label(text.trim_ascii()) == *kind => None,
        MarkKind::Rhythm(_) => Some("rhythm"),
        MarkKind::Symbol(_) => Some("symbol"),
        _ => Some("note"),
    };
    Element::leaf("label", text)
        .set("labini", mark.start_s)
        .set_some("labend", mark.end_s)
        .set_some("peak", mark.peak_s)
        .set_some("type", kind)
        .set_some("comment", mark.comment.as_ref())
}
