//! Derivatives, limits and integrals of closed forms.

mod derivative;
mod fading;
mod infinity;
mod integral;
pub mod limit;
mod rightmost;
