//! The semimark command line.

fn main() {}
