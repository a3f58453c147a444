//! cardioml
