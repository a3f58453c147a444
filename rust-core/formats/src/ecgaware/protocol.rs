//! Writes and reads `ClinicalProtocol`: blood pressure, medication and symptoms.

use sinode_ecg::BloodPressure;

use super::{
    Session,
    read::{Reader, number, owned},
};
use crate::xml::Element;

/// The two symptoms for which the paper has an element, which holds true or false.
const SIGNS: [&str; 2] = ["Sweaty", "Pale"];
const MMHG_PER_KPA: f64 = 7.500_62;

pub(super) fn write(session: &Session) -> Option<Element> {
    let pressures = session.blood_pressure.into_iter().flat_map(|reading| {
        [
            ("DiastolicBP", reading.diastolic_mmhg),
            ("SystolicBP", reading.systolic_mmhg),
        ]
        .map(|(name, mmhg)| {
            Element::leaf(name, mmhg)
                .set_some("timestamp", reading.taken_at)
                .set("unit", "mmHg")
        })
    });
    let signs = SIGNS
        .into_iter()
        .filter(|sign| has(&session.symptoms, sign));
    Element::new("ClinicalProtocol")
        .with(pressures)
        .with_leaves("Medication", &session.medication)
        .with(signs.map(|sign| Element::leaf(sign, true)))
        .with_leaves("Symptom", &session.symptoms)
        .unless_empty()
}

fn has(symptoms: &[String], sign: &str) -> bool {
    symptoms.iter().any(|text| text.eq_ignore_ascii_case(sign))
}

impl Reader {
    /// A session that holds only what its `ClinicalProtocol` says.
    pub fn protocol(&mut self, protocol: &Element) -> Session {
        let texts = |name| -> Vec<_> {
            let children = protocol.children(name);
            children.filter_map(|child| owned(child.text())).collect()
        };
        let mut symptoms = texts("Symptom");
        for sign in SIGNS {
            if self.flag(sign, protocol.child(sign).text()) && !has(&symptoms, sign) {
                symptoms.push(sign.to_lowercase());
            }
        }
        Session {
            symptoms,
            medication: texts("Medication"),
            blood_pressure: self.blood_pressure(protocol),
            ..Session::default()
        }
    }

    fn blood_pressure(&mut self, protocol: &Element) -> Option<BloodPressure> {
        let (upper, lower) = (protocol.child("SystolicBP"), protocol.child("DiastolicBP"));
        let given = upper.text().or(lower.text());
        let (systolic_mmhg, diastolic_mmhg) = self.value("The blood pressure", given, |_| {
            mmhg(upper).zip(mmhg(lower))
        })?;
        let taken_at = upper
            .attribute("timestamp")
            .or(lower.attribute("timestamp"));
        Some(BloodPressure {
            systolic_mmhg,
            diastolic_mmhg,
            taken_at: self.time("The blood pressure's timestamp", taken_at),
        })
    }
}

fn mmhg(pressure: &Element) -> Option<u16> {
    let unit = pressure.attribute("unit")?.to_ascii_lowercase();
    let factor = match unit.as_str() {
        "mmhg" | "mm hg" | "mm[hg]" => 1.0,
        "kpa" => MMHG_PER_KPA,
        _ => return None,
    };
    u16::try_from((number(pressure.text()?)? * factor).round() as i64).ok()
}
