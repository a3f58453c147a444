//! The elements of an aECG document that hold its details. What aECG has no element for becomes a
//! related observation in words.

use uuid::Uuid;

use super::{
    clock::later,
    codes::{local, mdc, nest, quantity_value, text_value},
};
use crate::{Details, Equipment, Filters, Start, hl7, notes, output::Output, xml::Element};

/// The root, with all that comes before the series.
pub(super) fn document(details: &Details, period: Element, output: &mut Output) -> Element {
    let mut rest = details.clone();
    (rest.equipment, rest.measurements, rest.reports) = Default::default();
    if hl7::stamp(rest.start).and_then(|stamp| hl7::parse_stamp(&stamp)) == Some(rest.start) {
        rest.start = Start::default();
    }
    if details
        .reports
        .iter()
        .any(|report| report.signed_at.is_some() && signed(report).is_none())
    {
        output.leave_out("the time of a report before the year 0");
    }
    let site = rest.site.take().map(|site| {
        nest(
            &["location", "testingSite", "location"],
            Element::leaf("name", site),
        )
    });
    let comments = std::mem::take(&mut rest.comments).into_iter();
    let procedure = Element::new("code")
        .set("code", "93000")
        .set("codeSystem", "2.16.840.1.113883.6.12");
    Element::new("AnnotatedECG")
        .set("xmlns", "urn:hl7-org:v3")
        .set("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
        .with([
            document_id(rest.id.take()),
            procedure,
            period,
            assignment(&mut rest),
        ])
        .with(site)
        .with(
            notes::lines_of(rest, &[])
                .iter()
                .filter_map(|line| observation(line)),
        )
        .with(comments.map(|text| {
            nest(
                &["pertainsTo", "subjectFindingComment"],
                Element::leaf("text", text),
            )
        }))
}

pub(super) fn signed(report: &crate::Report) -> Option<String> {
    hl7::stamp(Start::at(report.signed_at?, jiff::tz::Offset::UTC))
}

/// A document must have a unique root. One that is made up here is marked as not for display.
fn document_id(id: Option<String>) -> Element {
    match id {
        Some(id) if id.len() == 36 && Uuid::try_parse(&id).is_ok() => {
            Element::new("id").set("root", id)
        }
        Some(id) => Element::new("id")
            .set("root", Uuid::new_v4())
            .set("extension", id),
        None => Element::new("id")
            .set("root", Uuid::new_v4())
            .set("displayable", false),
    }
}

fn id(id: Option<String>) -> Element {
    match id {
        Some(id) => Element::new("id").set("extension", id),
        None => Element::new("id").set("nullFlavor", "UNK"),
    }
}

pub(super) fn period(start: Start, duration_s: f64) -> Element {
    let period = Element::new("effectiveTime");
    let limit = |name, start| Some(Element::new(name).set("value", hl7::stamp(start)?));
    match limit("low", start) {
        Some(low) => {
            let high = later(start, duration_s).and_then(|end| limit("high", end));
            period
                .with([low])
                .with(high.map(|high| high.set("inclusive", false)))
        }
        None => period.set("nullFlavor", "UNK"),
    }
}

/// The subject and the trial. What they hold is taken out of `rest`.
fn assignment(rest: &mut Details) -> Element {
    let patient = &mut rest.patient;
    let birth_time = patient.birth_date.and_then(hl7::birth_time);
    patient.birth_date.take_if(|_| birth_time.is_some());
    let person = Element::new("subjectDemographicPerson")
        .with_leaves("name", patient.name.take())
        .with(patient.sex.take().map(hl7::gender))
        .with(birth_time)
        .with(
            rest.race
                .take()
                .map(|race| Element::new("raceCode").set("displayName", race)),
        );
    let subject = Element::new("trialSubject")
        .with([id(patient.id.take())])
        .with(person.unless_empty());
    let investigator = rest.investigator.take().map(|name| {
        let person = nest(&["investigatorPerson"], Element::leaf("name", name));
        nest(
            &["responsibleParty"],
            Element::new("trialInvestigator").with([id(None), person]),
        )
    });
    let trial = Element::new("clinicalTrial")
        .with([id(None)])
        .with(investigator);
    let assignment = Element::new("subjectAssignment")
        .with([nest(&["subject"], subject), nest(&["componentOf"], trial)]);
    nest(
        &["componentOf", "timepointEvent", "componentOf"],
        assignment,
    )
}

fn observation(line: &str) -> Option<Element> {
    let (key, value) = notes::split(line)?;
    let code = local("code", "DETAIL").set("displayName", key);
    let observation = Element::new("relatedObservation").with([code, text_value(&value)]);
    Some(nest(&["controlVariable"], observation))
}

pub(super) fn author(equipment: &Equipment) -> Element {
    let known = |text: &Option<String>| text.clone().map(|text| id(Some(text)));
    let device = Element::new("manufacturedSeriesDevice")
        .with(known(&equipment.device.id))
        .with(
            equipment
                .kind
                .iter()
                .map(|kind| Element::new("code").set("displayName", kind)),
        )
        .with_leaves("manufacturerModelName", &equipment.device.model)
        .with_leaves("softwareName", &equipment.device.firmware);
    let maker = Element::new("manufacturerOrganization")
        .with_leaves("name", &equipment.device.manufacturer);
    let author = Element::new("seriesAuthor")
        .with(known(&equipment.serial_number))
        .with([device])
        .with(maker.unless_empty());
    nest(&["author"], author)
}

/// A control variable within the element `link`.
pub(super) fn variable(link: &str, parts: [Element; 2]) -> Element {
    nest(&[link], Element::new("controlVariable").with(parts))
}

pub(super) fn filters(filters: &Filters) -> impl Iterator<Item = Element> {
    let code = |term: &str| mdc("code", &format!("CTL_VBL_ATTR_FILTER_{term}"));
    let cutoffs = [
        ("HIGH_PASS", filters.high_pass_hz),
        ("LOW_PASS", filters.low_pass_hz),
    ];
    let cutoffs = cutoffs.into_iter().filter_map(move |(term, hertz)| {
        let cutoff = variable(
            "component",
            [code("CUTOFF_FREQ"), quantity_value(hertz?, "Hz")],
        );
        Some([code(term), cutoff])
    });
    let others = filters
        .other
        .iter()
        .map(move |words| [code("DESCRIPTION"), text_value(words)]);
    cutoffs
        .chain(others)
        .map(|parts| variable("controlVariable", parts))
}
