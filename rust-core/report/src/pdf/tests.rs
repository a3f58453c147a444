//! Poppler reads and draws what was written.

use std::{fs, process::Command};

use sinode_ecg::RiskGroup;

use crate::{
    document::{Block, Cell, Column, Document, Tile},
    drawing::{Drawing, Ink, Shape},
};

/// What a Poppler tool prints for the PDF of these blocks, which it must read without complaint.
fn poppler(tool: &str, before: &[&str], blocks: Vec<Block>) -> Option<Vec<u8>> {
    sinode_testkit::has_tool(tool, &["-v"]).then_some(())?;
    let document = Document {
        title: "Report".into(),
        header: "The header".into(),
        footer: "The footer".into(),
        blocks,
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.pdf");
    fs::write(&path, super::render(&document).unwrap()).unwrap();
    let output = Command::new(tool)
        .args(before)
        .arg(path)
        .args((tool == "pdftotext").then_some("-"))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    Some(output.stdout)
}

fn pages(blocks: Vec<Block>) -> Option<Vec<String>> {
    let text = String::from_utf8(poppler("pdftotext", &["-raw"], blocks)?).unwrap();
    Some(text.split_terminator('\u{C}').map(String::from).collect())
}

fn table(titles: &[&str], rows: Vec<Vec<Cell>>) -> Block {
    let column = |title: &&str| Column {
        title: (*title).into(),
        is_numeric: false,
    };
    Block::Table(titles.iter().map(column).collect(), rows)
}

fn figure(title: &str, height: f64, shape: Shape) -> Block {
    let mut drawing = Drawing {
        width: 100.0,
        height,
        ..Drawing::default()
    };
    drawing.add(Ink::Trace, shape);
    Block::Figure(title.into(), String::new(), drawing)
}

#[test]
fn names_in_european_scripts_come_out_as_they_went_in() {
    let names = [
        "Łucja Żółć-Dvořáková",
        "Ștefan Țîrlea",
        "Þórður Ħal Ŋuođđu",
        "İpek Işığı",
        "Nguyễn Thị",
        "Ευάγγελος Ἀθηνᾶ",
        "Ґалина Їжак Ђорђевић",
        "Արամ Խաչատրյան",
        "ნინო ბერიძე",
    ];
    let blocks = names
        .iter()
        .flat_map(|&name| [Block::Heading(name.into()), Block::Paragraph(name.into())]);
    let Some(pages) = pages(blocks.collect()) else {
        return;
    };
    for name in names {
        assert_eq!(pages[0].matches(name).count(), 2, "{name} in {}", pages[0]);
    }
}

#[test]
fn decomposed_letters_are_composed_and_missing_ones_spelled_out() {
    let Some(pages) = pages(vec![Block::Paragraph(
        "Dvor\u{30C}a\u{301}k 中 \u{0} \u{5D0} \u{1C9C}".into(),
    )]) else {
        return;
    };
    assert!(
        pages[0].contains("Dvořák [U+4E2D] [U+0000] [U+05D0] ნ"),
        "{}",
        pages[0]
    );
}

#[test]
fn an_accent_is_lifted_clear_of_a_capital() {
    let fonts = super::Fonts::new().unwrap();
    let lift = |text| fonts.glyphs(text, false)[1].offset.1;
    assert!(lift("И\u{301}") > lift("и\u{301}") + 0.15);
}

#[test]
fn a_long_table_repeats_its_head_on_numbered_pages() {
    let rows = (0..150).map(|row| {
        vec![
            format!("row{row}.").into(),
            Cell {
                risk: Some(RiskGroup::Serious),
                .."VT".into()
            },
        ]
    });
    let Some(pages) = pages(vec![table(&["Hour", "Finding"], rows.collect())]) else {
        return;
    };
    assert_eq!(pages.len(), 3);
    for (index, page) in pages.iter().enumerate() {
        assert!(
            page.contains("Hour Finding") && page.contains("The footer"),
            "{page}"
        );
        assert!(page.contains(&format!("Page {} of 3", index + 1)));
        assert_eq!(page.contains("The header"), index > 0);
    }
    let text = pages.concat();
    assert!((0..150).all(|row| text.matches(&format!("row{row}.")).count() == 1));
    assert_eq!(
        text.split_whitespace().filter(|word| *word == "2").count(),
        150 + 1,
        "the badges, and page 2"
    );
}

#[test]
fn no_letter_of_a_very_long_word_leaves_the_page() {
    let word = || "Ж".repeat(300);
    let blocks = vec![
        Block::Title(word(), word()),
        Block::Heading(word()),
        Block::Paragraph(word()),
        Block::Notice(word()),
        Block::Facts(vec![(word(), word()); 2]),
        Block::Tiles(vec![
            Tile {
                label: word(),
                value: word(),
                detail: word()
            };
            2
        ]),
        Block::Figure(word().into(), word(), Drawing::default()),
        // This row is higher than a page.
        table(
            &["Time", "Note"],
            vec![vec!["12:00:00".into(), word().repeat(30).into()]],
        ),
    ];
    // Poppler leaves out whatever lies beyond the page.
    let Some(pages) = pages(blocks) else { return };
    assert_eq!(pages.concat().matches('Ж').count(), 300 * 47);
    assert!(pages.concat().contains("12:00:00"));
}

#[test]
fn a_heading_and_a_caption_stay_with_their_figure() {
    let label = |text: &str| Shape::Text((5.0, 5.0), text.into());
    let blocks = vec![
        figure("", 220.0, label("first")),
        Block::Heading("Strips".into()),
        figure("Pause", 60.0, label("second")),
    ];
    let Some(pages) = pages(blocks) else { return };
    assert!(pages[1].contains("Strips\nPause\nsecond"), "{pages:?}");
}

#[test]
fn no_page_is_empty_but_that_of_an_empty_document() {
    let text = || Block::Paragraph("text".into());
    let Some(broken) = pages(vec![
        Block::NewPage,
        text(),
        Block::NewPage,
        Block::NewPage,
        text(),
        Block::NewPage,
    ]) else {
        return;
    };
    assert_eq!(broken.len(), 2);
    let empty = pages(vec![
        table(&[], Vec::new()),
        Block::Tiles(Vec::new()),
        Block::Facts(Vec::new()),
    ])
    .unwrap();
    assert_eq!(empty.concat().trim(), "The footer Page 1 of 1");
}

#[test]
fn a_second_by_a_millivolt_measures_25_by_10_mm() {
    let blocks = vec![figure("", 30.0, Shape::Area((10.0, 5.0), (35.0, 15.0)))];
    // The top of the page, at ten pixels a millimetre.
    let Some(image) = poppler(
        "pdftoppm",
        &["-gray", "-r", "254", "-W", "600", "-H", "400"],
        blocks,
    ) else {
        return;
    };
    let dark = |row: &[u8]| row.iter().filter(|&&grey| grey < 128).count();
    let rows: Vec<usize> = image[image.len() - 600 * 400..]
        .chunks(600)
        .map(dark)
        .filter(|&width| width > 0)
        .collect();
    assert!(
        rows.len().abs_diff(100) <= 1 && rows[50].abs_diff(250) <= 1,
        "{rows:?}"
    );
}
