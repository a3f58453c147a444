//! Numbers as they are spelled around the world.

/// A column's decimal mark. The other of point and comma may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decimal {
    Point,
    Comma,
    /// Its first cells are whole numbers, so a later `1,234` cannot be read.
    Unknown,
}

const MISSING: [&str; 9] = ["", "-", "--", "na", "n/a", "#n/a", "#nv", "null", "none"];

impl Decimal {
    /// The mark that a column's first cells use, or else the `usual` one of its file, and whether
    /// it is in doubt.
    pub fn of(cells: &[&str], usual: Self) -> (Self, bool) {
        let marked = cells.iter().filter_map(|cell| {
            let at = cell.rfind(['.', ','])?;
            let mark = char::from(cell.as_bytes()[at]);
            let is_sure = !may_group(cell, mark);
            let is_comma = (mark == ',') != (cell.matches(mark).count() > 1);
            Some((is_comma, is_sure || cell.matches(mark).count() > 1))
        });
        let marked: Vec<_> = marked.collect();
        let mark = |is_comma| if is_comma { Self::Comma } else { Self::Point };
        match (marked.iter().find(|(_, is_sure)| *is_sure), marked.first()) {
            (Some(&(is_comma, _)), _) => (mark(is_comma), false),
            (None, _) if usual != Self::Unknown => (usual, false),
            (None, None) => (Self::Unknown, false),
            // Among whole numbers, a mark on only those past 999 groups thousands.
            (None, Some(&(is_comma, _))) if marked.len() < cells.len() => (mark(!is_comma), true),
            (None, Some(&(is_comma, _))) => (mark(is_comma), is_comma),
        }
    }

    /// The mark of a file, if one of these cells leaves no doubt of it.
    pub fn usual<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut sure = cells.filter(|cell| {
            cell.contains(['.', ','])
                && !may_group(cell, '.')
                && !may_group(cell, ',')
                && any(cell).is_some()
        });
        sure.next()
            .map_or(Self::Unknown, |cell| Self::of(&[cell], Self::Unknown).0)
    }

    /// A cell's number, NaN if it says that there is none, and `None` if it is something else.
    pub fn parse(self, cell: &str) -> Option<f64> {
        let plain = match self {
            Self::Comma if cell.contains('.') => None,
            _ => cell.parse().ok(),
        };
        let value = plain.or_else(|| self.respell(cell)).or_else(|| {
            let is_missing = MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell));
            is_missing.then_some(f64::NAN)
        })?;
        Some(if value.is_finite() { value } else { f64::NAN })
    }

    fn respell(self, cell: &str) -> Option<f64> {
        let grouping = match self {
            Self::Unknown if may_group(cell, ',') => return None,
            Self::Comma => '.',
            Self::Point | Self::Unknown => ',',
        };
        let (mut plain, mut length) = ([0; 64], 0);
        for (at, letter) in cell.char_indices() {
            let is_before_group = || {
                let rest = cell[at + letter.len_utf8()..].bytes();
                rest.take_while(u8::is_ascii_digit).count() == 3
                    && is_leading_group(cell.split(letter).next().unwrap_or(cell))
            };
            let byte = match letter {
                ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' if is_before_group() => {
                    continue;
                }
                // Direction marks, which right-to-left locales put around a sign.
                '\u{200e}' | '\u{200f}' | '\u{61c}' => continue,
                _ if letter == grouping && is_before_group() => continue,
                ',' | '\u{66b}' => b'.',
                '\u{2212}' | '\u{2013}' => b'-',
                '\u{660}'..='\u{669}' | '\u{6f0}'..='\u{6f9}' => b'0' + (letter as u8 & 0xf),
                _ => u8::try_from(letter).ok()?,
            };
            *plain.get_mut(length)? = byte;
            length += 1;
        }
        str::from_utf8(&plain[..length]).ok()?.parse().ok()
    }
}

/// Whether `mark` may be grouping thousands, as in `-1,234`.
fn may_group(cell: &str, mark: char) -> bool {
    cell.split_once(mark).is_some_and(|(first, rest)| {
        is_leading_group(first) && rest.split(mark).all(|g| g.len() == 3 && is_digits(g))
    })
}

fn is_leading_group(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '\u{2212}']);
    digits.len() <= 3 && is_digits(digits) && !digits.starts_with('0')
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A cell's number under either decimal mark.
pub(super) fn any(cell: &str) -> Option<f64> {
    let value = Decimal::Point.parse(cell);
    value.or_else(|| Decimal::Comma.parse(cell))
}
