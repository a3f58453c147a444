-- What clinicians write on a recording. No row is ever deleted, and no text is changed.

CREATE TABLE annotations (
    id ID,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    user_id INTEGER NOT NULL REFERENCES users,
    made_at INTEGER NOT NULL,
    start_s REAL NOT NULL,                        -- stream time
    end_s REAL,                                   -- NULL for a point
    text TEXT NOT NULL
) STRICT;
CREATE INDEX annotations_by_recording ON annotations (recording_id);

CREATE TABLE diagnoses (
    id ID,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    user_id INTEGER NOT NULL REFERENCES users,
    signed_at INTEGER NOT NULL,
    withdrawn_at INTEGER,
    text TEXT NOT NULL
) STRICT;
CREATE INDEX diagnoses_by_recording ON diagnoses (recording_id);
