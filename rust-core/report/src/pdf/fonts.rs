//! Turns text into glyphs of DejaVu Sans Condensed, and measures and wraps it.

use ttf_parser::{Face, GlyphId};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::{ReportError, drawing::Style};

/// Regular and bold.
pub(super) struct Fonts(pub [Face<'static>; 2]);

/// Its lengths are fractions of the size of the text.
pub(super) struct Glyph {
    pub id: GlyphId,
    pub character: char,
    pub advance: f64,
    /// Rightwards and upwards, which puts an accent on its letter.
    pub offset: (f64, f64),
}

impl Fonts {
    pub fn new() -> Result<Self, ReportError> {
        let parse =
            |data| Face::parse(data, 0).map_err(|error| ReportError::Pdf(error.to_string()));
        Ok(Self([
            parse(dejavu::sans_condensed::regular())?,
            parse(dejavu::sans_condensed::bold())?,
        ]))
    }

    pub fn glyphs(&self, text: &str, bold: bool) -> Vec<Glyph> {
        let face = &self.0[usize::from(bold)];
        let em = f64::from(face.units_per_em());
        let mut glyphs: Vec<Glyph> = Vec::with_capacity(text.len());
        for (character, id) in text.nfc().flat_map(|character| spell(face, character)) {
            let advance = f64::from(face.glyph_hor_advance(id).unwrap_or(0)) / em;
            let is_accent = advance == 0.0 && is_combining_mark(character);
            let offset = is_accent
                .then(|| accent_offset(face, id, &glyphs))
                .flatten()
                .unwrap_or_default();
            glyphs.push(Glyph {
                id,
                character,
                advance,
                offset,
            });
        }
        glyphs
    }

    pub fn width(&self, text: &str, style: Style) -> f64 {
        advance(&self.glyphs(text, style.bold)) * style.text_mm
    }

    /// At least one line. A word that is wider than a line is broken, after a hyphen if it has one.
    pub fn wrap(&self, text: &str, style: Style, width: f64) -> Vec<String> {
        let room = width / style.text_mm + 1e-6;
        let mut lines = Vec::new();
        for paragraph in text.trim().lines() {
            let glyphs = self.glyphs(paragraph, style.bold);
            let mut rest = glyphs.as_slice();
            loop {
                let (line, after) = rest.split_at(line_length(rest, room));
                let line: String = line.iter().map(|glyph| glyph.character).collect();
                lines.push(line.trim_end().to_owned());
                rest = &after[after
                    .iter()
                    .take_while(|glyph| glyph.character == ' ')
                    .count()..];
                if rest.is_empty() {
                    break;
                }
            }
        }
        if lines.is_empty() {
            lines.push(String::new());
        }
        lines
    }
}

pub(super) fn advance(glyphs: &[Glyph]) -> f64 {
    glyphs.iter().map(|glyph| glyph.advance).sum()
}

/// How many glyphs the next line takes.
fn line_length(glyphs: &[Glyph], room: f64) -> usize {
    let mut used = 0.0;
    let (mut space, mut hyphen) = (None, None);
    for (index, glyph) in glyphs.iter().enumerate() {
        used += glyph.advance;
        if index == 0 {
            continue;
        }
        if glyph.character == ' ' {
            space = Some(index);
        }
        if used > room && glyph.advance > 0.0 {
            return space.or(hyphen).unwrap_or(index);
        }
        if glyph.character == '-' {
            hyphen = Some(index + 1);
        }
    }
    glyphs.len()
}

/// The character itself, or what stands for it. One that cannot be printed rightly is written out
/// as `[U+4E2D]`, so that nothing is lost.
fn spell(face: &Face, character: char) -> Vec<(char, GlyphId)> {
    let find = |character| Some((character, face.glyph_index(character)?));
    let found = match character {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => find(' '),
        // A soft hyphen only offers a place to break a word.
        '\u{AD}' => return Vec::new(),
        // The font has Georgian only in its everyday form, not in that of headlines.
        '\u{1C90}'..='\u{1CBF}' => character.to_lowercase().next().and_then(find),
        // Scripts that run from right to left would come out backwards.
        '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => None,
        _ if character.is_control() => None,
        _ => find(character),
    };
    if let Some(glyph) = found {
        return vec![glyph];
    }
    let parts: Option<Vec<_>> = character.nfd().map(find).collect();
    parts
        .filter(|parts| parts.len() > 1 && parts[0].0 < '\u{590}')
        .unwrap_or_else(|| {
            format!("[U+{:04X}]", u32::from(character))
                .chars()
                .filter_map(find)
                .collect()
        })
}

/// Centres an accent that Unicode does not compose on its letter, clear of what is there already.
fn accent_offset(face: &Face, accent: GlyphId, before: &[Glyph]) -> Option<(f64, f64)> {
    const CLEARANCE: f64 = 0.05;
    const MOST_ACCENTS: usize = 4;
    let em = |units: i16| f64::from(units) / f64::from(face.units_per_em());
    let accents = before
        .iter()
        .rev()
        .take(MOST_ACCENTS)
        .position(|glyph| glyph.advance > 0.0)?;
    let stack = &before[before.len() - 1 - accents..];
    let bounds = face.glyph_bounding_box(accent)?;
    let right = -(stack[0].advance + em(bounds.x_min) + em(bounds.x_max)) / 2.0;
    let top = stack
        .iter()
        .filter_map(|glyph| Some(em(face.glyph_bounding_box(glyph.id)?.y_max) + glyph.offset.1))
        .fold(0.0, f64::max);
    let is_above = em(bounds.y_min) > 0.5;
    let up = if is_above {
        (top + CLEARANCE - em(bounds.y_min)).max(0.0)
    } else {
        0.0
    };
    Some((right, up))
}
