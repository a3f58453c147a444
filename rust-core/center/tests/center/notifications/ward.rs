//! A center with one patient, an SMS service, and the steps that its users take.

use std::{
    thread,
    time::{Duration, Instant},
};

use sinode_center::Settings;
use sinode_ecg::Rhythm;

use super::mocks::Mock;
use crate::rig::{self, Reply, Rig};

pub struct Ward {
    pub rig: Rig,
    pub sms: Mock,
}

#[track_caller]
pub fn until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !condition() {
        assert!(Instant::now() < deadline, "it did not happen in time");
        thread::sleep(Duration::from_millis(40));
    }
}

/// Nothing escalates until a test says that its time has come.
pub fn settings(sms: &Mock) -> Settings {
    let mut settings = Settings::default();
    settings.sms = Some(sms.account());
    settings.escalate_after = Duration::from_secs(3600);
    settings.public_url = Some("http://localhost".into());
    settings
}

impl Ward {
    pub fn new() -> Self {
        let sms = Mock::twilio();
        let rig = Rig::with(tempfile::tempdir().unwrap(), settings(&sms));
        rig.center
            .register_device("Maite Etxeberria", rig::TOKEN)
            .unwrap();
        Self { rig, sms }
    }

    pub fn post(&self, user: &str, path: &str, form: &str) {
        assert_eq!(self.rig.form_as(user, path, form).status, 303);
    }

    /// A clinician of the patient, who subscribes with this form.
    pub fn subscriber(&self, name: &str, form: &str) {
        self.rig.sign_in(name, "clinician");
        self.run(&format!(
            "INSERT INTO care (user_id, patient_id) VALUES ({}, 1)",
            self.id(name)
        ));
        self.post(name, "/patients/1/subscription", form);
    }

    pub fn phone(&self, name: &str, number: &str) {
        self.post(
            name,
            "/notifications/phone",
            &format!("phone={}", number.replace('+', "%2B")),
        );
    }

    pub fn webhook(&self, name: &str) -> Mock {
        let mock = Mock::webhook();
        let form = format!("user={}&url={}/private-path", self.id(name), mock.url);
        let page = self
            .rig
            .form_as("admin", "/notifications/webhooks", &form)
            .body;
        let secret = page[page.find("whsec_").unwrap()..].split('"').next();
        mock.state().secret = secret.unwrap().into();
        mock
    }

    pub fn raise(&self, id: &str, rhythm: Rhythm) {
        assert_eq!(self.rig.send(&rig::alarm(id, rhythm)).status, 201);
    }

    /// Waits until every alarm has been looked at, and the queue is empty.
    #[track_caller]
    pub fn settle(&self) {
        let sql = "SELECT (SELECT count(*) FROM alarms WHERE notified_round < round)
            + (SELECT count(*) FROM escalations WHERE due_at < (SELECT max(queued_at) FROM notifications))
            + (SELECT count(*) FROM notifications WHERE state = 'waiting')";
        until(|| self.number(sql) == 0);
    }

    /// Lets the time for an acknowledgement run out.
    #[track_caller]
    pub fn lapse(&self) {
        self.run("UPDATE escalations SET due_at = 0 WHERE due_at IS NOT NULL");
        self.settle();
    }

    /// The numbers that have had a text since the last call, in order of number.
    pub fn texted(&self) -> Vec<String> {
        let mut numbers = self.sms.got("/to");
        self.sms.state().accepted.clear();
        numbers.sort();
        numbers
    }

    pub fn alarm_page(&self) -> Reply {
        self.rig.get("/alarms/1")
    }

    pub fn run(&self, sql: &str) {
        self.rig.database().run(sql);
    }

    pub fn number(&self, sql: &str) -> i64 {
        self.rig.database().number(sql)
    }

    fn id(&self, name: &str) -> i64 {
        self.number(&format!("SELECT id FROM users WHERE name = '{name}'"))
    }
}
