//! What clinicians make of an episode. The analyser's own finding is never changed.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{Episode, Rhythm, RiskGroup};

/// A clinician's judgement of an episode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "verdict", content = "rhythm", rename_all = "snake_case")]
pub enum Verdict {
    /// It is what it is now called.
    Confirmed,
    /// It is nothing, as when noise was taken for a rhythm.
    Rejected,
    /// It is another rhythm.
    Relabelled(Rhythm),
}

/// One act of review: a verdict, a note, or both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Review {
    /// Who made it.
    pub author: String,
    /// When.
    pub at: Timestamp,
    /// The verdict, which replaces any earlier one.
    #[serde(flatten)]
    pub verdict: Option<Verdict>,
    /// Free text.
    pub note: Option<String>,
}

/// An episode with all its reviews.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// What the analyser found.
    pub episode: Episode,
    /// The reviews, oldest first.
    pub reviews: Vec<Review>,
}

impl Finding {
    /// The latest verdict. To confirm a relabelled episode is to agree with its new label.
    pub fn verdict(&self) -> Option<Verdict> {
        let mut verdicts = self
            .reviews
            .iter()
            .rev()
            .filter_map(|review| review.verdict);
        let latest = verdicts.next()?;
        let label = verdicts.find(|verdict| matches!(verdict, Verdict::Relabelled(_)));
        Some(
            label
                .filter(|_| latest == Verdict::Confirmed)
                .unwrap_or(latest),
        )
    }

    /// Whether its latest verdict rejects it.
    pub fn is_rejected(&self) -> bool {
        self.verdict() == Some(Verdict::Rejected)
    }

    /// Its rhythm after review.
    pub fn rhythm(&self) -> Rhythm {
        match self.verdict() {
            Some(Verdict::Relabelled(rhythm)) => rhythm,
            _ => self.episode.rhythm,
        }
    }

    /// Its risk group after review: another rhythm brings that rhythm's usual group.
    pub fn risk_group(&self) -> RiskGroup {
        match self.rhythm() {
            rhythm if rhythm == self.episode.rhythm => self.episode.risk_group,
            rhythm => rhythm.default_risk_group(),
        }
    }
}

impl From<Episode> for Finding {
    fn from(episode: Episode) -> Self {
        let reviews = Vec::new();
        Self { episode, reviews }
    }
}
