//! A report as a list of blocks, which says nothing of PDF or HTML.

use sinode_ecg::RiskGroup;

use crate::drawing::Drawing;

/// The width of an A4 or Letter page within its margins.
pub(crate) const WIDTH_MM: f64 = 186.0;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub title: String,
    /// Whose report it is, for the top of every page but the first.
    pub header: String,
    /// For the foot of every page, beside its number.
    pub footer: String,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    /// The top of page one: a title, and a quieter line beside it.
    Title(String, String),
    /// It stays with the block that follows.
    Heading(String),
    Paragraph(String),
    /// Small print, such as a method.
    Small(String),
    /// A framed warning.
    Notice(String),
    /// Labelled values, in two columns that fill row by row.
    Facts(Vec<(String, String)>),
    /// One row of key figures.
    Tiles(Vec<Tile>),
    /// Its head is repeated on each page, and its cells wrap.
    Table(Vec<Column>, Vec<Vec<Cell>>),
    /// A drawing at its true size, under a strong title and a plain caption; either may be empty.
    Figure(Cell, String, Drawing),
    /// Ruled lines to write on, and under them a place for each of these labels, as for a signature.
    Blank(usize, Vec<String>),
    /// What follows begins a page.
    NewPage,
}

#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub label: String,
    pub value: String,
    pub detail: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub title: String,
    /// Numbers stand to the right.
    pub is_numeric: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub text: String,
    pub is_strong: bool,
    /// Puts the group's number before the text, on a badge of its colour.
    pub risk: Option<RiskGroup>,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}
