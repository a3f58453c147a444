//! The colours of a report, the same on paper and on screen.

use sinode_ecg::RiskGroup;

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

/// The colours of a badge and of the number on it.
pub(crate) fn badge(group: RiskGroup) -> (Colour, Colour) {
    match group {
        RiskGroup::Critical => (0xb91c1c, 0xffffff),
        RiskGroup::Serious => (0xc2500a, 0xffffff),
        RiskGroup::Warning => (0xf0c030, 0x2b2200),
        RiskGroup::Noted => (0x515c6c, 0xffffff),
        RiskGroup::Normal => (RULE, TEXT),
    }
}
