//! Writes EDF+ or BDF+. Records lie on one grid of time; those within a gap of all leads are left
//! out, which makes the file EDF+D.

use std::{collections::HashSet, io::Write};

use super::{
    LOWEST_IS_MISSING,
    header::{Header, SignalHeader},
    identity::{self, ascii},
    layout::Layout,
    packing::{self, Packer, Size},
    read::ANNOTATION_BYTES,
    scale::Scale,
    wording::{LONGEST_TEXT, is_too_long},
};
use crate::{
    Format, MarkKind, Recording,
    facts::Fact,
    files::quote,
    output::{Failure, Output},
    track::Track,
};

const MOST_RECORDS: u64 = 99_999_999;

pub(super) fn write(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(), Failure> {
    let mut header = Header {
        is_bdf: output.format == Format::Bdf,
        ..Header::default()
    };
    let (width, family) = (header.sample_bytes(), output.format.code().to_uppercase());
    let start_ns = (recording.details.start.time).map_or(0, |t| t.subsec_nanosecond().into());
    let labels = labels(tracks);

    // Records are made long enough that room for the longest mark is a small part of each.
    let size = Size::default().with(packing::marks(recording, &labels), start_ns)?;
    let layout = Layout::choose(tracks, width, 4 * size.longest).ok_or_else(|| {
        output.refuse("no EDF record holds whole samples at these leads' rates; write CardioML")
    })?;
    let stretches = match output.options.pad_gaps {
        true => std::iter::once(0..layout.span).collect(),
        false => layout.needed_records(tracks),
    };
    let records: u64 = stretches.iter().map(|s| s.end - s.start).sum();
    let others = || {
        let mut lists = vec![packing::notes(recording, tracks, &labels, &layout)];
        lists.extend(packing::gaps(tracks, &labels, &layout));
        lists
    };
    let size = size.with(others(), start_ns)?;
    let mut lists = others();
    lists.extend(packing::marks(recording, &labels));
    let mut packer = Packer::new(lists, size, &layout, records, start_ns);
    if records > MOST_RECORDS || packer.room as u64 > ANNOTATION_BYTES {
        let message = "there are more records, or more annotations in one, than EDF+ can hold; \
            write WFDB";
        return Err(output.refuse(message));
    }

    let mut scales = Vec::new();
    for (track, label) in tracks.iter().zip(&labels) {
        let present: u64 = track.runs.iter().map(|run| run.end - run.start).sum();
        let scale = Scale::choose(track, 8 * width as u32, present < layout.room(track));
        let scale = scale.ok_or_else(|| {
            let name = quote(&track.lead.name);
            output.refuse(format!(
                "lead {name} has values past EDF's range; write CSV"
            ))
        })?;
        header.signals.push(signal(track, label, &scale, &layout));
        scales.push(scale);
    }
    let half = 1 << (8 * width - 1);
    header.signals.push(SignalHeader {
        label: format!("{family} Annotations"),
        physical: ["-1".into(), "1".into()],
        digital: [-half, half - 1].map(|number: i32| number.to_string()),
        per_record: packer.room as u64 / width,
        ..SignalHeader::default()
    });
    header.variant = family + if records < layout.span { "+D" } else { "+C" };
    header.records = records as i64;
    header.record_s = layout.record_s();
    identity::write(&recording.details, &mut header);

    let mut file = output.create(output.path)?;
    file.write_all(&header.to_bytes())?;
    let readers: Result<Vec<_>, _> = tracks.iter().map(Track::reader).collect();
    let mut readers = readers?;
    let mut bytes = Vec::new();
    for record in stretches.into_iter().flatten() {
        bytes.clear();
        for ((reader, scale), each) in readers.iter_mut().zip(&mut scales).zip(&layout.per_record) {
            for &sample in reader.read(record * each..(record + 1) * each)? {
                let [low, middle, high, _] = scale.number(sample).to_le_bytes();
                match header.is_bdf {
                    true => bytes.extend_from_slice(&[low, middle, high]),
                    false => bytes.extend_from_slice(&[low, middle]),
                }
            }
        }
        packer.fill(record, &mut bytes)?;
        file.write_all(&bytes)?;
    }
    file.flush()?;
    if !packer.is_done() {
        return Err(output.refuse("the annotations changed while they were written; try again"));
    }

    if header.may_have_gaps() {
        output.warn(format!(
            "the recording has gaps, so the file is {}, which some programs refuse; \
            --pad-gaps makes it continuous",
            header.variant
        ));
    }
    for (track, scale) in tracks.iter().zip(&scales) {
        tell_of_signal(track, scale, &layout, output);
    }
    tell_of_details(recording, &header, output);
    tell_of_marks(recording, output)
}

/// Labels of 16 ASCII characters, all different, since annotations name a signal by its label.
fn labels(tracks: &[Track]) -> Vec<String> {
    let mut taken = HashSet::from(["", "edf annotations", "bdf annotations"].map(String::from));
    let label = |track: &Track| {
        let name = track.lead.name.replace('@', " ");
        let mut label = ascii(&name, 16).replace('@', "a");
        let mut number = track.index;
        while !taken.insert(label.to_lowercase()) {
            let stem = ascii(&name, 11).replace('@', "a");
            label = format!("{stem} {number}").trim().to_owned();
            number += 1;
        }
        label
    };
    tracks.iter().map(label).collect()
}

fn signal(track: &Track, label: &str, scale: &Scale, layout: &Layout) -> SignalHeader {
    SignalHeader {
        label: label.to_owned(),
        transducer: match scale.has_missing {
            true => LOWEST_IS_MISSING.to_owned(),
            false => String::new(),
        },
        unit: ascii(track.unit, 8),
        physical: scale.physical.clone(),
        digital: scale.digital.map(|number| number.to_string()),
        prefilter: identity::write_filters(&track.lead.filters),
        per_record: layout.per_record[track.index],
    }
}

fn tell_of_signal(track: &Track, scale: &Scale, layout: &Layout, output: &mut Output) {
    let (lead, name) = (track.lead, quote(&track.lead.name));
    let step = match track.is_voltage() {
        true => 1.0,
        false => track.source_step.unwrap_or(track.step),
    };
    if scale.worst_error > step * 0.5001 {
        let (format, unit) = (output.format, track.unit.escape_debug());
        let finer = if format == Format::Edf { "BDF" } else { "CSV" };
        output.warn(format!(
            "lead {name} spans too much for {format} at full precision, and is rounded to steps \
            of {} {unit}; {finer} keeps more",
            scale.step as f32
        ));
    }
    let drift_ms = (lead.sample_count as f64 / layout.rate_hz(track) - lead.duration_s()) * 1e3;
    if drift_ms.abs() >= 1.0 {
        output.warn(format!(
            "the header cannot give the rate of lead {name} exactly; \
            for other programs it ends {:.0} ms off",
            drift_ms.abs()
        ));
    }
    if is_too_long(&lead.name) || is_too_long(track.unit) {
        output.leave_out(format!(
            "lead names and units past {LONGEST_TEXT} characters"
        ));
    }
    if identity::read_filters(&identity::write_filters(&lead.filters)) != lead.filters {
        output.leave_out("the filters in full (its header is short, and ASCII)");
    }
}

fn tell_of_details(recording: &Recording, header: &Header, output: &mut Output) {
    let kept = identity::read(header, &mut Vec::new());
    for fact in [
        Fact::Id,
        Fact::PatientId,
        Fact::Name,
        Fact::Model,
        Fact::Investigator,
        Fact::Sex,
        Fact::BirthDate,
    ] {
        let (given, kept) = (
            fact.values(&recording.details, &[]),
            fact.values(&kept, &[]),
        );
        if given != kept && kept.is_empty() {
            output.leave_out(fact.words());
        } else if given != kept {
            let words = fact.words();
            output.leave_out(format!("{words} in full (its header is short, and ASCII)"));
        }
    }
}

fn tell_of_marks(recording: &Recording, output: &mut Output) -> Result<(), Failure> {
    let tiers = &recording.tiers;
    output.leave_out_tiers(tiers);
    for mark in tiers.iter().flat_map(|tier| tier.marks()) {
        let mark = mark?;
        let words = match &mark.kind {
            MarkKind::Note(words) | MarkKind::Rhythm(words) => Some(words),
            _ => None,
        };
        if words
            .into_iter()
            .chain(&mark.comment)
            .any(|t| is_too_long(t))
        {
            output.leave_out(format!("notes and comments past {LONGEST_TEXT} characters"));
        }
    }
    Ok(())
}
