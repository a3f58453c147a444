//! The devices as the pages read them from the database.

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Result, Row};
use serde_json::{Map, Value};

use crate::{board::time, store::DeviceId};

const SELECT: &str = "SELECT devices.id, name, heartbeats.received_at, json, stream_until,
        studies.id, studies.received_at
    FROM devices LEFT JOIN heartbeats ON heartbeats.device_id = devices.id
    LEFT JOIN studies ON studies.id = stream_study_id";

/// A registered phone, and what it last said of itself.
#[derive(Debug)]
pub(crate) struct Device {
    pub id: DeviceId,
    pub name: String,
    /// When the latest came, and its fields.
    pub heartbeat: Option<(Timestamp, Map<String, Value>)>,
    /// When the request for live signal ends, if one holds.
    pub stream_until: Option<Timestamp>,
    /// The latest study of live signal, and when it came.
    pub stream: Option<(i64, Timestamp)>,
}

pub(crate) fn one(db: &Connection, DeviceId(id): DeviceId) -> Result<Option<Device>> {
    db.query_row(&format!("{SELECT} WHERE devices.id = ?"), [id], device)
        .optional()
}

pub(crate) fn all(db: &Connection) -> Result<Vec<Device>> {
    db.prepare(&format!("{SELECT} ORDER BY name"))?
        .query_map([], device)?
        .collect()
}

fn device(row: &Row) -> Result<Device> {
    let json: Option<String> = row.get(3)?;
    let fields = json.map(|json| serde_json::from_str(&json).unwrap_or_default());
    Ok(Device {
        id: DeviceId(row.get(0)?),
        name: row.get(1)?,
        heartbeat: time(row, 2).ok().zip(fields),
        stream_until: time(row, 4).ok().filter(|&until| until > Timestamp::now()),
        stream: row.get::<_, Option<i64>>(5)?.zip(time(row, 6).ok()),
    })
}
