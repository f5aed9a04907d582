//! Exact computer algebra for semi-Markov reliability models.

pub mod render;
