//! Findings: episodes with their reviews, all at once or filtered and paged.

use rusqlite::Connection;
use sinode_ecg::{Finding, Rhythm, RiskGroup, Span};

use crate::{
    ALWAYS, Cause, Cursor, Page, SessionId, Store, StoreError, check_span, findings, reviews,
};

/// Which findings are wanted, as they stand after review. The default takes all but the rejected.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    /// Those in any of these groups; in any group if it is empty.
    pub risk_groups: Vec<RiskGroup>,
    /// Those of any of these rhythms; of any rhythm if it is empty.
    pub rhythms: Vec<Rhythm>,
    /// Those that lie at least partly in this stretch.
    pub span: Option<Span>,
    /// Rejected ones too, under the analyser's rhythm and group.
    pub with_rejected: bool,
}

impl Filter {
    fn takes(&self, finding: &Finding) -> bool {
        (self.with_rejected || !finding.is_rejected())
            && (self.risk_groups.is_empty() || self.risk_groups.contains(&finding.risk_group()))
            && (self.rhythms.is_empty() || self.rhythms.contains(&finding.rhythm()))
    }
}

impl Store {
    /// All of a session's findings, the rejected too, in order of onset.
    pub fn findings(&self, session: SessionId) -> Result<Vec<Finding>, StoreError> {
        self.read_session(session, |sql, _| within(sql, session, ALWAYS))
    }

    /// The finding whose episode has this id.
    pub fn finding(&self, session: SessionId, episode: u64) -> Result<Finding, StoreError> {
        self.read_session(session, |sql, _| reviews::finding(sql, session, episode))
    }

    /// A page of the findings that `filter` takes, in order of onset. `limit` is held to 1 to 1,000.
    pub fn find(
        &self,
        session: SessionId,
        filter: &Filter,
        after: Option<Cursor>,
        limit: usize,
    ) -> Result<Page<Finding>, StoreError> {
        self.read_session(session, |sql, _| {
            let mut found = within(sql, session, check_span(filter.span.unwrap_or(ALWAYS))?)?;
            // Not in SQL, so that what a review means is decided in one place.
            found.retain(|finding| filter.takes(finding));
            let place = |finding: &Finding| Cursor {
                time_s: finding.episode.start_s,
                number: finding.episode.id.cast_signed(),
            };
            Ok(Page::of(found, place, after, limit))
        })
    }
}

fn within(sql: &Connection, session: SessionId, span: Span) -> Result<Vec<Finding>, Cause> {
    let mut reviews = reviews::by_episode(sql, session)?;
    let episodes = findings::episodes_within(sql, session, span)?.into_iter();
    let findings = episodes.map(|episode| Finding {
        reviews: reviews.remove(&episode.id).unwrap_or_default(),
        episode,
    });
    Ok(findings.collect())
}
