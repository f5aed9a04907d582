//! Laws, clocks, kernels and the quantities of a semi-Markov or Markov-regenerative process.
//!
//! A [`Model`] says what the user said. A [`Process`] is that model with values put in; it builds
//! the kernel as far as a question needs it, and answers from linear systems over the kernel.

mod error;
mod kernel;
pub mod law;
mod model;
mod process;
mod quantity;
pub mod simulate;
mod system;
pub mod unknown;
mod validate;

pub use error::{Error, Fault, Result};
pub use law::Law;
pub use model::{Clock, ClockId, Entry, Jump, Model, Origin, Start, State, StateId, StateSet};
pub use process::Process;
pub use quantity::{ChainValue, Curve, Jumps, SystemRow};
pub use validate::distribution::{Doubt, check_transform};
