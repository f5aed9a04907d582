//! End-to-end tests, through the command line and the public library. One binary links once.

mod examples;
mod input;
mod inversions;
mod limits;
mod support;
