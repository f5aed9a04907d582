//! Exact polynomials, rational functions, linear systems and certified roots for semimark.

pub mod ball;
pub mod budget;
pub mod number;
pub mod roots;

pub use number::{Int, Rational};
