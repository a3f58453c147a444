CREATE TABLE heartbeats (
    device_id INTEGER PRIMARY KEY REFERENCES devices,
    received_at INTEGER NOT NULL,
    json TEXT NOT NULL
) STRICT;

-- Each study exactly as it came. A key is unique only within its device.
CREATE TABLE studies (
    id ID,
    device_id INTEGER NOT NULL REFERENCES devices,
    idempotency_key TEXT NOT NULL,
    received_at INTEGER NOT NULL,
    xml BLOB NOT NULL,
    UNIQUE (device_id, idempotency_key)
) STRICT;

-- One line on the board: a first alarm and its follow-ups, in whichever order they arrive.
CREATE TABLE alarms (
    id ID,
    device_id INTEGER NOT NULL REFERENCES devices,
    patient_id INTEGER NOT NULL REFERENCES patients,
    first_key TEXT NOT NULL,
    -- The most urgent risk group among its messages.
    urgency INTEGER NOT NULL DEFAULT 1,
    -- Whether it is a technical fault that is over.
    cleared INTEGER NOT NULL DEFAULT 0,
    latest_study_id INTEGER NOT NULL REFERENCES studies,
    -- How often it has called for attention, and when it last did.
    round INTEGER NOT NULL DEFAULT 1,
    raised_at INTEGER NOT NULL,
    -- The latest round of which clinicians have been told.
    notified_round INTEGER NOT NULL DEFAULT 0,
    acknowledged_at INTEGER,
    closed_at INTEGER,
    UNIQUE (device_id, first_key)
) STRICT;
CREATE INDEX alarms_in_board_order ON alarms (cleared, urgency, latest_study_id DESC);
CREATE INDEX alarms_by_patient ON alarms (patient_id);
CREATE INDEX alarms_to_notify ON alarms (id) WHERE notified_round < round;

CREATE TABLE alarm_messages (
    study_id INTEGER PRIMARY KEY REFERENCES studies,
    alarm_id INTEGER NOT NULL REFERENCES alarms,
    -- JSON: what the board shows, so that it need not read the XML.
    summary TEXT NOT NULL
) STRICT;
CREATE INDEX alarm_messages_by_alarm ON alarm_messages (alarm_id);
