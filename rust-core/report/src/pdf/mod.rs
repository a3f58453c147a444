//! A document as PDF on A4, with its fonts embedded and its drawings at true size.
//!
//! [`blocks`] and [`table`] cut the document into full-width pieces, [`pages`] deals those out to
//! pages, and [`canvas`] paints them. Lengths are millimetres, and y grows down the page.

mod blocks;
mod canvas;
mod embed;
mod fonts;
mod pages;
mod piece;
mod table;
#[cfg(test)]
mod tests;

use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use crate::{ReportError, document::Document};
use canvas::{Canvas, POINTS_PER_MM};
use embed::Subsets;
use fonts::Fonts;
use pages::{PAGE_HEIGHT, PAGE_WIDTH, Page};

pub(crate) fn render(document: &Document) -> Result<Vec<u8>, ReportError> {
    let fonts = Fonts::new()?;
    let mut pages = pages::paginate(blocks::pieces(&document.blocks, &fonts));
    pages::add_margins(&mut pages, document, &fonts);

    let mut pdf = Pdf::new();
    let mut ids = Ref::new(1);
    let [catalog, tree, info, resources] = [(); 4].map(|()| ids.bump());
    let page_ids: Vec<Ref> = pages.iter().map(|_| ids.bump()).collect();
    let mut subsets = Subsets::default();
    for (page, &id) in pages.iter().zip(&page_ids) {
        let content = ids.bump();
        let painted = Canvas::paint(page, &fonts, &mut subsets);
        pdf.stream(content, &deflate(&painted))
            .filter(Filter::FlateDecode);
        pdf.page(id)
            .parent(tree)
            .contents(content)
            .media_box(Rect::new(0.0, 0.0, points(PAGE_WIDTH), points(PAGE_HEIGHT)))
            .pair(Name(b"Resources"), resources);
    }
    pdf.pages(tree)
        .kids(page_ids.iter().copied())
        .count(page_ids.len() as i32);
    let embedded = subsets.embed(&fonts, &mut pdf, &mut ids)?;
    pdf.indirect(resources)
        .dict()
        .insert(Name(b"Font"))
        .dict()
        .pairs(embedded);
    pdf.document_info(info)
        .title(TextStr(&document.title))
        .producer(TextStr("Sinode"));

    let outline = bookmarks(&pages, &page_ids, &mut pdf, &mut ids);
    let mut catalog = pdf.catalog(catalog);
    catalog.pages(tree).outlines(outline).lang(TextStr("en"));
    // A print dialog that shrinks the page to fit would falsify 25 mm/s.
    catalog
        .viewer_preferences()
        .pair(Name(b"PrintScaling"), Name(b"None"));
    catalog.finish();
    Ok(pdf.finish())
}

fn bookmarks(pages: &[Page], page_ids: &[Ref], pdf: &mut Pdf, ids: &mut Ref) -> Ref {
    let root = ids.bump();
    let mut headings = Vec::new();
    for (page, &page_id) in pages.iter().zip(page_ids) {
        for (top, piece) in page {
            headings.extend(
                piece
                    .bookmark
                    .map(|title| (ids.bump(), title, page_id, *top)),
            );
        }
    }
    for (index, &(id, title, page_id, top)) in headings.iter().enumerate() {
        let mut item = pdf.outline_item(id);
        item.title(TextStr(title)).parent(root);
        if let Some(previous) = headings[..index].last() {
            item.prev(previous.0);
        }
        if let Some(next) = headings.get(index + 1) {
            item.next(next.0);
        }
        item.dest()
            .page(page_id)
            .xyz(0.0, points(PAGE_HEIGHT - top + 3.0), None);
    }
    let mut outline = pdf.outline(root);
    if let (Some(first), Some(last)) = (headings.first(), headings.last()) {
        outline
            .first(first.0)
            .last(last.0)
            .count(headings.len() as i32);
    }
    root
}

fn points(mm: f64) -> f32 {
    (mm * POINTS_PER_MM) as f32
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 4)
}
