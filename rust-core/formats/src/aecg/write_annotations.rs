//! Writes an annotation set for each tier and each report, and one for the measurements.

use std::io::Write;

use sinode_ecg::Rhythm;

use super::{
    codes::{self, act, local, mdc, nest, quantity, quantity_value, text_value},
    write::LeadCodes,
    write_details::signed,
};
use crate::{
    Mark, MarkKind, Recording, Report,
    output::{Failure, Output},
    xml::{Element, Writer},
};

pub(super) fn write(
    xml: &mut Writer<impl Write>,
    recording: &Recording,
    leads: &LeadCodes,
    output: &mut Output,
) -> Result<(), Failure> {
    for tier in &recording.tiers {
        let code = local("code", "TIER").with_leaves("originalText", &tier.name);
        xml.open(&Element::new("subjectOf"))?;
        xml.open(
            &Element::new("annotationSet")
                .with([code])
                .with(author(&tier.author)),
        )?;
        for mark in tier.marks() {
            xml.add_on_one_line(&of_mark(&mark?, leads))?;
        }
        xml.close()?;
        xml.close()?;
    }
    let measurements = recording.details.measurements.iter().map(|measurement| {
        let code = match codes::term_of_label(&measurement.label) {
            Some(term) => mdc("code", term),
            None => local("code", "MEASUREMENT").with_leaves("originalText", [&measurement.label]),
        };
        let value = quantity_value(measurement.value, &codes::unit(&measurement.unit, output));
        let annotation = Element::new("annotation")
            .with([code])
            .with_leaves("text", &measurement.comment)
            .with([value])
            .with(region(None, leads.get(measurement.lead)));
        nest(&["component"], annotation)
    });
    let measurements = Element::new("annotationSet")
        .with(measurements)
        .unless_empty();
    for set in measurements
        .into_iter()
        .chain(recording.details.reports.iter().map(of_report))
    {
        xml.add(&nest(&["subjectOf"], set))?;
    }
    Ok(())
}

fn author(name: &Option<String>) -> Option<Element> {
    let path = [
        "author",
        "assignedEntity",
        "assignedAuthorType",
        "assignedPerson",
    ];
    Some(nest(&path, Element::leaf("name", name.as_ref()?)))
}

fn annotation(parts: impl IntoIterator<Item = Element>) -> Element {
    nest(&["component"], Element::new("annotation").with(parts))
}

fn of_report(report: &Report) -> Element {
    let values = [
        ("HEART_RATE", report.heart_rate_bpm, "bpm"),
        ("ANGLE_QRS_FRONT", report.axis_degrees, "deg"),
    ];
    let values = values.into_iter().filter_map(|(term, value, unit)| {
        Some(annotation([
            mdc("code", term),
            quantity_value(value?, unit),
        ]))
    });
    let statements = report
        .diagnoses
        .iter()
        .map(|words| annotation([mdc("code", "INTERPRETATION_STATEMENT"), text_value(words)]));
    let interpretation = [mdc("code", "INTERPRETATION")]
        .into_iter()
        .chain(statements);
    Element::new("annotationSet")
        .with([local("code", "REPORT")])
        .with(signed(report).map(|stamp| Element::new("activityTime").set("value", stamp)))
        .with(author(&report.author))
        .with(values)
        .with((!report.diagnoses.is_empty()).then(|| annotation(interpretation)))
}

fn of_mark(mark: &Mark, leads: &LeadCodes) -> Element {
    let coded = |value: Element| value.set("xsi:type", "CE");
    let (code, value) = match (codes::term_of_mark(&mark.kind), &mark.kind) {
        (Some(term), _) => (
            mdc("code", term.split('_').next().unwrap_or(term)),
            coded(mdc("value", term)),
        ),
        (None, MarkKind::Rhythm(code)) => (
            mdc("code", "RHY"),
            match code.parse::<Rhythm>() {
                Ok(rhythm) => coded(local("value", code).set("displayName", rhythm.name())),
                Err(_) => text_value(code),
            },
        ),
        (None, MarkKind::Note(text)) => (local("code", "NOTE"), text_value(text)),
        (None, kind) => (local("code", "SYMBOL"), text_value(&kind.to_string())),
    };
    let moment = |time_s| milliseconds("value", time_s).set("xsi:type", "PQ");
    let time = match (&mark.kind, mark.end_s) {
        (MarkKind::Beat(_) | MarkKind::Symbol(_) | MarkKind::Note(_), None) => moment(mark.start_s),
        _ => Element::new("value")
            .set("xsi:type", "IVL_PQ")
            .with([milliseconds("low", mark.start_s)])
            .with(mark.end_s.map(|end_s| milliseconds("high", end_s))),
    };
    let peak = mark.peak_s.map(|peak_s| {
        let parts = [mdc("code", "WAVC_TYPE"), coded(mdc("value", "WAVC_PEAK"))];
        annotation(
            parts
                .into_iter()
                .chain(region(Some(moment(peak_s)), leads.get(mark.lead))),
        )
    });
    let annotation = Element::new("annotation")
        .with([code])
        .with_leaves("text", &mark.comment)
        .with([value])
        .with(region(Some(time), leads.get(mark.lead)))
        .with(peak);
    nest(&["component"], annotation)
}

/// To the microsecond, which is a sample at the highest rate.
fn milliseconds(name: &str, time_s: f64) -> Element {
    quantity(name, (time_s * 1e6).round() / 1e3, "ms")
}

/// The region of interest at a time, in a lead, or both.
fn region(time: Option<Element>, lead: Option<Element>) -> Option<Element> {
    let time = time.map(|value| Element::new("boundary").with([act("TIME_RELATIVE"), value]));
    let lead = lead.map(|code| nest(&["boundary"], code));
    let boundaries = time
        .into_iter()
        .chain(lead)
        .map(|boundary| nest(&["component"], boundary));
    let region = Element::new("supportingROI")
        .with([act("ROIPS")])
        .with(boundaries);
    (region.children.len() > 1).then(|| nest(&["support"], region))
}
