//! ecgaware
