//! The suite's results, which print as a Markdown table.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use crate::text::number;

/// The figures of the rows that were run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the order asked for.
    pub rows: Vec<Row>,
}

/// One test of the suite.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Its name.
    pub name: &'static str,
    /// How many records it scored.
    pub records: usize,
    /// Whether the models were trained on any of them.
    pub trained_on: bool,
    /// Its figures.
    pub figures: Vec<Figure>,
}

/// Which way a figure improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Better {
    /// Towards 100.
    Higher,
    /// Towards 0.
    Lower,
}

/// One measurement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// What it is.
    pub name: String,
    /// `None` where there was nothing to measure.
    pub value: Option<f64>,
    /// `%`, `s`, `ms` or nothing.
    pub unit: &'static str,
    /// Which way it improves.
    pub better: Better,
    /// What it rests on, in words.
    pub basis: String,
    /// What the project aims for.
    pub target: Option<f64>,
    /// Whether it reaches its target.
    pub met: Option<bool>,
}

impl Figure {
    pub(super) fn new(
        name: impl Into<String>,
        value: Option<f64>,
        unit: &'static str,
        better: Better,
        basis: String,
    ) -> Self {
        Self {
            name: name.into(),
            value,
            unit,
            better,
            basis,
            target: None,
            met: None,
        }
    }

    pub(super) fn aim_for(&mut self, target: f64) {
        self.target = Some(target);
        self.met = Some(self.value.is_some_and(|value| match self.better {
            Better::Higher => value >= target,
            Better::Lower => value <= target,
        }));
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(
            f,
            "| Row | Figure | Value | Target | Met | Basis |\n|---|---|---:|---:|---|---|"
        )?;
        for row in &self.rows {
            let mut name = format!("{}{}", row.name, if row.trained_on { " †" } else { "" });
            for figure in &row.figures {
                let sign = if figure.better == Better::Higher {
                    '≥'
                } else {
                    '≤'
                };
                let value = format!("{} {}", number(figure.value), figure.unit);
                let target = figure
                    .target
                    .map_or(String::new(), |target| format!("{sign} {target}"));
                let met = figure
                    .met
                    .map_or("", |met| if met { "yes" } else { "**no**" });
                let (value, basis) = (value.trim_end(), &figure.basis);
                writeln!(
                    f,
                    "| {name} | {} | {value} | {target} | {met} | {basis} |",
                    figure.name
                )?;
                name.clear();
            }
        }
        write!(f, "\nSe is sensitivity, and +P positive predictivity.")?;
        if self.rows.iter().any(|row| row.trained_on) {
            write!(
                f,
                "\n† The models were trained on records of this row, so it flatters them. Only DS2 is never trained on."
            )?;
        }
        Ok(())
    }
}
