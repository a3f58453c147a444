-- Both stores run these files; src/store/schema.rs has the few words that differ.
-- Columns ending in _at or _until are milliseconds since 1970, by the center's clock.

CREATE TABLE users (
    id ID,
    name TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,                           -- administrator or clinician
    password_hash TEXT,
    disabled_at INTEGER
) STRICT;
CREATE UNIQUE INDEX users_by_name ON users (lower(name));

CREATE TABLE sessions (
    token_sha256 BLOB PRIMARY KEY,
    user_id INTEGER NOT NULL REFERENCES users,
    expires_at INTEGER NOT NULL,
    -- Use puts off its expiry, but never past this.
    renewable_until INTEGER NOT NULL DEFAULT 0
) STRICT;

-- One-time links, of which a user has at most one for each purpose.
CREATE TABLE links (
    user_id INTEGER NOT NULL REFERENCES users,
    purpose TEXT NOT NULL,                        -- invitation or welcome
    token_sha256 BLOB NOT NULL UNIQUE,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (user_id, purpose)
) STRICT;

-- Tries at a password or a code that have not succeeded.
CREATE TABLE attempts (
    subject TEXT PRIMARY KEY,
    failures INTEGER NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;

CREATE TABLE patients (
    id ID,
    name TEXT NOT NULL,
    details TEXT NOT NULL DEFAULT '{}'            -- JSON of a Patient, as the center knows them
) STRICT;

-- A clinician sees these patients and no others.
CREATE TABLE care (
    user_id INTEGER NOT NULL REFERENCES users,
    patient_id INTEGER NOT NULL REFERENCES patients,
    PRIMARY KEY (user_id, patient_id)
) STRICT;
CREATE INDEX care_by_patient ON care (patient_id);

-- The one-time code with which a patient's next phone gets its token.
CREATE TABLE enrolments (
    patient_id INTEGER PRIMARY KEY REFERENCES patients,
    code_sha256 BLOB NOT NULL UNIQUE,
    expires_at INTEGER NOT NULL
) STRICT;

-- A phone is of one patient for good.
CREATE TABLE devices (
    id ID,
    patient_id INTEGER NOT NULL REFERENCES patients,
    name TEXT NOT NULL UNIQUE,
    token_sha256 BLOB NOT NULL UNIQUE,
    registered_at INTEGER NOT NULL,
    revoked_at INTEGER,
    -- Its heartbeats are answered with a request for live signal until then.
    stream_until INTEGER NOT NULL DEFAULT 0,
    -- The latest live signal that it sent.
    stream_study_id INTEGER
) STRICT;
CREATE INDEX devices_by_patient ON devices (patient_id);

CREATE TABLE audit (
    id ID,
    made_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    patient_id INTEGER,
    detail TEXT NOT NULL
) STRICT;
CREATE INDEX audit_by_patient ON audit (patient_id, id);

-- When the audit log last noted that a user looked at a patient.
CREATE TABLE patient_views (
    user_id INTEGER NOT NULL REFERENCES users,
    patient_id INTEGER NOT NULL REFERENCES patients,
    noted_at INTEGER NOT NULL,
    PRIMARY KEY (user_id, patient_id)
) STRICT;
