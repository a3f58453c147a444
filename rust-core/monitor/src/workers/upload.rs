//! Signal that the quota is about to delete, as an ecgAware study that is no alarm.

use sinode_formats::ecgaware::{self, Channel, Purpose, Record, Study};
use sinode_store::Upload;
use uuid::Uuid;

/// Its id and body. The patient is that of the signal's own session.
pub(super) fn message(upload: Upload) -> (String, Vec<u8>) {
    let (id, session) = (Uuid::new_v4().to_string(), upload.session);
    let mut record = Record::default();
    record.device = session.device.clone();
    record.session.started_at = Some(session.started_at);
    (record.channels).push(Channel::new("ECG", upload.strip, upload.beats));

    let mut study = Study::with_purpose(id.clone(), Purpose::Upload, record);
    study.utc_offset = Some(session.zone().to_offset(session.started_at));
    study.patient = session.patient;
    (id, ecgaware::write(&study).into_bytes())
}
