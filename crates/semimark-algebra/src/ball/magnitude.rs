//! Non-negative bounds with a short mantissa and a wide exponent.

use std::ops::{Add, Div, Mul};

/// Exponents stay within this, so that a sum of a few cannot overflow.
pub(crate) const MAX_EXPONENT: i64 = 1 << 60;

/// Factors that outweigh the rounding of a few `f64` operations.
pub(super) const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
pub(super) const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;

/// `fraction * 2^exponent` with the fraction in [1/2, 1), or zero, or infinity.
///
/// The operators round up. The order of the fields makes the derived comparison the numeric one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Magnitude {
    exponent: i64,
    fraction: f64,
}

/// `2^exponent`, flushed to zero below the normal range and infinite above it.
pub(crate) fn exp2(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

/// `value * 2^exponent`, for a value of moderate size.
pub(crate) fn ldexp(value: f64, exponent: i64) -> f64 {
    if value == 0.0 { value } else { value * exp2(exponent / 2) * exp2(exponent - exponent / 2) }
}

impl Magnitude {
    pub const ZERO: Self = Magnitude { exponent: -2 * MAX_EXPONENT, fraction: 0.0 };
    pub const ONE: Self = Magnitude { exponent: 1, fraction: 0.5 };
    pub const INFINITE: Self = Magnitude { exponent: 2 * MAX_EXPONENT, fraction: f64::INFINITY };

    /// `value * 2^exponent`, exactly unless that leaves the range, and then more.
    pub fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = value.max(f64::MIN_POSITIVE).to_bits();
        let exponent = exponent.saturating_add((bits >> 52) as i64 - 1022);
        if !value.is_finite() || exponent > MAX_EXPONENT {
            return Self::INFINITE;
        }
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1022 << 52);
        Magnitude { exponent: exponent.max(-MAX_EXPONENT), fraction }
    }

    /// Like [`Self::new`], but less where the range is left, and zero for a negative value.
    pub fn new_below(value: f64, exponent: i64) -> Self {
        if value < f64::MIN_POSITIVE || exponent < 2048 - MAX_EXPONENT {
            return Self::ZERO;
        }
        Self::new(value, exponent.min(MAX_EXPONENT - 2048))
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.fraction.is_finite()
    }

    /// The least `e` such that the value is below `2^e`.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    pub fn fraction(self) -> f64 {
        self.fraction
    }

    pub fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent as f64
    }

    /// The product with `2^shift`.
    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.fraction, self.exponent.saturating_add(shift))
    }

    pub fn times(self, factor: f64) -> Self {
        self * Self::new(factor, 0)
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// A lower bound on the difference, or zero.
    pub fn sub_below(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        let taken = other.fraction * exp2(other.exponent - self.exponent);
        Self::new_below((self.fraction - taken) * DOWN, self.exponent)
    }

    /// A lower bound on the product of finite values.
    pub fn mul_below(self, other: Self) -> Self {
        Self::new_below(self.fraction * other.fraction * DOWN, self.exponent + other.exponent)
    }

    pub fn sqrt(self) -> Self {
        let fraction = self.fraction * exp2(self.exponent & 1);
        Self::new(fraction.sqrt() * UP, self.exponent >> 1)
    }

    pub fn hypot(self, other: Self) -> Self {
        if other.is_zero() { self } else { (self * self + other * other).sqrt() }
    }
}

impl Add for Magnitude {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let sum = large.fraction + small.fraction * exp2(small.exponent - large.exponent);
        Self::new(sum * UP, large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;
    /// Zero times infinity is infinite: an unbounded factor may stand for an undefined one.
    fn mul(self, other: Self) -> Self {
        Self::new(self.fraction * other.fraction * UP, self.exponent + other.exponent)
    }
}

impl Div for Magnitude {
    type Output = Self;
    /// An upper bound on the quotient, given a lower bound on the divisor.
    fn div(self, other: Self) -> Self {
        Self::new(self.fraction / other.fraction * UP, self.exponent - other.exponent)
    }
}
