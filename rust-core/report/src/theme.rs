//! The colours of a report, the same on paper and on screen.

use sinode_ecg::RiskGroup;

use crate::drawing::Ink;

/// As 0xRRGGBB.
pub(crate) type Colour = u32;

pub(crate) const TEXT: Colour = 0x14181f;
pub(crate) const QUIET: Colour = 0x556070;
pub(crate) const ACCENT: Colour = 0x173f6b;
pub(crate) const TINT: Colour = 0xe8eef5;
pub(crate) const ZEBRA: Colour = 0xf6f8fa;
pub(crate) const RULE: Colour = 0xcdd4dd;
pub(crate) const NOTICE_FRAME: Colour = 0xb7791f;
pub(crate) const NOTICE_TINT: Colour = 0xfff8e8;

/// The colours of a badge, which is that of its group in the timeline, and of the number on it.
pub(crate) fn badge(group: RiskGroup) -> (Colour, Colour) {
    const WHITE: Colour = 0xffffff;
    let of = |ink: Ink| {
        let [red, green, blue] = ink.style().rgb;
        Colour::from_be_bytes([0, red, green, blue])
    };
    match group {
        RiskGroup::Critical => (of(Ink::Critical), WHITE),
        RiskGroup::Serious => (of(Ink::Serious), WHITE),
        RiskGroup::Warning => (of(Ink::Warning), TEXT),
        RiskGroup::Noted => (of(Ink::Noted), WHITE),
        RiskGroup::Normal => (RULE, TEXT),
    }
}
