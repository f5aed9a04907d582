//! The Laplace transform, its inverse, and partial fractions.

pub mod delay;
mod forward;
mod inverse;
mod partial;
mod undone;

pub use forward::laplace;
pub use inverse::{invert, invert_knowing, weigh};
pub use partial::{Fraction, PartialFractions, partial_fractions};
pub use undone::Inverse;
