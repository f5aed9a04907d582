//! The Laplace transform, its inverse, and partial fractions.

mod certified;
pub mod delay;
mod forward;
mod inverse;
mod numerical;
mod of_laws;
mod partial;
mod powers;
mod recombine;
mod sampled;
mod undone;

pub use forward::laplace;
pub use inverse::{invert, invert_knowing, weigh};
pub use partial::{Fraction, PartialFractions, partial_fractions};
pub use powers::laplace_with_powers;
pub use undone::Inverse;
