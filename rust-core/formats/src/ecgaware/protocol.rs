//! Writes and reads `ClinicalProtocol`: blood pressure, medication and symptoms.

use super::{Session, read::Reader};
use crate::{
    ecgxml::{
        Dialect,
        clinical::{self, SIGNS, has_sign},
        value::texts,
    },
    xml::Element,
};

pub(super) fn write(session: &Session) -> Option<Element> {
    let pressures = session.blood_pressure.into_iter();
    let signs = SIGNS.into_iter();
    let signs = signs.filter(|sign| has_sign(&session.symptoms, sign));
    Element::new("ClinicalProtocol")
        .with(pressures.flat_map(|reading| clinical::pressures(reading, Dialect::Aware)))
        .with_leaves("Medication", &session.medication)
        .with(signs.map(|sign| Element::leaf(sign, true)))
        .with_leaves("Symptom", &session.symptoms)
        .unless_empty()
}

/// A session that holds only what its `ClinicalProtocol` says.
pub(super) fn read(protocol: &Element, reader: &mut Reader) -> Session {
    let mut symptoms = texts(protocol, "Symptom");
    for sign in SIGNS {
        if reader.flag(sign, protocol.child(sign).text()) && !has_sign(&symptoms, sign) {
            symptoms.push(sign.to_lowercase());
        }
    }
    let mut blood_pressure = clinical::blood_pressure(protocol, Dialect::Aware, reader.doubts());
    if let Some(reading) = &mut blood_pressure {
        let stamp = |name| protocol.child(name).attribute("timestamp");
        let taken_at = stamp("SystolicBP").or(stamp("DiastolicBP"));
        reading.taken_at = reader.time("The blood pressure's timestamp", taken_at);
    }
    Session {
        symptoms,
        medication: texts(protocol, "Medication"),
        blood_pressure,
        ..Session::default()
    }
}
