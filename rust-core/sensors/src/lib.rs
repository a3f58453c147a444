//! ECG sensor protocols as state machines, and their simulators.
