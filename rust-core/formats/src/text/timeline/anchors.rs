//! The stamps that tell something: the first of each packet, and none that is out of line.

use std::{ops::Range, vec};

use crate::{FileError, spool::Spool, text::assemble::STAMPS};

#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub row: u64,
    pub time: f64,
}

impl Anchor {
    /// How much later it is than an even pace from `origin` would make it.
    pub fn lag(self, origin: Self, period: f64) -> f64 {
        (self.time - origin.time) - (self.row as f64 - origin.row as f64) * period
    }
}

pub(super) struct Anchors<'a> {
    spool: &'a Spool,
    rows: Range<u64>,
    chunk: vec::IntoIter<f64>,
    last_stamp: f64,
    given: Option<Anchor>,
    ahead: Option<Anchor>,
    /// How many stamps did not lie between their neighbours, and the first one's row.
    pub strays: Option<(u64, u64)>,
}

impl<'a> Anchors<'a> {
    pub fn new(spool: &'a Spool, rows: Range<u64>) -> Self {
        Self {
            spool,
            rows,
            chunk: Vec::new().into_iter(),
            last_stamp: f64::NAN,
            given: None,
            ahead: None,
            strays: None,
        }
    }

    pub fn next(&mut self) -> Result<Option<Anchor>, FileError> {
        loop {
            let anchor = match self.ahead {
                Some(anchor) => Some(anchor),
                None => self.next_distinct()?,
            };
            self.ahead = self.next_distinct()?;
            if let (Some(given), Some(anchor), Some(ahead)) = (self.given, anchor, self.ahead)
                && given.time < ahead.time
                && !(given.time..ahead.time).contains(&anchor.time)
            {
                self.strays.get_or_insert((0, anchor.row)).0 += 1;
                continue;
            }
            self.given = anchor;
            return Ok(anchor);
        }
    }

    fn next_distinct(&mut self) -> Result<Option<Anchor>, FileError> {
        while !self.rows.is_empty() {
            let Some(time) = self.chunk.next() else {
                self.chunk = self.spool.read(STAMPS, self.rows.clone())?.into_iter();
                continue;
            };
            let row = self.rows.start;
            self.rows.start += 1;
            // No clock counts this far, and sums of such stamps would overflow.
            if time.abs() < 1e30 && time != self.last_stamp {
                self.last_stamp = time;
                return Ok(Some(Anchor { row, time }));
            }
        }
        Ok(None)
    }
}
