//! Decides which signal follows an alarm, whose own strip ends at the moment it was raised.

use sinode_ecg::{Alarm, Cause, Episode, Span};

/// A strip shows this much before an onset and after an end.
pub(crate) const MARGIN_S: f64 = 10.0;
/// An episode that goes on is sent in pieces of this length.
const PIECE_S: f64 = 30.0;
/// How much of an episode is sent whole. Of a longer one the end follows, and the phone keeps all.
const WHOLE_URGENT_S: f64 = 600.0;
const WHOLE_WARNING_S: f64 = 60.0;
/// Less signal than this is not worth a message.
const SHORTEST_S: f64 = 0.1;

/// Signal to send after an alarm.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub alarm_id: String,
    /// The alarm, with the latest evidence.
    pub alarm: Alarm,
    pub span: Span,
    /// The end of the episode, if it is over.
    pub ended_s: Option<f64>,
}

struct Owed {
    alarm_id: String,
    alarm: Alarm,
    sent_s: f64,
    ended_s: Option<f64>,
}

/// The alarms whose signal the center does not yet have in full.
#[derive(Default)]
pub(crate) struct Rest(Vec<Owed>);

impl Rest {
    /// Notes an alarm whose strip ended at `sent_s`. It takes over from any earlier one of its episode.
    pub fn alarmed(&mut self, alarm_id: &str, alarm: &Alarm, sent_s: f64, ended_s: Option<f64>) {
        self.0.retain(|owed| owed.alarm.cause != alarm.cause);
        self.0.push(Owed {
            alarm_id: alarm_id.into(),
            alarm: alarm.clone(),
            sent_s,
            ended_s,
        });
    }

    pub fn follow(&mut self, episode: &Episode) {
        for owed in &mut self.0 {
            if matches!(owed.alarm.cause, Cause::Episode { episode_id, .. } if episode_id == episode.id)
            {
                owed.ended_s = (!episode.ongoing).then_some(episode.end_s);
                owed.alarm.evidence.clone_from(&episode.evidence);
            }
        }
    }

    /// The pieces that are complete with `received_s` of signal; if no more is coming, all there is.
    pub fn due(&mut self, received_s: f64, has_stopped: bool) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for owed in &mut self.0 {
            pieces.extend(std::iter::from_fn(|| owed.next(received_s, has_stopped)));
        }
        self.0
            .retain(|owed| owed.last_s() - owed.sent_s >= SHORTEST_S);
        pieces
    }
}

impl Owed {
    fn last_s(&self) -> f64 {
        self.ended_s.map_or(f64::INFINITY, |end_s| end_s + MARGIN_S)
    }

    fn next(&mut self, received_s: f64, has_stopped: bool) -> Option<Piece> {
        let whole_s = match self.alarm.risk_group.is_urgent() {
            true => WHOLE_URGENT_S,
            false => WHOLE_WARNING_S,
        };
        let mut start_s = self.sent_s;
        if start_s >= self.alarm.onset_s + whole_s {
            let end_s = self.ended_s.or(has_stopped.then_some(received_s))?;
            start_s = start_s.max(end_s - MARGIN_S);
        }
        let mut end_s = self.last_s().min(start_s + PIECE_S);
        if has_stopped {
            end_s = end_s.min(received_s);
        }
        if end_s > received_s || end_s - start_s < SHORTEST_S {
            return None;
        }
        self.sent_s = end_s;
        Some(Piece {
            alarm_id: self.alarm_id.clone(),
            alarm: self.alarm.clone(),
            span: Span { start_s, end_s },
            ended_s: self.ended_s,
        })
    }
}

#[cfg(test)]
mod tests {
    use sinode_ecg::Rhythm;

    use super::*;

    /// An episode from 100 s, which alarms at 104 s; the signal stops at `stop_s`.
    fn pieces(code: &str, end_s: f64, stop_s: u32) -> Vec<(f64, f64)> {
        let rhythm: Rhythm = code.parse().unwrap();
        let mut episode = Episode {
            id: 7,
            rhythm,
            risk_group: rhythm.default_risk_group(),
            start_s: 100.0,
            end_s: 104.0,
            detected_s: 104.0,
            ongoing: true,
            evidence: String::new(),
        };
        let mut rest = Rest::default();
        let alarm = crate::policy::alarm_of(&episode, String::new(), 104.0);
        rest.alarmed("a", &alarm, 104.0, None);
        let mut pieces = Vec::new();
        for now_s in (106..=stop_s).step_by(2).map(f64::from) {
            (episode.end_s, episode.ongoing) = (end_s.min(now_s), now_s < end_s);
            rest.follow(&episode);
            pieces.extend(rest.due(now_s, false));
        }
        pieces.extend(rest.due(stop_s.into(), true));
        assert_eq!(rest.due(stop_s.into(), true), []);
        let limits = |piece: Piece| (piece.span.start_s, piece.span.end_s);
        pieces.into_iter().map(limits).collect()
    }

    #[test]
    fn an_episode_follows_without_a_hole_until_ten_seconds_after_its_end() {
        let expected = [(104.0, 134.0), (134.0, 164.0), (164.0, 180.0)];
        assert_eq!(pieces("VF", 170.0, 900), expected);
    }

    #[test]
    fn what_there_is_goes_when_the_signal_stops() {
        assert_eq!(pieces("VF", 900.0, 140), [(104.0, 134.0), (134.0, 140.0)]);
    }

    #[test]
    fn of_hours_of_one_rhythm_the_start_and_the_end_are_sent() {
        let expected = [(104.0, 134.0), (134.0, 164.0), (8990.0, 9010.0)];
        assert_eq!(pieces("T", 9000.0, 9900), expected);
        assert_eq!(pieces("IVR", 9000.0, 9900).len(), 21);
        assert_eq!(pieces("IVR", 9000.0, 5000)[20], (4990.0, 5000.0));
    }
}
