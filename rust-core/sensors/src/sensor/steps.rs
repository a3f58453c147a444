//! The radio operations that are still to do: one at a time, each with its time limit.

use std::{collections::VecDeque, time::Duration};

use crate::{Characteristic, RadioRequest, gatt};

/// An H10 answers with its own limit of 232, which gives the fewest packets and wake-ups.
const WANTED_MTU: u16 = 512;

/// Android gives a connection up after about 30 s, and discovery follows it.
const CONNECT_WITHIN: Duration = Duration::from_secs(45);
/// Just over ATT's own 30 s, which may go on a pairing dialogue.
const NEEDED_WITHIN: Duration = Duration::from_secs(35);
const OPTIONAL_WITHIN: Duration = Duration::from_secs(5);

/// A step of starting or stopping.
#[derive(Clone)]
pub(crate) enum Step {
    /// An operation without which there is no ECG.
    Needed(RadioRequest),
    /// An operation whose failure is passed over.
    Optional(RadioRequest),
    ReportDevice,
}

#[derive(Default)]
pub(crate) struct Steps {
    pub waiting: VecDeque<Step>,
    /// The step that the radio has yet to answer, and by when.
    open: Option<(Step, Duration)>,
}

impl Steps {
    /// What any sensor is asked on a new link, before its own protocol starts.
    pub fn for_new_link(characteristics: &[Characteristic], mtu: u16) -> Self {
        let mut steps = Self::default();
        // Some phones fail this and work all the same; the sensor says if it needs more.
        steps.add_optional(
            (mtu < WANTED_MTU).then_some(RadioRequest::RequestMtu { mtu: WANTED_MTU }),
        );
        let described = gatt::DEVICE_INFORMATION
            .into_iter()
            .filter(|wanted| characteristics.contains(wanted));
        steps.add_optional(described.map(|characteristic| RadioRequest::Read { characteristic }));
        steps.waiting.push_back(Step::ReportDevice);
        let characteristic = gatt::BATTERY_LEVEL;
        if characteristics.contains(&characteristic) {
            steps.add_optional([
                RadioRequest::Read { characteristic },
                RadioRequest::Subscribe {
                    characteristic,
                    indications: false,
                },
            ]);
        }
        steps
    }

    pub fn add_needed(&mut self, requests: impl IntoIterator<Item = RadioRequest>) {
        self.waiting.extend(requests.into_iter().map(Step::Needed));
    }

    pub fn add_optional(&mut self, requests: impl IntoIterator<Item = RadioRequest>) {
        self.waiting
            .extend(requests.into_iter().map(Step::Optional));
    }

    /// The next step, if the radio is free.
    pub fn take(&mut self, now: Duration) -> Option<Step> {
        if self.open.is_some() {
            return None;
        }
        let step = self.waiting.pop_front()?;
        let limit = match step {
            Step::ReportDevice => return Some(step),
            Step::Needed(RadioRequest::Connect) => CONNECT_WITHIN,
            Step::Needed(_) => NEEDED_WITHIN,
            Step::Optional(_) => OPTIONAL_WITHIN,
        };
        self.open = Some((step.clone(), now.saturating_add(limit)));
        Some(step)
    }

    pub fn open_request(&self) -> Option<&RadioRequest> {
        match &self.open {
            Some((Step::Needed(request) | Step::Optional(request), _)) => Some(request),
            _ => None,
        }
    }

    /// Stops waiting for the open step.
    pub fn close(&mut self) -> Option<Step> {
        self.open.take().map(|(step, _)| step)
    }

    /// Gives the open step no longer than an optional one has.
    pub fn hurry(&mut self, now: Duration) {
        if let Some((_, deadline)) = &mut self.open {
            *deadline = now.saturating_add(OPTIONAL_WITHIN).min(*deadline);
        }
    }

    pub fn is_disconnecting(&self) -> bool {
        self.open_request() == Some(&RadioRequest::Disconnect)
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.open.as_ref().map(|(_, deadline)| *deadline)
    }
}
