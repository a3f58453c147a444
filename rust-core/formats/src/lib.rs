//! Readers and writers of ECG files and messages.
