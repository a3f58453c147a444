CREATE TABLE heartbeats (
    device_id INTEGER PRIMARY KEY REFERENCES devices,
    received_at INTEGER NOT NULL,
    json TEXT NOT NULL
) STRICT;

-- The phones that have been heard from, by heartbeat or by study.
CREATE TABLE contacts (
    device_id INTEGER PRIMARY KEY REFERENCES devices,
    heard_at INTEGER NOT NULL,
    -- Whether its latest heartbeat ended the monitoring.
    ended INTEGER NOT NULL DEFAULT 0,
    -- While it has a silent-patient alarm: that alarm's key, and heard_at as it then was.
    silent_key TEXT,
    silent_since INTEGER
) STRICT;

-- One row, which the watch for silence writes to learn that the database takes writes.
CREATE TABLE silence_watch (looked_at INTEGER NOT NULL) STRICT;
INSERT INTO silence_watch VALUES (0);

-- Each study exactly as it came. A key is unique only within its device.
CREATE TABLE studies (
    id ID,
    device_id INTEGER NOT NULL REFERENCES devices,
    idempotency_key TEXT NOT NULL,
    received_at INTEGER NOT NULL,
    xml BLOB NOT NULL,
    UNIQUE (device_id, idempotency_key)
) STRICT;
CREATE INDEX studies_of_device ON studies (device_id, id);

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
    acknowledged_by TEXT,
    closed_at INTEGER,
    closed_by TEXT,
    UNIQUE (device_id, first_key)
) STRICT;
CREATE INDEX alarms_in_board_order
    ON alarms (cleared, urgency, (acknowledged_at IS NOT NULL), latest_study_id DESC)
    WHERE closed_at IS NULL;
CREATE INDEX alarms_closed ON alarms (closed_at DESC) WHERE closed_at IS NOT NULL;
CREATE INDEX alarms_by_patient ON alarms (patient_id);
CREATE INDEX alarms_to_notify ON alarms (id) WHERE notified_round < round;

CREATE TABLE alarm_messages (
    study_id INTEGER PRIMARY KEY REFERENCES studies,
    alarm_id INTEGER NOT NULL REFERENCES alarms,
    -- JSON: what the board shows, so that it need not read the XML.
    summary TEXT NOT NULL
) STRICT;
CREATE INDEX alarm_messages_by_alarm ON alarm_messages (alarm_id);

-- What people did about an alarm, and when it came back. The center itself has no actor.
CREATE TABLE alarm_log (
    id ID,
    alarm_id INTEGER NOT NULL REFERENCES alarms ON DELETE CASCADE,
    made_at INTEGER NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    note TEXT NOT NULL
) STRICT;
CREATE INDEX alarm_log_by_alarm ON alarm_log (alarm_id);

-- The sum rises with every change to an alarm, in whichever order changes commit. There are
-- several rows so that writers seldom wait for each other.
CREATE TABLE board_changes (shard INTEGER PRIMARY KEY, changes INTEGER NOT NULL) STRICT;
