//! A document as one HTML page, which runs no script and fetches nothing.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::{
    document::{Block, Cell, Column, Document},
    svg, theme,
};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

pub(crate) fn render(document: &Document) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content="only light";
                title { (document.title) }
                // Or a browser would ask the server for an icon.
                link rel="icon" href="data:,";
                style { (PreEscaped(style(document))) }
            }
            body {
                main { @for part in &document.blocks { (block(part)) } }
                footer { p { (document.header) } p { (document.footer) } }
            }
        }
    };
    // A browser would drop some of these unseen.
    page.into_string().replace(
        |c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r'),
        "\u{FFFD}",
    )
}

fn style(document: &Document) -> String {
    let mut css = String::from(":root{");
    for (name, colour) in [
        ("text", theme::TEXT),
        ("quiet", theme::QUIET),
        ("accent", theme::ACCENT),
        ("tint", theme::TINT),
        ("zebra", theme::ZEBRA),
        ("rule", theme::RULE),
        ("notice-frame", theme::NOTICE_FRAME),
        ("notice-tint", theme::NOTICE_TINT),
    ] {
        let _ = write!(css, "--{name}:#{colour:06x};");
    }
    let (header, footer) = (css_string(&document.header), css_string(&document.footer));
    let _ = writeln!(css, "--header:{header};--footer:{footer}}}");
    css + include_str!("report.css")
}

/// Quoted, and escaped so that it can end neither the string nor the `style` element.
fn css_string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        if character.is_alphanumeric() || " .,".contains(character) {
            quoted.push(character);
        } else {
            let _ = write!(quoted, "\\{:x} ", u32::from(character));
        }
    }
    quoted + "\""
}

fn block(block: &Block) -> Markup {
    html! {
        @match block {
            Block::Title(title, aside) => header { h1 { (title) } p { (aside) } },
            Block::Heading(text) => h2 { (text) },
            Block::Paragraph(text) => p { (text) },
            Block::Small(text) => p.small { (text) },
            Block::Notice(text) => p.notice role="note" { (text) },
            Block::Facts(facts) => dl.facts {
                @for (label, value) in facts { div { dt { (label) } dd { (value) } } }
            },
            Block::Tiles(tiles) => dl.tiles {
                @for tile in tiles { div { dt { (tile.label) } dd.value { (tile.value) } dd { (tile.detail) } } }
            },
            Block::Table(columns, rows) => (table(columns, rows)),
            Block::Figure(title, caption, drawing) => figure {
                @if !title.text.is_empty() || title.risk.is_some() || !caption.is_empty() {
                    figcaption { strong { (cell(title)) } " " (caption) }
                }
                (PreEscaped(svg::render(drawing)))
            },
            Block::Blank(lines, labels) => div.blank {
                @for _ in 0..*lines { div.ruled {} }
                div.places { @for label in labels { span { (label) } } }
            },
            Block::NewPage => div.new-page {},
        }
    }
}

fn table(columns: &[Column], rows: &[Vec<Cell>]) -> Markup {
    // Longer than a date with its time, in characters.
    const PROSE: usize = 26;
    let class =
        |column: &Column, text: &str| match (text.chars().count() > PROSE, column.is_numeric) {
            (true, true) => Some("prose number"),
            (true, false) => Some("prose"),
            (false, true) => Some("number"),
            (false, false) => None,
        };
    html! {
        div.scrolls tabindex="0" {
            table {
                @if columns.iter().any(|column| !column.title.is_empty()) {
                    thead { tr { @for column in columns { th scope="col" class=[class(column, "")] { (column.title) } } } }
                }
                tbody {
                    @for row in rows {
                        tr { @for (content, column) in row.iter().zip(columns) { td class=[class(column, &content.text)] { (cell(content)) } } }
                    }
                }
            }
        }
    }
}

fn cell(cell: &Cell) -> Markup {
    html! {
        @if let Some(group) = cell.risk {
            @let (ground, number) = theme::badge(group);
            span.badge role="img" aria-label={"Risk group " (group)} title={"Risk group " (group)}
                style=(format!("background:#{ground:06x};color:#{number:06x}")) { (group) }
            " "
        }
        @if cell.is_strong { b { (cell.text) } } @else { (cell.text) }
    }
}
