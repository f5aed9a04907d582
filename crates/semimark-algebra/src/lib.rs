//! Exact polynomials, rational functions, linear systems and certified roots for semimark.

pub mod budget;
pub mod number;

pub use number::{Int, Rational};
