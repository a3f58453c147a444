//! Sinode's SQLite store of signal, findings and alarms.
