//! Values beyond the elementary functions: the gamma and error functions, and integrals left undone.

mod classical;
mod integral;
mod landmarks;
mod primitive;
pub(crate) mod profile;

pub use classical::Classical;
pub use integral::Integral;
