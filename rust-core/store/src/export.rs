//! Reads a session out in pieces, so that weeks of it need little memory.

use sinode_ecg::{Beat, Span, Strip};

use crate::{SessionId, Store, StoreError, blocks::BLOCK_S};

/// Up to five minutes of a session.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The stretch that it covers. The next piece begins where this one ends.
    pub span: Span,
    /// Its signal, as [`Store::signal`] gives it.
    pub signal: Vec<Strip>,
    /// Its beats.
    pub beats: Vec<Beat>,
}

impl Store {
    /// What a session has within `span`, in order, with every sample and beat once. A damaged piece
    /// is an error, and those after it can still be read.
    pub fn pieces(
        &self,
        session: SessionId,
        span: Span,
    ) -> impl Iterator<Item = Result<Piece, StoreError>> {
        let (end_s, error) = match self.end_s(session) {
            Ok(end_s) => (end_s.min(span.end_s), None),
            Err(error) => (0.0, Some(Err(error))),
        };
        let first_s = span.start_s.max(0.0);
        let edge_s = move |number: u32| first_s + f64::from(number) * BLOCK_S;
        let numbers = (0..).take_while(move |&number| edge_s(number) < end_s);
        let pieces = numbers.map(move |number| {
            let span = Span {
                start_s: edge_s(number),
                end_s: edge_s(number + 1).min(end_s),
            };
            Ok(Piece {
                span,
                signal: self.signal(session, span)?,
                beats: self.beats(session, span)?,
            })
        });
        error.into_iter().chain(pieces)
    }

    fn end_s(&self, session: SessionId) -> Result<f64, StoreError> {
        let duration_s = self.session(session)?.duration_s;
        self.read(|sql| {
            let query = "SELECT coalesce(max(end_s), 0.0) FROM signal WHERE session_id = ?";
            Ok(duration_s.max(sql.query_row(query, [session.0], |row| row.get(0))?))
        })
    }
}
