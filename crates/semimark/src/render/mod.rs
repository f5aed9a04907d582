//! Formulas in the notations that people and other systems read.

pub mod formula;
