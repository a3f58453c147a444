-- One row, which /healthz changes to learn whether the database can be written.
CREATE TABLE health (
    id INTEGER PRIMARY KEY,
    checked_at INTEGER NOT NULL
) STRICT;
