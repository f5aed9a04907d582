//! Exact polynomials, rational functions, linear systems and certified roots for semimark.

pub mod ball;
pub mod budget;
mod factor;
mod gcd;
pub mod graph;
mod integer;
pub mod linear;
mod modular;
pub mod number;
mod operators;
mod poly;
mod ratfun;
pub mod roots;
mod schedule;
mod var;

pub use linear::{Singular, SparseVector};
pub use number::{Int, Rational};
pub use poly::{Exponents, Poly};
pub use ratfun::RatFun;
pub use var::Var;
