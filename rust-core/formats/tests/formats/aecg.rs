//! aecg
