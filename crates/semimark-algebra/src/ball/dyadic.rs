//! Exact binary fractions: the midpoints of balls.

use dashu_base::{BitTest, Sign};

use super::magnitude::{DOWN, Magnitude, UP, ldexp};
use crate::number::{Int, Natural, Rational};

/// `mantissa * 2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    pub mantissa: Int,
    pub exponent: i64,
}

/// The number of bits in the absolute value.
pub(crate) fn bit_length(value: &Int) -> i64 {
    let words = value.as_sign_words().1;
    let width = i64::from(dashu_int::Word::BITS);
    words.last().map_or(0, |top| words.len() as i64 * width - i64::from(top.leading_zeros()))
}

/// `value * 2^shift`, off by less than one.
pub(crate) fn shift(value: &Int, shift: i64) -> Int {
    if shift >= 0 {
        value << shift as usize
    } else if -shift >= bit_length(value) {
        Int::ZERO
    } else {
        value >> -shift as usize
    }
}

/// The absolute value as `f * 2^e`, with a relative error of about `2^-53`.
pub(crate) fn leading(value: &Int) -> (f64, i64) {
    const WIDTH: usize = dashu_int::Word::BITS as usize;
    let words = value.as_sign_words().1;
    let skipped = words.len().saturating_sub(128 / WIDTH);
    let base = 2.0 * (1_u64 << (WIDTH - 1)) as f64;
    let top = words[skipped..].iter().rev().fold(0.0, |top, &word| top * base + word as f64);
    (top, (skipped * WIDTH) as i64)
}

/// An upper bound on the absolute value of `value * 2^exponent`.
pub(crate) fn above(value: &Int, exponent: i64) -> Magnitude {
    let (top, skipped) = leading(value);
    Magnitude::new(top * UP, exponent + skipped)
}

impl Dyadic {
    pub const ZERO: Self = Dyadic { mantissa: Int::ZERO, exponent: 0 };

    pub fn new(mantissa: Int, exponent: i64) -> Self {
        if mantissa.is_zero() { Self::ZERO } else { Dyadic { mantissa, exponent } }
    }

    /// A finite `value` times `2^exponent`.
    pub fn from_f64(value: f64, exponent: i64) -> Self {
        let (biased, fraction) = (value.to_bits() >> 52 & 0x7ff, value.to_bits() & ((1 << 52) - 1));
        let size = if biased == 0 { fraction << 1 } else { fraction | 1 << 52 };
        let zeros = size.trailing_zeros().min(63);
        let mantissa = Int::from(size >> zeros);
        let mantissa = if value < 0.0 { -mantissa } else { mantissa };
        Self::new(mantissa, exponent + biased as i64 - 1075 + i64::from(zeros))
    }

    /// A finite magnitude.
    pub fn from_magnitude(value: Magnitude) -> Self {
        Self::from_f64(value.fraction(), value.exponent())
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.sign() == Sign::Negative
    }

    /// The least `e` such that the absolute value, if not zero, is below `2^e`.
    pub fn top(&self) -> i64 {
        self.exponent + bit_length(&self.mantissa)
    }

    pub fn above(&self) -> Magnitude {
        above(&self.mantissa, self.exponent)
    }

    pub fn below(&self) -> Magnitude {
        let (top, skipped) = leading(&self.mantissa);
        Magnitude::new_below(top * DOWN, self.exponent + skipped)
    }

    /// Nearly the value divided by `2^unit`.
    pub fn to_f64(&self, unit: i64) -> f64 {
        let (top, skipped) = leading(&self.mantissa);
        let size = ldexp(top, self.exponent + skipped - unit);
        if self.is_negative() { -size } else { size }
    }

    pub fn to_rational(&self) -> Rational {
        let denominator = Natural::ONE << (-self.exponent).max(0) as usize;
        Rational::from_parts(shift(&self.mantissa, self.exponent.max(0)), denominator)
    }

    /// The value in units of `2^unit`, off by less than one.
    pub fn in_units(&self, unit: i64) -> Int {
        if self.is_zero() { Int::ZERO } else { shift(&self.mantissa, self.exponent - unit) }
    }

    /// Drops the bits below `2^unit`, and returns a bound on the change.
    pub fn truncate(&mut self, unit: i64) -> Magnitude {
        if unit <= self.exponent || self.is_zero() {
            return Magnitude::ZERO;
        }
        if unit >= self.top() {
            return std::mem::replace(self, Self::ZERO).above();
        }
        let dropped = (unit - self.exponent) as usize;
        let exact = self.mantissa.trailing_zeros().is_some_and(|zeros| zeros >= dropped);
        self.mantissa >>= dropped;
        self.exponent = unit;
        if exact { Magnitude::ZERO } else { Magnitude::power_of_two(unit) }
    }

    /// Keeps `bits` bits, and returns a bound on the change.
    pub fn round(&mut self, bits: u32) -> Magnitude {
        self.truncate(self.top() - i64::from(bits))
    }

    /// The same value with an odd mantissa, which is cheaper to multiply by.
    pub fn reduced(mut self) -> Self {
        self.truncate(self.exponent + self.mantissa.trailing_zeros().unwrap_or(0) as i64);
        self
    }

    pub fn negated(&self) -> Self {
        Dyadic { mantissa: -&self.mantissa, exponent: self.exponent }
    }

    /// The exact sum with `other` or its negative; its length grows with the gap in exponents.
    pub fn plus(&self, sign: Sign, other: &Self) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        if self.is_zero() {
            return Dyadic { mantissa: other.mantissa.clone() * sign, exponent: other.exponent };
        }
        let exponent = self.exponent.min(other.exponent);
        let mantissa = match (self.exponent > exponent, sign) {
            (true, Sign::Positive) => self.in_units(exponent) + &other.mantissa,
            (true, Sign::Negative) => self.in_units(exponent) - &other.mantissa,
            (false, _) => other.in_units(exponent) * sign + &self.mantissa,
        };
        Self::new(mantissa, exponent)
    }

    pub fn add(&self, other: &Self) -> Self {
        self.plus(Sign::Positive, other)
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.plus(Sign::Negative, other)
    }

    pub fn mul(&self, other: &Self) -> Self {
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }

    /// The square root of a positive value to `bits` bits, and a bound on its error.
    pub fn sqrt(&self, bits: u32) -> (Self, Magnitude) {
        use dashu_base::{SquareRootRem, UnsignedAbs};
        let half = (self.top() - 2 * i64::from(bits)).min(self.exponent) >> 1;
        let (root, rest) = self.in_units(2 * half).unsigned_abs().sqrt_rem();
        let error =
            if rest.bit_len() == 0 { Magnitude::ZERO } else { Magnitude::power_of_two(half) };
        (Self::new(root.into(), half), error)
    }
}
