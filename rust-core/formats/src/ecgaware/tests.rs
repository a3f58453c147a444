//! Tests of the ecgAware reader and writer.
