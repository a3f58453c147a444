//! Clinicians' reviews. They are only ever added, and leave the episode as the analyser found it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rusqlite::{Connection, Row, params};
use sinode_ecg::{Finding, Review, Verdict};

use crate::{
    Cause, SessionId, Store, StoreError, Survives,
    columns::{Column, Json},
    findings, is_longer, sessions,
};

const MOST_AUTHOR_CHARACTERS: usize = 200;
const MOST_NOTE_CHARACTERS: usize = 10_000;

impl Store {
    /// Adds a review to an episode, waits until it is on the disk, and gives the finding as it then
    /// stands. A monitor may be recording meanwhile.
    ///
    /// It needs an author, of at most 200 characters, and a verdict or a note, of at most 10,000.
    pub fn add_review(
        &mut self,
        session: SessionId,
        episode: u64,
        review: &Review,
    ) -> Result<Finding, StoreError> {
        let review = checked(review).map_err(|cause| cause.at(&self.path))?;
        self.write(Survives::PowerLoss, |sql| {
            sessions::find(sql, session)?;
            let earlier = finding(sql, session, episode)?.reviews.len();
            insert(sql, session, episode, earlier, &review)?;
            finding(sql, session, episode)
        })
    }
}

/// The review without the blanks around its words.
fn checked(review: &Review) -> Result<Review, Cause> {
    let author = review.author.trim();
    let note = review.note.as_deref().map(str::trim);
    let note = note.filter(|note| !note.is_empty());
    let fault = if author.is_empty() {
        "a review without an author; give your name".into()
    } else if is_longer(author, MOST_AUTHOR_CHARACTERS) {
        format!("an author of over {MOST_AUTHOR_CHARACTERS} characters; shorten the name")
    } else if note.is_none() && review.verdict.is_none() {
        "an empty review; give a verdict, a note or both".into()
    } else if note.is_some_and(|note| is_longer(note, MOST_NOTE_CHARACTERS)) {
        format!("a note of over {MOST_NOTE_CHARACTERS} characters; shorten or divide it")
    } else {
        return Ok(Review {
            author: author.into(),
            at: review.at,
            verdict: review.verdict,
            note: note.map(Into::into),
        });
    };
    Err(Cause::invalid(fault))
}

/// Adds an episode's review under this number, unless there is one.
pub(crate) fn insert(
    sql: &Connection,
    session: SessionId,
    episode: u64,
    number: usize,
    review: &Review,
) -> Result<(), Cause> {
    sql.execute(
        "INSERT INTO reviews (session_id, episode_id, number, author, made_at, verdict, note)
         VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
        params![
            session.0,
            episode.cast_signed(),
            number as i64,
            review.author,
            review.at.as_microsecond(),
            review.verdict.map(Json),
            review.note,
        ],
    )?;
    Ok(())
}

pub(crate) fn finding(sql: &Connection, session: SessionId, id: u64) -> Result<Finding, Cause> {
    let episode = findings::episode(sql, session, id)?;
    let mut query = sql.prepare_cached(
        "SELECT author, made_at, verdict, note FROM reviews
         WHERE session_id = ? AND episode_id = ? ORDER BY number",
    )?;
    let reviews = query.query_map([session.0, id.cast_signed()], read)?;
    let reviews = reviews.collect::<Result<_, _>>()?;
    Ok(Finding { episode, reviews })
}

/// A session's reviews, oldest first, under their episodes' ids.
pub(crate) fn by_episode(
    sql: &Connection,
    session: SessionId,
) -> Result<BTreeMap<u64, Vec<Review>>, Cause> {
    let mut query = sql.prepare_cached(
        "SELECT author, made_at, verdict, note, episode_id FROM reviews
         WHERE session_id = ? ORDER BY episode_id, number",
    )?;
    let mut rows = query.query([session.0])?;
    let mut found = BTreeMap::<u64, Vec<Review>>::new();
    while let Some(row) = rows.next()? {
        let episode = row.get::<_, i64>(4)?.cast_unsigned();
        found.entry(episode).or_default().push(read(row)?);
    }
    Ok(found)
}

fn read(row: &Row<'_>) -> rusqlite::Result<Review> {
    Ok(Review {
        author: row.get(0)?,
        at: row.get::<_, Column<Timestamp>>(1)?.0,
        verdict: row.get::<_, Option<Json<Verdict>>>(2)?.map(|json| json.0),
        note: row.get(3)?,
    })
}
