//! Reads and writes the small parts that both formats have: filters, blood pressure, signs and
//! measurements.

use sinode_ecg::BloodPressure;

use super::{
    Dialect, Doubts,
    collect::is_of_all_leads,
    value::{field, is_one_of, number, owned, quantity, texts, with_unit},
};
use crate::{Filters, Measurement, xml::Element};

pub(crate) const HERTZ: &[(&str, f64)] = &[("Hz", 1.0), ("kHz", 1e3)];
pub(crate) const CENTIMETRES: &[(&str, f64)] =
    &[("cm", 1.0), ("m", 100.0), ("in", 2.54), ("[in_i]", 2.54)];
pub(crate) const KILOGRAMS: &[(&str, f64)] = &[
    ("kg", 1.0),
    ("g", 1e-3),
    ("lb", KG_PER_POUND),
    ("[lb_av]", KG_PER_POUND),
];
pub(crate) const PER_MINUTE: &[(&str, f64)] = &[
    ("bpm", 1.0),
    ("/min", 1.0),
    ("1/min", 1.0),
    ("beats/min", 1.0),
    ("{beats}/min", 1.0),
];
const MMHG: &[(&str, f64)] = &[
    ("mmHg", 1.0),
    ("mm Hg", 1.0),
    ("mm[Hg]", 1.0),
    ("kPa", 7.500_62),
];
const KG_PER_POUND: f64 = 0.453_592_37;

/// The two symptoms that have an element of their own, in ecgAware's order.
pub(crate) const SIGNS: [&str; 2] = ["Sweaty", "Pale"];

pub(crate) fn has_sign(symptoms: &[String], sign: &str) -> bool {
    symptoms.iter().any(|text| text.eq_ignore_ascii_case(sign))
}

/// The filters of a `RecordingDevice`. One that is given in words is kept in them.
pub(crate) fn filters(device: &Element) -> Filters {
    let mut other = texts(device, "OtherFilter");
    let mut cut_off = |name| {
        let filter = device.child(name);
        let (text, hertz) = (filter.text()?, quantity(filter, HERTZ));
        other.extend(hertz.is_none().then(|| format!("{name}: {text}")));
        hertz
    };
    Filters {
        high_pass_hz: cut_off("BaselineFilter"),
        low_pass_hz: cut_off("LowpassFilter"),
        other,
    }
}

pub(crate) fn with_filters(device: Element, filters: &Filters) -> Element {
    device
        .with(with_unit("BaselineFilter", filters.high_pass_hz, "Hz"))
        .with(with_unit("LowpassFilter", filters.low_pass_hz, "Hz"))
        .with_leaves("OtherFilter", &filters.other)
}

/// The blood pressure of a `ClinicalProtocol`, without its time. Only ecgML fixes its unit.
pub(crate) fn blood_pressure(
    protocol: &Element,
    dialect: Dialect,
    doubts: &mut Doubts,
) -> Option<BloodPressure> {
    let (upper, lower) = (protocol.child("SystolicBP"), protocol.child("DiastolicBP"));
    let mmhg = |pressure: &Element| {
        (dialect == Dialect::Ml || pressure.attribute("unit").is_some()).then_some(())?;
        u16::try_from(quantity(pressure, MMHG)?.round() as i64).ok()
    };
    doubts.value("The blood pressure", upper.text().or(lower.text()), |_| {
        Some(BloodPressure {
            systolic_mmhg: mmhg(upper)?,
            diastolic_mmhg: mmhg(lower)?,
            taken_at: None,
        })
    })
}

pub(crate) fn pressures(reading: BloodPressure, dialect: Dialect) -> [Element; 2] {
    let values = [
        ("DiastolicBP", reading.diastolic_mmhg),
        ("SystolicBP", reading.systolic_mmhg),
    ];
    values.map(|(name, mmhg)| {
        Element::leaf(name, mmhg)
            .set_some("timestamp", dialect.pick(reading.taken_at, None))
            .set("unit", dialect.pick("mmHg", "mm[Hg]"))
    })
}

/// The measurements of a channel, or the global ones of a record.
pub(super) fn measurements(
    owner: &Element,
    lead: Option<usize>,
    doubts: &mut Doubts,
) -> Vec<Measurement> {
    let mut found = Vec::new();
    let mut add = |element: &Element, lead, comment: Option<&str>| {
        let text = element.text().or(field(element, "Value"));
        let value = doubts.value("A measurement", text, number);
        found.extend(value.map(|value| Measurement {
            lead,
            label: owned(element.attribute("label")).unwrap_or_default(),
            value,
            unit: owned(element.attribute("unit")).unwrap_or_default(),
            comment: owned(field(element, "Comment").or(comment)),
        }));
    };
    for child in &owner.children {
        if is_one_of(child, &["Measurement", "GlobalMeasurement"]) {
            add(child, lead, None);
        } else if child.is("Measurements") {
            let lead = lead.filter(|_| !is_of_all_leads(child));
            // A comment is on the value before it.
            for (index, values) in child.children.iter().enumerate() {
                let comment = child.children.get(index + 1).filter(|c| c.is("Comment"));
                if values.is("Values") {
                    add(values, lead, comment.and_then(Element::text));
                }
            }
        }
    }
    found
}

/// A measurement without its comment, if its value is a number.
pub(crate) fn measurement(name: &str, measurement: &Measurement) -> Option<Element> {
    let element = with_unit(name, Some(measurement.value), &measurement.unit)?;
    Some(element.set("label", &measurement.label))
}
