//! Real balls: construction and inspection.

use std::cmp::Ordering;
use std::fmt;

use super::dyadic::Dyadic;
use super::magnitude::{MAX_EXPONENT, Magnitude};
use crate::number::{Int, Rational};

/// Beyond this binary exponent a value is not written out as a fraction.
const MAX_EXACT_EXPONENT: i64 = 1 << 24;

/// The real numbers within a radius of a midpoint.
///
/// A ball carries its working precision, and an operation uses the larger of its operands'.
#[derive(Clone)]
pub struct Ball {
    pub(crate) mid: Dyadic,
    pub(crate) rad: Magnitude,
    pub(crate) bits: u32,
}

impl Ball {
    /// Rounds the midpoint to the precision and keeps the exponents in range.
    pub(crate) fn new(mut mid: Dyadic, rad: Magnitude, bits: u32) -> Self {
        let rad = rad + mid.round(bits.max(2));
        if !rad.is_finite() || mid.top() > MAX_EXPONENT / 2 {
            Self::unbounded(bits)
        } else if mid.top() < -MAX_EXPONENT / 2 {
            Self::around_zero(rad + mid.above(), bits)
        } else {
            Ball { mid, rad, bits }
        }
    }

    pub(crate) fn around_zero(rad: Magnitude, bits: u32) -> Self {
        Ball { mid: Dyadic::ZERO, rad, bits }
    }

    pub(crate) fn exact(mid: Dyadic, bits: u32) -> Self {
        Ball { mid, rad: Magnitude::ZERO, bits }
    }

    /// An integer, rounded to `bits` bits.
    pub fn from_int(value: &Int, bits: u32) -> Self {
        Self::new(Dyadic::new(value.clone(), 0), Magnitude::ZERO, bits)
    }

    /// A small integer.
    pub fn from_i64(value: i64, bits: u32) -> Self {
        Self::new(Dyadic::new(value.into(), 0), Magnitude::ZERO, bits)
    }

    /// A fraction, rounded to `bits` bits.
    pub fn from_rational(value: &Rational, bits: u32) -> Self {
        let guarded = bits.saturating_add(8);
        let numerator = Self::from_int(value.numerator(), guarded);
        (numerator / Self::from_int(value.denominator().as_ibig(), guarded)).with_bits(bits)
    }

    /// The exact value of a float; unbounded if it is not finite.
    pub fn from_f64(value: f64, bits: u32) -> Self {
        if !value.is_finite() {
            return Self::unbounded(bits);
        }
        Self::new(Dyadic::from_f64(value, 0), Magnitude::ZERO, bits)
    }

    /// Exactly zero.
    pub fn zero(bits: u32) -> Self {
        Self::exact(Dyadic::ZERO, bits)
    }

    /// Exactly one.
    pub fn one(bits: u32) -> Self {
        Self::from_i64(1, bits)
    }

    /// The ball that says nothing.
    pub fn unbounded(bits: u32) -> Self {
        Self::around_zero(Magnitude::INFINITE, bits)
    }

    /// The working precision.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The same enclosure at another working precision.
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::new(self.mid.clone(), self.rad, bits)
    }

    /// Adds the absolute value of `error` to the radius.
    pub fn widen(&self, error: &Ball) -> Self {
        self.clone().widened(error.above())
    }

    pub(crate) fn widened(self, error: Magnitude) -> Self {
        Self::new(self.mid, self.rad + error, self.bits)
    }

    /// A ball that holds both.
    pub fn union(&self, other: &Ball) -> Self {
        let centre = (self.centre() + other.centre()).mul_pow2(-1).centre();
        let reach = (self - &centre).above().max((other - &centre).above());
        centre.widened(reach)
    }

    /// Whether the radius is finite.
    pub fn is_finite(&self) -> bool {
        self.rad.is_finite()
    }

    /// Whether zero is the only point.
    pub fn is_exact_zero(&self) -> bool {
        self.mid.is_zero() && self.rad.is_zero()
    }

    /// Whether the value may be zero.
    pub fn contains_zero(&self) -> bool {
        self.below().is_zero()
    }

    /// The sign that all points share.
    pub fn sign(&self) -> Option<Ordering> {
        if self.contains_zero() {
            return self.is_exact_zero().then_some(Ordering::Equal);
        }
        Some(if self.mid.is_negative() { Ordering::Less } else { Ordering::Greater })
    }

    /// Whether every point is above zero.
    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    /// Whether every point is below zero.
    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// The midpoint as a float; not a number if the ball is unbounded.
    pub fn to_f64(&self) -> f64 {
        if !self.is_finite() {
            return f64::NAN;
        }
        // Sixty-four leading bits convert with one rounding.
        let unit = self.mid.top() - 64;
        Dyadic::new(self.mid.in_units(unit), unit).to_f64(0)
    }

    /// The midpoint, unless the ball is unbounded or the fraction would take megabytes.
    pub fn midpoint(&self) -> Option<Rational> {
        (self.is_finite() && self.mid.top().abs() <= MAX_EXACT_EXPONENT)
            .then(|| self.mid.to_rational())
    }

    /// The midpoint in units of `2^unit`, off by less than one.
    pub fn to_fixed(&self, unit: i64) -> Int {
        self.mid.in_units(unit)
    }

    /// The midpoint as an exact ball; an unbounded ball stays so.
    pub fn centre(&self) -> Self {
        if self.is_finite() { Self::exact(self.mid.clone(), self.bits) } else { self.clone() }
    }

    /// The radius as an exact ball.
    pub fn radius(&self) -> Self {
        self.bound(self.rad)
    }

    /// An exact ball that no absolute value of a point exceeds.
    pub fn abs_upper(&self) -> Self {
        self.bound(self.above())
    }

    /// An exact ball that no absolute value of a point falls below.
    pub fn abs_lower(&self) -> Self {
        self.bound(self.below())
    }

    fn bound(&self, size: Magnitude) -> Self {
        if size.is_finite() {
            Self::exact(Dyadic::from_magnitude(size), self.bits)
        } else {
            Self::unbounded(self.bits)
        }
    }

    /// About the binary logarithm of the largest absolute value, for choosing precisions.
    pub fn log2_abs(&self) -> f64 {
        self.above().log2()
    }

    /// How many leading bits are certain: `i64::MAX` for an exact ball, and at most zero for one
    /// around zero.
    pub fn accurate_bits(&self) -> i64 {
        accuracy(self.mid.below(), self.rad)
    }

    pub(crate) fn above(&self) -> Magnitude {
        self.mid.above() + self.rad
    }

    pub(crate) fn below(&self) -> Magnitude {
        self.mid.below().sub_below(self.rad)
    }
}

/// The binary logarithm of `size / error`, rounded down.
pub(crate) fn accuracy(size: Magnitude, error: Magnitude) -> i64 {
    if error.is_zero() { i64::MAX } else { size.exponent() - 1 - error.exponent() }
}

impl fmt::Debug for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |ball: Ball, digits| ball.decimal(digits).map(|value| value.trimmed());
        match (shown(self.centre(), 25), shown(self.radius(), 2)) {
            (Some(mid), Some(rad)) => write!(f, "[{mid} +/- {rad}]"),
            _ => f.write_str("[unbounded]"),
        }
    }
}
