//! Derivatives, limits and integrals of closed forms.

mod derivative;
mod infinity;
mod integral;
pub mod limit;
