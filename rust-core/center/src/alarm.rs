//! One line of the board: a first alarm, all that followed it, and what that adds up to.

use jiff::Timestamp;
use sinode_ecg::{Answer, Patient, Position, RiskGroup};

use crate::{
    devices::DeviceId,
    summary::{Role, Summary},
};

/// One study of an alarm.
#[derive(Debug)]
pub(crate) struct Message {
    pub study_id: i64,
    pub key: String,
    pub received_at: Timestamp,
    pub summary: Summary,
}

impl Message {
    /// When it happened, by the phone's clock if that is known.
    pub fn time(&self) -> Timestamp {
        self.summary.raised_at.unwrap_or(self.received_at)
    }
}

/// A first alarm with its follow-ups.
#[derive(Debug)]
pub(crate) struct Alarm {
    pub id: i64,
    pub device_id: DeviceId,
    pub patient_id: i64,
    /// The patient as the center knows them, always with a name.
    pub patient: Patient,
    /// How often it has called for attention.
    pub round: i64,
    /// When and by whom, in this round.
    pub acknowledged: Option<(Timestamp, String)>,
    pub closed: Option<(Timestamp, String)>,
    /// The first alarm, then its follow-ups as they were raised. Never empty.
    pub messages: Vec<Message>,
}

impl Alarm {
    /// The message that stands for it: the earliest of the most urgent that raised it.
    pub fn lead(&self) -> &Message {
        let lead = self
            .with_role(Role::Alarm)
            .min_by_key(|message| message.summary.urgency());
        lead.unwrap_or(&self.messages[0])
    }

    pub fn with_role(&self, role: Role) -> impl DoubleEndedIterator<Item = &Message> {
        let messages = self.messages.iter();
        messages.filter(move |message| message.summary.role == role)
    }

    /// A call for help puts any alarm in group 1. Nothing lowers one.
    pub fn risk_group(&self) -> Option<RiskGroup> {
        if self.calls_for_help() {
            return Some(RiskGroup::Critical);
        }
        self.lead().summary.risk_group
    }

    /// An alarm of unknown risk may be the worst, and is ranked so.
    pub fn urgency(&self) -> RiskGroup {
        self.risk_group().unwrap_or(RiskGroup::Critical)
    }

    pub fn calls_for_help(&self) -> bool {
        let mut calls = self.with_role(Role::Answer(Answer::NeedHelp));
        calls.next().is_some()
    }

    /// The patient's latest answer.
    pub fn answer(&self) -> Option<(Answer, &Message)> {
        let mut messages = self.messages.iter().rev();
        messages.find_map(|message| match message.summary.role {
            Role::Answer(answer) => Some((answer, message)),
            _ => None,
        })
    }

    /// Whether it was raised again after this message.
    pub fn raised_after(&self, message: &Message) -> bool {
        self.with_role(Role::Alarm)
            .any(|raised| raised.summary.follow_up_of.is_some() && raised.time() > message.time())
    }

    /// The message that says its fault is over. Only a fault clears, and only until it comes back
    /// or the patient calls for help.
    pub fn cleared(&self) -> Option<&Message> {
        let only_faults = self.with_role(Role::Alarm).all(|m| m.summary.technical);
        let clearing = self.with_role(Role::Cleared).next_back()?;
        (only_faults && !self.calls_for_help() && !self.raised_after(clearing)).then_some(clearing)
    }

    /// Whether what has come since it was as `before` needs someone's attention anew. A plain
    /// repeat of an alarm that still waits does not, or each would put off its escalation.
    pub fn calls_again(&self, before: &Self) -> bool {
        let is_new = |message: &&Message| {
            let mut known = before.messages.iter();
            known.all(|known| known.study_id != message.study_id)
        };
        let is_news = |message: &Message| {
            let (summary, mut known) = (&message.summary, before.with_role(Role::Alarm));
            summary.urgency() <= self.urgency()
                && known.all(|known| known.summary.finding != summary.finding)
        };
        let at_rest =
            before.acknowledged.is_some() || before.closed.is_some() || before.cleared().is_some();
        let mut calls = self
            .with_role(Role::Answer(Answer::NeedHelp))
            .filter(is_new);
        let mut raised = self.with_role(Role::Alarm).filter(is_new);
        self.cleared().is_none()
            && (self.urgency() < before.urgency()
                || calls.next().is_some()
                || raised.any(|message| at_rest || is_news(message)))
    }

    /// The name that the phone gave, or else the center's.
    pub fn patient_name(&self) -> &str {
        let name = self.lead().summary.patient.as_ref();
        name.or(self.patient.name.as_ref()).map_or("", |name| name)
    }

    /// The latest number that the phone gave, or else the center's.
    pub fn phone(&self) -> Option<&str> {
        let mut messages = self.messages.iter().rev();
        let given = messages.find_map(|message| message.summary.phone.as_deref());
        given.or(self.patient.phone.as_deref())
    }

    pub fn last_received(&self) -> &Message {
        let last = self.messages.iter().max_by_key(|message| message.study_id);
        last.unwrap_or(&self.messages[0])
    }

    /// The latest position, and the message that brought it.
    pub fn position(&self) -> Option<(Position, &Message)> {
        self.messages
            .iter()
            .rev()
            .find_map(|message| Some((message.summary.position?, message)))
    }

    /// The latest symptoms that the patient gave.
    pub fn symptoms(&self) -> Option<&str> {
        let mut messages = self.messages.iter().rev();
        messages.find_map(|message| message.summary.symptoms.as_deref())
    }

    /// How many messages have raised it again.
    pub fn follow_ups(&self) -> u64 {
        self.with_role(Role::Alarm)
            .filter(|message| message.summary.follow_up_of.is_some())
            .count() as u64
    }

    pub fn repeats(&self) -> u64 {
        self.with_role(Role::Alarm)
            .map(|message| u64::from(message.summary.repeats))
            .sum()
    }
}
