//! Correctly rounded decimal numbers.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::fmt;

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};

use super::Ball;
use super::dyadic::Dyadic;
use super::magnitude::Magnitude;
use crate::number::{Int, Natural, Rational};

/// The least exponent that is written without an exponent.
const LEAST_POSITIONAL: i64 = -5;

/// A number with a fixed count of significant digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Whether the number is below zero.
    pub negative: bool,
    /// The significant digits; `0` for zero.
    pub digits: String,
    /// The power of ten of the first digit.
    pub exponent: i64,
}

fn power_of_ten(exponent: i64) -> Natural {
    Natural::from(10_u8).pow(exponent.max(0) as usize)
}

impl Decimal {
    /// Rounds to `digits` significant digits (at least one), ties to even.
    pub fn from_rational(value: &Rational, digits: u32) -> Self {
        Self::from_ratio(value.numerator(), value.denominator(), digits)
    }

    fn from_dyadic(value: &Dyadic, digits: u32) -> Self {
        let unit = value.exponent.min(0);
        Self::from_ratio(&value.in_units(unit), &(Natural::ONE << -unit as usize), digits)
    }

    fn from_ratio(numerator: &Int, denominator: &Natural, digits: u32) -> Self {
        if numerator.is_zero() {
            return Decimal { negative: false, digits: "0".into(), exponent: 0 };
        }
        let count = i64::from(digits.max(1));
        let size = numerator.unsigned_abs();
        let log2_below = size.bit_len() as f64 - denominator.bit_len() as f64 - 1.5;
        let mut exponent = (log2_below * LOG10_2).floor() as i64;
        let limit = power_of_ten(count);
        loop {
            let lift = count - 1 - exponent;
            let divisor = denominator * power_of_ten(-lift);
            let (mut rounded, rest) = (&size * power_of_ten(lift)).div_rem(&divisor);
            match (rest << 1).cmp(&divisor) {
                Ordering::Greater => rounded += 1_u8,
                Ordering::Equal if rounded.bit(0) => rounded += 1_u8,
                _ => {}
            }
            if rounded < limit {
                let negative = numerator.sign() == Sign::Negative;
                return Decimal { negative, digits: rounded.to_string(), exponent };
            }
            exponent += 1;
        }
    }

    /// The same number without trailing zeros, but for those before a written-out point.
    pub fn trimmed(&self) -> Self {
        let whole = if self.is_positional() { self.exponent + 1 } else { 1 };
        let kept = self.digits.trim_end_matches('0').len().max(whole.max(1) as usize);
        Decimal { digits: self.digits[..kept].into(), ..*self }
    }

    fn is_positional(&self) -> bool {
        (LEAST_POSITIONAL..self.digits.len() as i64).contains(&self.exponent)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.negative {
            f.write_str("-")?;
        }
        let positional = self.is_positional();
        if positional && self.exponent < 0 {
            return write!(f, "0.{}{}", "0".repeat((-1 - self.exponent) as usize), self.digits);
        }
        let point = if positional { self.exponent as usize + 1 } else { 1 };
        let (whole, fraction) = self.digits.split_at(point);
        f.write_str(whole)?;
        if !fraction.is_empty() {
            write!(f, ".{fraction}")?;
        }
        if positional { Ok(()) } else { write!(f, "e{}", self.exponent) }
    }
}

impl Ball {
    /// The value rounded to `digits` significant digits, if every point rounds alike.
    pub fn decimal(&self, digits: u32) -> Option<Decimal> {
        self.sign()?;
        let span = i64::from(self.bits) + 4 * i64::from(digits) + 1024;
        let (mut scaled, mut tens) = (self.clone(), 0);
        // A float holds a huge exponent only roughly, so this may take two rounds.
        while scaled.mid.top().abs() > span {
            let step = (scaled.mid.top() as f64 * LOG10_2) as i64;
            scaled = scaled * Ball::from_i64(10, span as u32).powi(-step / 2).powi(2);
            tens += step / 2 * 2;
        }
        scaled.sign()?;
        let least = Magnitude::power_of_two(scaled.mid.exponent - span);
        let rad = if scaled.rad.is_zero() { scaled.rad } else { scaled.rad.max(least) };
        let rad = Dyadic::from_magnitude(rad);
        let low = Decimal::from_dyadic(&scaled.mid.sub(&rad), digits);
        let high = Decimal::from_dyadic(&scaled.mid.add(&rad), digits);
        (low == high).then(|| Decimal { exponent: low.exponent + tens, ..low })
    }
}
