//! How things stand with the center: whether it can be reached, and which fault the patient is shown.
//!
//! An outage and a refused message are two faults, so that one that lasts never hides the other.

use super::Report;
use crate::{Event, Fault, SendError};

#[derive(Default)]
pub(super) struct Standing {
    /// Why the latest message did not get through, until one does.
    pub message_error: Option<SendError>,
    /// Why the latest heartbeat did not, until it or a message does.
    pub heartbeat_error: Option<SendError>,
    /// The fault that has been told, and whether it is an outage.
    told: Option<(SendError, bool)>,
}

impl Standing {
    /// Reports what has changed. `stuck` is why a message still waits, if one has failed.
    pub fn report(&mut self, stuck: Option<&SendError>, tell: &mut impl FnMut(Report)) {
        // With no failed message left, only heartbeats can show that the center is back.
        self.message_error.take_if(|_| stuck.is_none());
        let outage = (self.message_error.as_ref()).or(self.heartbeat_error.as_ref());
        let fault = outage.or(stuck).map(|error| (error, outage.is_some()));
        let was = self.told.as_ref().map(|(_, is_outage)| *is_outage);
        // Once an outage is over, the messages that it held up are no new fault.
        let is_draining =
            was == Some(true) && fault.is_some_and(|(error, _)| !error.is_about_message());
        if was == fault.map(|(_, is_outage)| is_outage) {
            return;
        }
        if (was == Some(true)) != outage.is_some() {
            tell(Report::Reachable(outage.is_none()));
        }
        if is_draining {
            self.told = self.told.take().map(|(error, _)| (error, false));
            return;
        }
        if let Some((error, _)) = self.told.take() {
            tell(Report::Event(Event::FaultCleared(Fault::Center(error))));
        }
        if let Some((error, is_outage)) = fault {
            tracing::debug!(%error, "trouble with the center");
            self.told = Some((error.clone(), is_outage));
            tell(Report::Event(Event::Fault(Fault::Center(error.clone()))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(standing: &mut Standing, stuck: Option<&SendError>) -> String {
        let mut words = Vec::new();
        standing.report(stuck, &mut |report| {
            words.push(match report {
                Report::Reachable(true) => "reachable",
                Report::Reachable(false) => "unreachable",
                Report::Event(Event::Fault(_)) => "fault",
                Report::Event(Event::FaultCleared(_)) => "cleared",
                _ => "other",
            });
        });
        words.join(" ")
    }

    #[test]
    fn a_refused_message_is_no_outage_and_hides_none() {
        let (mut standing, refused) = (Standing::default(), SendError::Refused { status: 400 });
        assert_eq!(told(&mut standing, Some(&refused)), "fault");
        assert_eq!(told(&mut standing, Some(&refused)), "");
        standing.heartbeat_error = Some(SendError::NoAnswer);
        assert_eq!(
            told(&mut standing, Some(&refused)),
            "unreachable cleared fault"
        );
        standing.heartbeat_error = None;
        assert_eq!(
            told(&mut standing, Some(&refused)),
            "reachable cleared fault"
        );
        assert_eq!(told(&mut standing, None), "cleared");
    }

    #[test]
    fn an_outage_is_told_once_and_cleared_when_its_messages_have_gone() {
        let (mut standing, silent) = (Standing::default(), SendError::NoAnswer);
        standing.message_error = Some(silent.clone());
        assert_eq!(told(&mut standing, Some(&silent)), "unreachable fault");
        standing.message_error = None;
        assert_eq!(told(&mut standing, Some(&silent)), "reachable");
        assert_eq!(told(&mut standing, None), "cleared");
    }
}
