//! Long lists, a page at a time.

use std::{fmt, str::FromStr};

const MOST_ITEMS: usize = 1000;

/// A part of a list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Page<T> {
    /// The items, in order of time.
    pub items: Vec<T>,
    /// How many items all pages have together.
    pub total: u64,
    /// Where the next page begins; `None` on the last.
    pub next: Option<Cursor>,
}

/// The place just after an item. It stays there when items come and go, and can travel as text.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Cursor {
    pub(crate) time_s: f64,
    /// Orders the items of one instant.
    pub(crate) number: i64,
}

/// Text that no [`Cursor`] gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("that is not a page's cursor; give the one that came with the page before")]
#[non_exhaustive]
pub struct InvalidCursor;

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.time_s, self.number)
    }
}

impl FromStr for Cursor {
    type Err = InvalidCursor;

    fn from_str(text: &str) -> Result<Self, InvalidCursor> {
        let parse = || {
            let (time_s, number) = text.split_once('_')?;
            Some(Self {
                time_s: time_s.parse().ok().filter(|s: &f64| s.is_finite())?,
                number: number.parse().ok()?,
            })
        };
        parse().ok_or(InvalidCursor)
    }
}

impl<T> Page<T> {
    /// The page of `all`, which is in order of `place`.
    pub(crate) fn of(
        all: Vec<T>,
        place: impl Fn(&T) -> Cursor,
        after: Option<Cursor>,
        limit: usize,
    ) -> Self {
        let total = all.len();
        let first = all.partition_point(|item| Some(place(item)) <= after);
        let rest = all.into_iter().skip(first);
        let items: Vec<T> = rest.take(limit.clamp(1, MOST_ITEMS)).collect();
        Self {
            total: total as u64,
            next: (items.last().map(place)).filter(|_| first + items.len() < total),
            items,
        }
    }
}
