//! Embeds the glyphs that were used, each with its character, so that text can be found and copied.

use std::collections::BTreeMap;

use pdf_writer::{
    Filter, Finish, Name, Pdf, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

use super::{
    deflate,
    fonts::{Fonts, Glyph},
};
use crate::ReportError;

/// What a page calls the regular and the bold font.
pub(super) const NAMES: [Name; 2] = [Name(b"R"), Name(b"B")];
const BASE_NAMES: [Name; 2] = [
    Name(b"SINODR+DejaVuSansCondensed"),
    Name(b"SINODB+DejaVuSansCondensed-Bold"),
];
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

#[derive(Default)]
pub(super) struct Subsets([Subset; 2]);

struct Subset {
    glyphs: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

impl Default for Subset {
    fn default() -> Self {
        Self {
            glyphs: GlyphRemapper::new(),
            characters: BTreeMap::new(),
        }
    }
}

impl Subsets {
    /// The bytes by which a page shows this glyph.
    pub fn code(&mut self, glyph: &Glyph, bold: bool) -> [u8; 2] {
        let subset = &mut self.0[usize::from(bold)];
        let code = subset.glyphs.remap(glyph.id.0);
        subset.characters.entry(code).or_insert(glyph.character);
        code.to_be_bytes()
    }

    pub fn embed(
        &self,
        fonts: &Fonts,
        pdf: &mut Pdf,
        ids: &mut Ref,
    ) -> Result<Vec<(Name<'static>, Ref)>, ReportError> {
        (0..NAMES.len())
            .map(|index| {
                Ok((
                    NAMES[index],
                    self.0[index].embed(&fonts.0[index], BASE_NAMES[index], pdf, ids)?,
                ))
            })
            .collect()
    }
}

impl Subset {
    fn embed(
        &self,
        face: &Face,
        name: Name,
        pdf: &mut Pdf,
        ids: &mut Ref,
    ) -> Result<Ref, ReportError> {
        let [font, descendant, descriptor, file, to_unicode] = [(); 5].map(|()| ids.bump());
        let scale = 1000.0 / f32::from(face.units_per_em());
        let scaled = |units: i16| f32::from(units) * scale;
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);

        let widths = self
            .glyphs
            .remapped_gids()
            .map(|id| f32::from(face.glyph_hor_advance(GlyphId(id)).unwrap_or(0)) * scale);
        let mut cid_font = pdf.cid_font(descendant);
        cid_font
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"));
        cid_font.widths().consecutive(0, widths);
        cid_font.finish();

        let bounds = face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                scaled(bounds.x_min),
                scaled(bounds.y_min),
                scaled(bounds.x_max),
                scaled(bounds.y_max),
            ))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(if face.is_bold() { 160.0 } else { 90.0 })
            .font_file2(file);

        let subset = subsetter::subset(face.raw_face().data, 0, &self.glyphs)
            .map_err(|error| ReportError::Pdf(error.to_string()))?;
        pdf.stream(file, &deflate(&subset))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);

        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&code, &character) in &self.characters {
            characters.pair(code, character);
        }
        pdf.cmap(to_unicode, &deflate(&characters.finish()))
            .filter(Filter::FlateDecode);
        Ok(font)
    }
}
