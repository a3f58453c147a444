//! The vocabulary of aECG, and the elements that carry a code or a quantity.

use sinode_ecg::{BeatType, SignalQuality};

use crate::{MarkKind, WaveKind, mdc, output::Output, xml::Element};

const MDC_PREFIX: &str = "MDC_ECG_";
/// The name of the code system for what MDC has no code for.
const LOCAL: &str = "Sinode";

/// The marks that MDC has a term for. Beats are given by their WFDB letters.
const BEATS: [(&str, char); 18] = [
    ("BEAT_NORMAL", 'N'),
    ("BEAT_SV_P_C", 'S'),
    ("BEAT_ATR_P_C", 'A'),
    ("BEAT_JUNC_P_C", 'J'),
    ("BEAT_ATR_P_C_ABERR", 'a'),
    ("BEAT_V_P_C", 'V'),
    ("BEAT_V_P_C_FUSION", 'F'),
    ("BEAT_V_P_C_RonT", 'r'),
    ("BEAT_SV_ESC", 'n'),
    ("BEAT_ATR_ESC", 'e'),
    ("BEAT_JUNC_ESC", 'j'),
    ("BEAT_V_ESC", 'E'),
    ("BEAT_LBB_BLK_COMP", 'L'),
    ("BEAT_RBB_BLK_COMP", 'R'),
    ("BEAT_PACED", '/'),
    ("BEAT_PACED_FUS", 'f'),
    ("BEAT_UNKNOWN", 'Q'),
    ("WAVC_ARFCT", '|'),
];
const OTHERS: [(&str, MarkKind); 8] = [
    ("WAVC_PWAVE", MarkKind::Wave(WaveKind::P)),
    ("WAVC_QRSWAVE", MarkKind::Wave(WaveKind::Qrs)),
    ("WAVC_TWAVE", MarkKind::Wave(WaveKind::T)),
    ("WAVC_UWAVE", MarkKind::Wave(WaveKind::U)),
    ("NOISE_CLEAN", MarkKind::Quality(SignalQuality::Good)),
    ("NOISE_MODERATE", MarkKind::Quality(SignalQuality::Noisy)),
    ("NOISE_SEVERE", MarkKind::Quality(SignalQuality::Unreadable)),
    (
        "NOISE_NOSIGNAL",
        MarkKind::Quality(SignalQuality::Unreadable),
    ),
];
const SINUS: &str = "RHY_SINUS_RHY";

/// The terms that are read as words: the labels of measurements and of further waves.
const LABELS: [(&str, &str); 16] = [
    ("TIME_PD_P", "P-duration"),
    ("TIME_PD_PR", "PR-interval"),
    ("TIME_PD_QRS", "QRS-duration"),
    ("TIME_PD_QT", "QT-interval"),
    ("TIME_PD_QTc", "QTc-interval"),
    ("TIME_PD_RR", "RR-interval"),
    ("ANGLE_P_FRONT", "P-axis"),
    ("ANGLE_T_FRONT", "T-axis"),
    ("WAVC_QWAVE", "Q wave"),
    ("WAVC_RWAVE", "R wave"),
    ("WAVC_SWAVE", "S wave"),
    ("WAVC_QRSTWAVE", "QRST"),
    ("WAVC_STSEG", "ST segment"),
    ("WAVC_STJ", "J point"),
    ("WAVC_PEAK", "peak"),
    ("BEAT_ABNORMAL", "abnormal beat"),
];

fn marks() -> impl Iterator<Item = (&'static str, MarkKind)> {
    let beats = BEATS.into_iter().map(|(term, symbol)| {
        (
            term,
            BeatType::from_symbol(symbol).map_or(MarkKind::Symbol(symbol), MarkKind::Beat),
        )
    });
    let sinus = std::iter::once_with(|| (SINUS, MarkKind::Rhythm("N".into())));
    OTHERS.into_iter().chain(beats).chain(sinus)
}

pub(super) fn term_of_mark(kind: &MarkKind) -> Option<&'static str> {
    marks()
        .find(|(_, known)| known == kind)
        .map(|(term, _)| term)
}

pub(super) fn mark_of_term(term: &str) -> Option<MarkKind> {
    marks()
        .find(|(known, _)| known.eq_ignore_ascii_case(term))
        .map(|(_, kind)| kind)
}

pub(super) fn term_of_label(label: &str) -> Option<&'static str> {
    LABELS
        .iter()
        .find(|(_, known)| *known == label)
        .map(|(term, _)| *term)
}

/// An element's code in capitals, without MDC's prefix; empty if it has none.
pub(super) fn term(element: &Element) -> String {
    let code = element
        .attribute("code")
        .unwrap_or_default()
        .to_ascii_uppercase();
    code.strip_prefix(MDC_PREFIX)
        .map(str::to_owned)
        .unwrap_or(code)
}

pub(super) fn is_local(element: &Element) -> bool {
    let system = element.attribute("codeSystemName");
    system.is_some_and(|name| name.eq_ignore_ascii_case(LOCAL))
}

/// What a coded element says, in the best words that there are for it.
pub(super) fn words(element: &Element) -> Option<&str> {
    let term = term(element);
    let known = LABELS
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&term));
    (element.child("originalText").text())
        .or(known.map(|(_, label)| *label))
        .or(element.attribute("displayName"))
        .or(element.text())
        .or(element.attribute("code").filter(|_| !is_local(element)))
}

/// An element with an MDC code.
pub(super) fn mdc(name: &str, term: &str) -> Element {
    Element::new(name)
        .set("code", format!("{MDC_PREFIX}{term}"))
        .set("codeSystem", mdc::SYSTEM)
}

/// A `code` of HL7's own.
pub(super) fn act(code: &str) -> Element {
    Element::new("code")
        .set("code", code)
        .set("codeSystem", "2.16.840.1.113883.5.4")
}

/// An element with one of Sinode's codes.
pub(super) fn local(name: &str, code: &str) -> Element {
    Element::new(name)
        .set("code", code)
        .set("codeSystemName", LOCAL)
}

pub(super) fn text_value(text: &str) -> Element {
    Element::leaf("value", text).set("xsi:type", "ST")
}

pub(super) fn quantity(name: &str, value: f64, unit: &str) -> Element {
    Element::new(name)
        .set("value", value)
        .set_some("unit", Some(unit).filter(|u| !u.is_empty()))
}

pub(super) fn quantity_value(value: f64, unit: &str) -> Element {
    quantity("value", value, unit).set("xsi:type", "PQ")
}

/// A unit as HL7 allows it.
pub(super) fn unit(unit: &str, output: &mut Output) -> String {
    if unit.contains(char::is_whitespace) {
        output.warn("HL7 aECG allows no space in a unit, so _ stands for it");
    }
    unit.replace(char::is_whitespace, "_")
}

/// `inner` within the elements of `path`, outermost first.
pub(super) fn nest(path: &[&str], inner: Element) -> Element {
    path.iter()
        .rfold(inner, |inner, name| Element::new(name).with([inner]))
}

/// The element at the end of `path`, which is empty if there is none.
pub(super) fn descend<'a>(from: &'a Element, path: &[&'static str]) -> &'a Element {
    path.iter().fold(from, |element, name| element.child(name))
}

/// A lead as a sequence or an annotation names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct LeadName {
    /// Its place among the leads, where names and order of appearance would not tell.
    pub number: Option<usize>,
    pub name: String,
}

impl LeadName {
    pub fn read(code: &Element) -> Self {
        let number = code
            .children("translation")
            .find(|element| is_local(element));
        let standard = code.attribute("code").and_then(mdc::lead_name);
        let name = (code.child("originalText").text())
            .or(standard.as_deref().filter(|&name| name != "ECG"))
            .or(code.attribute("displayName"))
            .or(standard.as_deref())
            .or(words(code));
        Self {
            number: number.and_then(|number| number.attribute("code")?.parse().ok()),
            name: name.unwrap_or_default().to_owned(),
        }
    }

    pub fn code(&self, is_ecg: bool) -> Element {
        let symbol = mdc::LeadCode::of_name(&self.name).symbol();
        let code = match is_ecg && !self.name.trim_ascii().is_empty() {
            true => Element::new("code")
                .set("code", symbol)
                .set("codeSystem", mdc::SYSTEM),
            false => local("code", "SIGNAL"),
        };
        let own = Some(&self.name).filter(|&name| *name != Self::read(&code).name);
        code.set_some("displayName", own)
            .with_leaves("originalText", own)
            .with(
                self.number
                    .map(|number| local("translation", &number.to_string())),
            )
    }
}
