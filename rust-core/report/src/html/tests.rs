use sinode_ecg::RiskGroup;

use crate::{
    document::{Block, Cell, Column, Document, Tile},
    drawing::{Drawing, Ink, Shape},
};

/// A page with this text in every place that takes text.
fn page(text: &str) -> String {
    let text = || text.to_owned();
    let mut drawing = Drawing {
        width: 25.0,
        height: 10.0,
        description: text(),
        ..Drawing::default()
    };
    drawing.add(Ink::Note, Shape::Text((0.0, 5.0), text()));
    let cell = Cell {
        text: text(),
        is_strong: true,
        risk: Some(RiskGroup::Serious),
    };
    let blocks = vec![
        Block::Title(text(), text()),
        Block::Heading(text()),
        Block::Paragraph(text()),
        Block::Small(text()),
        Block::Notice(text()),
        Block::Facts(vec![(text(), text())]),
        Block::Tiles(vec![Tile {
            label: text(),
            value: text(),
            detail: text(),
        }]),
        Block::Table(
            vec![Column {
                title: text(),
                is_numeric: false,
            }],
            vec![vec![cell.clone()]],
        ),
        Block::Figure(cell, text(), drawing),
        Block::Blank(2, vec![text()]),
    ];
    super::render(&Document {
        title: text(),
        header: text(),
        footer: text(),
        blocks,
    })
}

#[test]
fn users_text_never_becomes_markup() {
    let (plain, odd) = (page("name"), page("\"}</style><b>name&\0"));
    for sign in ['<', '>', '"'] {
        assert_eq!(odd.matches(sign).count(), plain.matches(sign).count());
    }
    assert_eq!(odd.matches("&lt;b&gt;name&amp;\u{FFFD}").count(), 21);
    assert!(odd.contains(r#"--header:"\22 \7d \3c \2f style\3e \3c b\3e name\26 \0 ";"#));
}

#[test]
fn the_page_fetches_nothing() {
    let page = page("name").replace(r#"href="data:,""#, "");
    assert!(page.contains(r#"content="default-src 'none';"#));
    for way in ["<script", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(way), "{way}");
    }
}

#[test]
fn a_badge_carries_its_number() {
    let page = page("name");
    assert_eq!(page.matches(">2</span>").count(), 2);
    assert!(page.contains(r#"aria-label="Risk group 2""#));
}
