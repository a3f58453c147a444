//! The names and numbers that ISO/IEEE 11073 (MDC) gives the twelve standard leads, for HL7 aECG
//! and FHIR. Any other lead, such as MLII or a chest strap, is unspecified, and a writer keeps its
//! own name beside the code.

/// The OID of the MDC code system.
pub(crate) const SYSTEM: &str = "2.16.840.1.113883.6.24";

const SYMBOL_PREFIX: &str = "MDC_ECG_LEAD_";
const POTENTIAL_PREFIX: &str = "MDC_ECG_ELEC_POTL";
/// The code of `MDC_ECG_ELEC_POTL`, to which a lead's number is added.
const POTENTIAL: u32 = 131_328;
/// The code of `MDC_ECG_LEAD_CONFIG`, likewise.
const LEAD: u32 = 131_072;

const STANDARD: [(&str, u32); 12] = [
    ("I", 1),
    ("II", 2),
    ("III", 61),
    ("aVR", 62),
    ("aVL", 63),
    ("aVF", 64),
    ("V1", 3),
    ("V2", 4),
    ("V3", 5),
    ("V4", 6),
    ("V5", 7),
    ("V6", 8),
];

/// A standard lead, or the unspecified one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LeadCode(Option<(&'static str, u32)>);

impl LeadCode {
    /// The lead that a name such as `avr`, `ECG II` or `Lead V1` stands for.
    pub fn of_name(name: &str) -> Self {
        let words = name.split([' ', '_', '-']).filter(|word| {
            let filler = ["", "ecg", "ekg", "lead"];
            !filler.iter().any(|other| other.eq_ignore_ascii_case(word))
        });
        let name = words.collect::<Vec<_>>().join(" ");
        let mut leads = STANDARD.into_iter();
        Self(leads.find(|(known, _)| known.eq_ignore_ascii_case(&name)))
    }

    /// Its symbolic name, such as `MDC_ECG_LEAD_AVR`.
    pub fn symbol(self) -> String {
        let name = self.0.map_or("CONFIG", |(name, _)| name);
        format!("{SYMBOL_PREFIX}{}", name.to_uppercase())
    }

    /// The number and symbolic name of its potential: 131329 and `MDC_ECG_ELEC_POTL_I`.
    pub fn potential(self) -> (u32, String) {
        match self.0 {
            Some((name, number)) => (
                POTENTIAL + number,
                format!("{POTENTIAL_PREFIX}_{}", name.to_uppercase()),
            ),
            None => (POTENTIAL, POTENTIAL_PREFIX.to_owned()),
        }
    }
}

/// The lead that a number or symbolic name stands for: `aVR`, `V4R`, or `ECG` if it is
/// unspecified. `None` if the code is of no lead.
pub(crate) fn lead_name(code: &str) -> Option<String> {
    let code = code.trim().to_uppercase();
    if let Ok(code) = code.parse::<u32>() {
        let number = (LEAD..POTENTIAL + 256)
            .contains(&code)
            .then_some(code % 256)?;
        let found = STANDARD.iter().find(|(_, known)| *known == number);
        return Some(found.map_or("ECG", |(name, _)| name).to_owned());
    }
    let name = (code.strip_prefix(SYMBOL_PREFIX)).or(code.strip_prefix(POTENTIAL_PREFIX))?;
    let name = match name.trim_start_matches('_') {
        "" | "CONFIG" => "ECG",
        name => LeadCode::of_name(name).0.map_or(name, |(known, _)| known),
    };
    Some(name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standard_leads_are_found_by_name_symbol_and_number() {
        for (name, _) in STANDARD {
            let code = LeadCode::of_name(&format!("ECG {}", name.to_lowercase()));
            let (number, potential) = code.potential();
            for code in [code.symbol(), number.to_string(), potential] {
                assert_eq!(lead_name(&code).as_deref(), Some(name));
            }
        }
        assert_eq!(LeadCode::of_name("aVR").symbol(), "MDC_ECG_LEAD_AVR");
        assert_eq!(LeadCode::of_name("II").potential().0, 131_330);
    }

    #[test]
    fn a_modified_lead_or_a_strap_is_no_standard_lead() {
        for name in ["MLII", "ECG", "strap", "V1-V2", ""] {
            assert_eq!(LeadCode::of_name(name).symbol(), "MDC_ECG_LEAD_CONFIG");
        }
        assert_eq!(lead_name("MDC_ECG_HEART_RATE"), None);
    }
}
