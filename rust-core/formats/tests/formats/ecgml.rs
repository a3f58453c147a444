//! ecgml
