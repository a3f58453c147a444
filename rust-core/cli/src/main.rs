//! The command line of the Sinode heart monitor.

fn main() {}
