//! What a notification says. It passes through other people's systems, so it names no patient.

use jiff::Timestamp;
use serde_json::json;

use super::contacts::Channel;
use crate::{
    Error,
    app::App,
    board,
    store::{Db, args},
    summary::Role,
};

/// A test waits behind every risk group.
const TEST_URGENCY: u32 = 6;

pub(super) struct Message {
    pub alarm: Option<i64>,
    pub round: i64,
    pub urgency: u32,
    /// Whether it says that nobody has acknowledged.
    pub escalated: bool,
    text: String,
    json: String,
}

impl Message {
    pub fn test(app: &App) -> Self {
        let text = format!(
            "Sinode: this is a test, not an alarm. {}/notifications",
            app.url
        );
        let json = json!({"type": "test", "timestamp": Timestamp::now(), "data": {"text": text}});
        Self {
            alarm: None,
            round: 0,
            urgency: TEST_URGENCY,
            escalated: false,
            text,
            json: json.to_string(),
        }
    }

    pub fn of_alarm(app: &App, db: &Db, id: i64, escalated: bool) -> Result<Self, Error> {
        let number = |column: &str| {
            db.value::<i64>(
                &format!("SELECT {column} FROM alarms WHERE id = ?1"),
                args![id],
            )
        };
        let (patient, round) = (number("patient_id")?, number("round")?);
        let sql = "SELECT raised_at FROM alarms WHERE id = ?1";
        let raised_at: Timestamp = db.value(sql, args![id])?;
        let alarm = board::alarm(db, id)?;
        let group = alarm.urgency().number();
        // The latest of the most urgent: a new finding in the same group is why people are told again.
        let raised = alarm.with_role(Role::Alarm).rev();
        let lead = raised
            .min_by_key(|message| message.summary.urgency())
            .unwrap_or(alarm.lead());
        let finding = &lead.summary.finding;
        let url = format!("{}/alarms/{}", app.url, lead.study_id);
        let (kind, opening) = match escalated {
            true => ("alarm.escalated", "Sinode alarm NOT ACKNOWLEDGED"),
            false => ("alarm.raised", "Sinode alarm"),
        };
        let help = if alarm.calls_for_help() {
            " The patient calls for help."
        } else {
            ""
        };
        let text = format!("{opening}, risk group {group}: {finding}.{help} {url}");
        let json = json!({
            "type": kind,
            "timestamp": Timestamp::now(),
            "data": {
                "alarm": id,
                "round": round,
                "patient": patient,
                "risk_group": group,
                "rhythm": lead.summary.rhythm,
                "finding": finding,
                "calls_for_help": alarm.calls_for_help(),
                "raised_at": raised_at,
                "url": url,
                "text": text,
            },
        });
        Ok(Self {
            alarm: Some(id),
            round,
            urgency: group.into(),
            escalated,
            text,
            json: json.to_string(),
        })
    }

    pub fn body(&self, channel: Channel) -> &str {
        match channel {
            Channel::Sms => &self.text,
            Channel::Webhook => &self.json,
        }
    }
}
