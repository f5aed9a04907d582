//! Ball arithmetic: every result encloses the exact value for every point of its operands.
//!
//! Nothing here panics on a value. Overflow and arguments outside a function's domain give an
//! unbounded ball, so a caller raises the precision until the digits it wants are settled.

mod arithmetic;
mod complex;
mod decimal;
pub(crate) mod dyadic;
mod elementary;
pub(crate) mod horner;
pub(crate) mod magnitude;
mod pi;
mod real;
#[cfg(test)]
mod tests;

pub use complex::Complex;
pub use decimal::Decimal;
pub use horner::horner;
pub use real::Ball;

/// Derives an operator on values from the one on references.
macro_rules! by_value {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl $operator<$type> for $type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                (&self).$method(&other)
            }
        }
        impl $operator<&$type> for $type {
            type Output = $type;
            fn $method(self, other: &$type) -> $type {
                (&self).$method(other)
            }
        }
        impl $operator<$type> for &$type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                self.$method(&other)
            }
        }
    )*};
}
use by_value;

/// `base` to a positive power, by squaring.
fn power<T: Clone>(base: &T, exponent: u64, multiply: impl Fn(&T, &T) -> T) -> T {
    let mut result = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        result = multiply(&result, &result);
        if exponent >> bit & 1 == 1 {
            result = multiply(&result, base);
        }
    }
    result
}
