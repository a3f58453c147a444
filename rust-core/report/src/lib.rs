//! ECG strips for the phones and the center.
