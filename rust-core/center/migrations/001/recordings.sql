-- What a phone has sent of one session, or an upload.
CREATE TABLE recordings (
    id ID,
    patient_id INTEGER NOT NULL REFERENCES patients,
    -- A session has its phone, and the wall time of stream time 0 by that phone's clock.
    device_id INTEGER REFERENCES devices,
    started_at INTEGER,
    -- An upload is receiving (or abandoned), queued, working, and at last ready or failed.
    state TEXT NOT NULL DEFAULT 'ready',
    name TEXT NOT NULL DEFAULT '',
    -- When a session's first study came, or an upload's last byte.
    received_at INTEGER NOT NULL,
    duration_s REAL NOT NULL DEFAULT 0,
    -- The most urgent finding.
    worst_group INTEGER,
    worst_rhythm TEXT,
    -- JSON: a session's particulars, or how to read an upload.
    about TEXT NOT NULL DEFAULT '{}',
    -- Whoever receives or analyses it must renew this, and holds the latest claim.
    lease_until INTEGER NOT NULL DEFAULT 0,
    claim INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    percent INTEGER NOT NULL DEFAULT 0,
    problem TEXT,
    UNIQUE (device_id, started_at)
) STRICT;
CREATE INDEX recordings_by_patient ON recordings (patient_id);
CREATE INDEX recordings_by_state ON recordings (state, received_at);

-- Where each record of a study lies in its session. One with no signal has no length.
CREATE TABLE recording_pieces (
    study_id INTEGER NOT NULL REFERENCES studies,
    record INTEGER NOT NULL,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    start_s REAL NOT NULL,
    end_s REAL NOT NULL,
    -- JSON: its findings, so that only signal needs the XML.
    news TEXT,
    PRIMARY KEY (study_id, record)
) STRICT;
CREATE INDEX recording_pieces_in_order ON recording_pieces (recording_id, start_s);

-- An upload's files as they came, and its findings, in parts that are quick to write.
CREATE TABLE recording_files (
    id ID,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    name TEXT NOT NULL,
    part INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    UNIQUE (recording_id, name, part)
) STRICT;

-- An upload's analysed lead. A beat may lie before its chunk's signal, back to from_s.
CREATE TABLE recording_chunks (
    id ID,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    from_s REAL NOT NULL,
    start_s REAL NOT NULL,
    end_s REAL NOT NULL,
    rate_hz REAL NOT NULL,
    beats TEXT NOT NULL,
    -- Little-endian floats of 32 bits.
    microvolts BLOB NOT NULL
) STRICT;
CREATE INDEX recording_chunks_in_order ON recording_chunks (recording_id, end_s, from_s);
