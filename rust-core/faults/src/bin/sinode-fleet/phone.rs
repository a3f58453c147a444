//! What the fleet's phones post.

use std::{io, net::SocketAddr};

use anyhow::Result;
use jiff::Timestamp;
use sinode_center::Center;
use sinode_ecg::{Rhythm, Strip};
use sinode_formats::ecgaware::{self, Channel, Diagnosis, Record, Study};
use sinode_sensors::{Heart, Segment, SyntheticPatient};

use crate::http::{self, Reply};

const RATE_HZ: f64 = 130.0;
const STRIP_S: f64 = 30.0;
const NUMBER: &str = "NUMBER";
const HEARTBEAT: &str = r#"{"session":1,"interval_s":60,"ended":false,"sensor":"streaming",
    "signal":"good","battery_percent":80,"heart_rate_bpm":72,"queued":0,"faults":[]}"#;

pub struct Fleet {
    phones: usize,
    study: String,
}

impl Fleet {
    /// Registers that many phones, each with a patient.
    pub fn register(center: &Center, phones: usize) -> Result<Self> {
        for phone in 0..phones {
            center.register_device(&format!("phone {phone}"), &token(phone))?;
        }
        let script = [Segment::seconds(Heart::VentricularFibrillation, STRIP_S)];
        let microvolts = SyntheticPatient::new(&script, RATE_HZ, 1)?.collect();
        let strip = Strip {
            start_s: 0.0,
            rate_hz: RATE_HZ,
            microvolts,
        };
        let rhythm = Rhythm::VentricularFibrillation;
        let evidence = format!("probe {NUMBER}.");
        let mut record = Record::default();
        record.session.started_at = Some(Timestamp::now());
        record.session.alarm.raised = true;
        record.channels.push(Channel::new("ECG", strip, Vec::new()));
        let diagnosis = Diagnosis::new(rhythm, rhythm.default_risk_group(), 0.0, &evidence);
        record.report.diagnoses.push(diagnosis);
        let study = ecgaware::write(&Study::of_record(NUMBER, record));
        Ok(Self { phones, study })
    }

    /// Posts the alarm of this number, which is the same each time.
    pub fn alarm(&self, to: SocketAddr, number: usize) -> io::Result<Reply> {
        let key = format!("Idempotency-Key: {number}");
        let headers = [
            &self.authorization(number),
            &key,
            "Content-Type: application/xml",
        ];
        let study = self.study.replace(NUMBER, &number.to_string());
        http::ask(to, "POST /v1/studies", &headers, &study)
    }

    pub fn heartbeat(&self, to: SocketAddr, number: usize) -> io::Result<Reply> {
        let headers = [
            &self.authorization(number),
            "Content-Type: application/json",
        ];
        http::ask(to, "POST /v1/heartbeats", &headers, HEARTBEAT)
    }

    fn authorization(&self, number: usize) -> String {
        format!("Authorization: Bearer {}", token(number % self.phones))
    }
}

/// The numbers of the alarms that a page shows.
pub fn alarms_on(page: &str) -> impl Iterator<Item = usize> {
    let probes = page.split("robe ").skip(1);
    probes.filter_map(|rest| rest.split_once('.')?.0.parse().ok())
}

fn token(phone: usize) -> String {
    format!("a-token-for-this-test-{phone}")
}
