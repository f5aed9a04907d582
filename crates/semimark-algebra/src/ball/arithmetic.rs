//! The field operations, powers and square roots of real balls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::{DivRem, Sign};

use super::dyadic::{Dyadic, bit_length, shift};
use super::horner::product_in_units;
use super::magnitude::{MAX_EXPONENT, Magnitude};
use super::{Ball, by_value, power};
use crate::number::Int;

fn sum(left: &Ball, sign: Sign, right: &Ball) -> Ball {
    let bits = left.bits.max(right.bits);
    let rad = left.rad + right.rad;
    let (a, b) = (&left.mid, &right.mid);
    // A term far below the last place goes into the radius, so that no huge shift is made.
    let gap = if a.is_zero() || b.is_zero() { 0 } else { a.top() - b.top() };
    if gap > i64::from(bits) + 2 {
        Ball::new(a.clone(), rad + b.above(), bits)
    } else if -gap > i64::from(bits) + 2 {
        Ball::new(Dyadic::ZERO.plus(sign, b), rad + a.above(), bits)
    } else {
        Ball::new(a.plus(sign, b), rad, bits)
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: &Ball) -> Ball {
        sum(self, Sign::Positive, other)
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: &Ball) -> Ball {
        sum(self, Sign::Negative, other)
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: &Ball) -> Ball {
        let rad = self.above() * other.rad + other.mid.above() * self.rad;
        Ball::new(self.mid.mul(&other.mid), rad, self.bits.max(other.bits))
    }
}

impl Div for &Ball {
    type Output = Ball;
    fn div(self, other: &Ball) -> Ball {
        let bits = self.bits.max(other.bits);
        let least = other.below();
        if least.is_zero() {
            return Ball::unbounded(bits);
        }
        let (a, b) = (&self.mid, &other.mid);
        let lift = (i64::from(bits) + 1 + bit_length(&b.mantissa) - bit_length(&a.mantissa)).max(0);
        let (quotient, rest) = shift(&a.mantissa, lift).div_rem(&b.mantissa);
        let unit = a.exponent - b.exponent - lift;
        let (mid, rounding) = if rest.is_zero() {
            (Dyadic::new(quotient, unit).reduced(), Magnitude::ZERO)
        } else {
            (Dyadic::new(quotient, unit), Magnitude::power_of_two(unit))
        };
        let rad = (self.rad + (mid.above() + rounding) * other.rad) / least;
        Ball::new(mid, rad + rounding, bits)
    }
}

by_value!(Ball: Add add, Sub sub, Mul mul, Div div);

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball { mid: self.mid.negated(), ..*self }
    }
}

impl Neg for Ball {
    type Output = Ball;
    fn neg(mut self) -> Ball {
        self.mid.mantissa = -self.mid.mantissa;
        self
    }
}

impl Ball {
    /// The sum of the products of the pairs, with one rounding for each and at half the cost.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Ball, &'a Ball)> + Clone, bits: u32) -> Ball {
        let present = pairs.clone().filter(|(a, b)| !a.mid.is_zero() && !b.mid.is_zero());
        let top = present.clone().map(|(a, b)| a.mid.top() + b.mid.top()).max().unwrap_or(0);
        let unit = top - i64::from(bits) - 8;
        let (mut total, mut roundings) = (Int::ZERO, 0.0);
        for (a, b) in present {
            roundings += f64::from(a.mid.exponent + b.mid.exponent < unit);
            total += product_in_units(&a.mid, &b.mid, unit);
        }
        let rad =
            pairs.fold(Magnitude::new(roundings, unit), |rad, (a, b)| match a.rad.is_zero() {
                true => rad + a.mid.above() * b.rad,
                false => rad + a.above() * b.rad + b.mid.above() * a.rad,
            });
        let total = Dyadic::new(total, unit);
        Ball::new(if rad.is_zero() { total.reduced() } else { total }, rad, bits)
    }

    /// The absolute value.
    pub fn abs(&self) -> Ball {
        if self.mid.is_negative() { -self } else { self.clone() }
    }

    /// The product with `2^exponent`.
    pub fn mul_pow2(&self, exponent: i64) -> Ball {
        // Past this the result overflows, or underflows into a ball around zero, all the same.
        let exponent = exponent.clamp(-4 * MAX_EXPONENT, 4 * MAX_EXPONENT);
        let mid = Dyadic::new(self.mid.mantissa.clone(), self.mid.exponent + exponent);
        Ball::new(mid, self.rad.shifted(exponent), self.bits)
    }

    /// The product with a small integer.
    pub fn mul_i64(&self, factor: i64) -> Ball {
        self * Ball::exact(Dyadic::new(factor.into(), 0), self.bits)
    }

    /// The quotient by a small integer.
    pub fn div_i64(&self, divisor: i64) -> Ball {
        self / Ball::exact(Dyadic::new(divisor.into(), 0), self.bits)
    }

    /// The sum with a small integer.
    pub fn add_i64(&self, term: i64) -> Ball {
        self + Ball::exact(Dyadic::new(term.into(), 0), self.bits)
    }

    /// The reciprocal.
    pub fn recip(&self) -> Ball {
        Ball::one(self.bits) / self
    }

    /// An integer power; the zeroth is one.
    pub fn powi(&self, exponent: i64) -> Ball {
        if exponent == 0 {
            return Ball::one(self.bits);
        }
        let size = exponent.unsigned_abs();
        let result = power(&self.with_bits(self.bits + size.ilog2() + 2), size, |a, b| a * b);
        if exponent < 0 { result.recip() } else { result }.with_bits(self.bits)
    }

    /// The square root; unbounded if the ball reaches below zero.
    pub fn sqrt(&self) -> Ball {
        if self.is_exact_zero() {
            return self.clone();
        }
        if !self.is_positive() {
            return Ball::unbounded(self.bits);
        }
        let (root, rounding) = self.mid.sqrt(self.bits.max(2));
        // |sqrt(x) - sqrt(m)| = |x - m| / (sqrt(x) + sqrt(m))
        let rad = self.rad / root.below() + rounding;
        Ball::new(root, rad, self.bits)
    }
}
