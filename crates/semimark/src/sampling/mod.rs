//! Values at many points: as floats, as tables, and over a range that suits the model.

mod column;
mod domain;
mod floats;
mod horizon;
mod refine;
mod request;
mod sampler;
mod sweep;
mod table;
mod varied;

pub use column::Cell;
pub(crate) use domain::negative;
pub(crate) use floats::exactly_at;
pub use sweep::Sweep;
pub use table::Table;
