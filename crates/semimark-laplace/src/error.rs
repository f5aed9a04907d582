//! Why an operation has no value.

/// The result of an operation on closed forms.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation has no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A denominator is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The value does not exist.
    #[error("{0}")]
    Undefined(String),
    /// The value may exist, but no method here finds it.
    #[error("{0}")]
    Unsupported(String),
    /// An integral to infinity grows without bound.
    #[error("this is infinite: an integral in it diverges, as a moment does under a heavy tail")]
    Divergent,
    /// A transform keeps a factor `exp(d*s)` with `d > 0`.
    #[error(
        "this transform is not causal: a factor exp(d*s) with d > 0 is left, so it would begin before t = 0"
    )]
    NotCausal,
    /// A number was asked for, but the named symbol or function has no value.
    #[error("`{0}` has no value")]
    NotNumeric(String),
    /// A numerical method gave out before it had one digit.
    #[error(
        "no digit of this value could be settled numerically: it may be zero, or an integral in it may not converge"
    )]
    Inconclusive,
    /// The precision limit was reached before the digits or the sign were settled.
    #[error(
        "the limit on precision was reached before the value was settled; it may be exactly zero"
    )]
    Unsettled,
    /// The power of ten of a value is past the range of the arithmetic.
    #[error(
        "this value is below 1e-10000000000000000 in size, which is too small to write in digits"
    )]
    Underflow,
    /// The same, for a large value.
    #[error(
        "this value has a term above 1e10000000000000000 in size, which is too large to write in digits"
    )]
    Overflow,
}

impl Error {
    pub(crate) fn undefined(why: impl Into<String>) -> Self {
        Error::Undefined(why.into())
    }

    pub(crate) fn unsupported(why: impl Into<String>) -> Self {
        Error::Unsupported(why.into())
    }
}
