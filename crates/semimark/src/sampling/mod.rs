//! Values at many points: as floats, as tables, and over a range that suits the model.

mod floats;
mod sampler;

pub(crate) use floats::exactly_at;
