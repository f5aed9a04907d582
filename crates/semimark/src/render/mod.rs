//! Formulas in the notations that people and other systems read.

pub mod formula;
mod infix;
pub mod latex;
pub mod mathml;
mod precedence;
mod symbol;
pub mod sympy;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod typeset;

pub use typeset::children;
