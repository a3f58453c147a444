//! Keeps the episodes that the rules open, extend and close, and tells which have changed.

use std::collections::BTreeMap;

use sinode_ecg::{Episode, Rhythm, RiskGroup, Span};

pub(crate) struct Episodes {
    risk_groups: BTreeMap<Rhythm, RiskGroup>,
    open: BTreeMap<Rhythm, Episode>,
    /// Where each rhythm's last episode ended; the next one cannot begin before.
    ended_s: BTreeMap<Rhythm, f64>,
    changed: BTreeMap<u64, Episode>,
    count: u64,
    /// How much signal has been received.
    pub now_s: f64,
}

impl Episodes {
    pub(crate) fn new(risk_groups: BTreeMap<Rhythm, RiskGroup>) -> Self {
        Self {
            risk_groups,
            open: BTreeMap::new(),
            ended_s: BTreeMap::new(),
            changed: BTreeMap::new(),
            count: 0,
            now_s: 0.0,
        }
    }

    pub(crate) fn is_open(&self, rhythm: Rhythm) -> bool {
        self.open.contains_key(&rhythm)
    }

    pub(super) fn any_abnormal(&self) -> bool {
        self.open.keys().any(|rhythm| *rhythm != Rhythm::Normal)
    }

    /// Opens an episode of `rhythm`, or extends the open one.
    pub(super) fn report(&mut self, rhythm: Rhythm, span: Span, evidence: String) {
        if rhythm != Rhythm::Normal {
            self.close_at(Rhythm::Normal, span.start_s);
        }
        let episode = self.open.entry(rhythm).or_insert_with(|| {
            self.count += 1;
            Episode {
                id: self.count,
                rhythm,
                risk_group: self
                    .risk_groups
                    .get(&rhythm)
                    .copied()
                    .unwrap_or(rhythm.default_risk_group()),
                start_s: span
                    .start_s
                    .max(self.ended_s.get(&rhythm).copied().unwrap_or(0.0)),
                end_s: 0.0,
                detected_s: self.now_s,
                ongoing: true,
                evidence: String::new(),
            }
        });
        episode.end_s = span.end_s.min(self.now_s).max(episode.start_s);
        episode.evidence = evidence;
        self.changed.insert(episode.id, episode.clone());
    }

    pub(super) fn close(&mut self, rhythm: Rhythm) {
        self.close_at(rhythm, f64::INFINITY);
    }

    /// Closes the episode, cutting it back to `latest_s` if it reached further.
    fn close_at(&mut self, rhythm: Rhythm, latest_s: f64) {
        if let Some(mut episode) = self.open.remove(&rhythm) {
            episode.end_s = episode.end_s.min(latest_s).max(episode.start_s);
            episode.ongoing = false;
            self.ended_s.insert(rhythm, episode.end_s);
            self.changed.insert(episode.id, episode);
        }
    }

    pub(crate) fn close_all_but(&mut self, spared: &[Rhythm]) {
        let closing: Vec<Rhythm> = self
            .open
            .keys()
            .copied()
            .filter(|rhythm| !spared.contains(rhythm))
            .collect();
        closing.into_iter().for_each(|rhythm| self.close(rhythm));
    }

    pub(crate) fn take_changed(&mut self) -> Vec<Episode> {
        std::mem::take(&mut self.changed).into_values().collect()
    }
}
