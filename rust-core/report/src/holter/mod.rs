//! The Holter report: which blocks it has, in which order.

mod brief;
mod counts;
mod logs;
mod strips;
mod summary;
#[cfg(test)]
mod tests;
mod trends;
mod words;

use sinode_ecg::Archive;

use crate::{
    Figures, History, ReportError,
    document::{Block, Cell, Column, Document},
    html, pdf,
};
use words::Times;

const TITLE: &str = "Holter report";
/// A longer table goes to the end, where it hides nothing.
const MOST_ROWS_IN_PLACE: usize = 50;

/// The report of a session or recording. It follows the clinicians' reviews.
#[derive(Clone, Debug)]
pub struct Holter {
    figures: Figures,
    document: Document,
}

impl Holter {
    /// Reads all beats, and the signal of the strips.
    pub fn new(history: &History, archive: &dyn Archive) -> Result<Self, ReportError> {
        let figures = Figures::of(history, archive)?;
        let case = Case {
            history,
            figures: &figures,
            times: Times::of(history),
        };
        let mut blocks = summary::blocks(&case);
        let (mut details, mut tables) = (Vec::new(), Vec::new());
        if figures.whole.wear_s > 0.0 {
            details.extend(trends::overview(&case));
            details.extend(counts::arrhythmia(&case));
            details.extend(trends::intervals(&case));
            details.extend(counts::days(&case));
            tables.push(counts::hours(&case));
        }
        tables.extend([
            logs::diary(&case, archive)?,
            logs::alarms(&case),
            logs::episodes(&case),
        ]);
        let is_long = |block: &Block| matches!(block, Block::Table(_, rows) if rows.len() > MOST_ROWS_IN_PLACE);
        let mut appendix = Vec::new();
        for table in tables {
            match table.iter().any(is_long) {
                true => appendix.extend(table),
                false => details.extend(table),
            }
        }
        for part in [details, strips::blocks(&case, archive)?, appendix] {
            if !part.is_empty() {
                blocks.push(Block::NewPage);
                blocks.extend(part);
            }
        }
        let patient = &history.patient;
        let names = [&patient.name, &patient.id].into_iter().flatten();
        let names: Vec<_> = names.chain([&history.name]).map(String::as_str).collect();
        let document = Document {
            title: TITLE.into(),
            header: names.join(" · "),
            footer: format!(
                "Sinode {} is not a certified medical device. A physician must check its findings.",
                env!("CARGO_PKG_VERSION")
            ),
            blocks,
        };
        Ok(Self { figures, document })
    }

    /// Its numbers.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The report on A4 pages. Printed at 100 %, its strips are at their true size.
    pub fn pdf(&self) -> Result<Vec<u8>, ReportError> {
        pdf::render(&self.document)
    }

    /// The report as one page that loads nothing.
    pub fn html(&self) -> String {
        html::render(&self.document)
    }
}

/// What every part of the report is made from.
struct Case<'a> {
    history: &'a History,
    figures: &'a Figures,
    times: Times<'a>,
}

/// A table whose columns of numbers have titles that begin with `#`.
fn table(titles: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Block {
    let columns = titles.iter().map(|title| Column {
        title: title.trim_start_matches('#').into(),
        is_numeric: title.starts_with('#'),
    });
    Block::Table(columns.collect(), rows.into_iter().collect())
}

/// A row of cells, each from a text or a [`Cell`].
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$(crate::document::Cell::from($cell)),*] };
}
use row;
