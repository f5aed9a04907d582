//! Field operations and derivatives. Only the factors that can cancel are tried (Henrici).

use std::iter::{Product, Sum};
use std::ops::Neg;

use super::RatFun;
use super::factored::{self, Factors};
use crate::operators::binary_operator;
use crate::schedule::balanced;
use crate::{Poly, Rational, Var, integer};

binary_operator!(RatFun, Add, add, add);
binary_operator!(RatFun, Sub, sub, |a, b| add(a, &-b));
binary_operator!(RatFun, Mul, mul, multiply);

/// Ends the computation if the product of two fractions is past the bound on digits.
fn require_product(a: &Rational, b: &Rational) {
    let length =
        |x: &Rational| integer::bits(x.numerator()).max(integer::bits(x.denominator().as_ibig()));
    if length(a) + length(b) > 256 {
        crate::budget::checkpoint();
        integer::require_bits((length(a) + length(b) - 2) as f64);
    }
}

fn add(a: &RatFun, b: &RatFun) -> RatFun {
    if a.is_zero() || b.is_zero() {
        return if a.is_zero() { b.clone() } else { a.clone() };
    }
    if a.numerator == b.numerator && a.denominator == b.denominator {
        return a.with_scale(&a.scale + &b.scale);
    }
    let aligned = factored::align(a.denominator(), b.denominator());
    let left =
        &a.numerator * factored::expand(aligned.iter().map(|(f, x, y)| (f, y.saturating_sub(*x))));
    let right =
        &b.numerator * factored::expand(aligned.iter().map(|(f, x, y)| (f, x.saturating_sub(*y))));
    // With a.scale / b.scale = u/v, the sum is (u*left + v*right) * b.scale / v.
    let ratio = &a.scale / &b.scale;
    let v = integer::denominator(&ratio);
    let (content, mut numerator) = left.combine(ratio.numerator(), &right, &v).primitive();
    if content.is_zero() {
        return RatFun::zero();
    }
    let (mut tied, mut factors) = (Factors::new(), Factors::new());
    for (factor, x, y) in aligned {
        if x == y { &mut tied } else { &mut factors }.push((factor, x.max(y)));
    }
    factors.extend(factored::cancel(&mut numerator, &tied));
    factors.sort();
    RatFun::assemble(&b.scale * integer::fraction(content, v), numerator, factors)
}

fn multiply(a: &RatFun, b: &RatFun) -> RatFun {
    require_product(&a.scale, &b.scale);
    let scale = &a.scale * &b.scale;
    if a.is_constant() || b.is_constant() {
        return if a.is_constant() { b } else { a }.with_scale(scale);
    }
    let (mut left, mut right) = (a.numerator.clone(), b.numerator.clone());
    let factors = factored::merge(
        factored::cancel(&mut right, a.denominator()),
        factored::cancel(&mut left, b.denominator()),
    );
    RatFun::assemble(scale, left * right, factors)
}

impl RatFun {
    fn with_scale(&self, scale: Rational) -> RatFun {
        if scale.is_zero() {
            return RatFun::zero();
        }
        RatFun { scale, numerator: self.numerator.clone(), denominator: self.denominator.clone() }
    }

    /// The reciprocal, unless this is zero.
    pub fn inverse(&self) -> Option<RatFun> {
        (!self.is_zero()).then(|| {
            let factors = self.numerator.square_free().1;
            RatFun::assemble(Rational::ONE / &self.scale, self.expanded_denominator(), factors)
        })
    }

    /// The quotient, unless the divisor is zero.
    pub fn checked_div(&self, divisor: &RatFun) -> Option<RatFun> {
        if self.denominator.is_none() || divisor.denominator.is_none() {
            return Some(self * divisor.inverse()?);
        }
        // Shared factors of the denominators cancel before anything is expanded.
        let aligned = factored::align(self.denominator(), divisor.denominator());
        let excess = |of: &RatFun, power: fn(u32, u32) -> u32| {
            let powers = aligned.iter().map(|(factor, x, y)| (factor.clone(), power(*x, *y)));
            let factors = powers.filter(|(_, power)| *power > 0).collect();
            RatFun::assemble(of.scale.clone(), of.numerator.clone(), factors)
        };
        Some(
            excess(self, u32::saturating_sub)
                * excess(divisor, |x, y| y.saturating_sub(x)).inverse()?,
        )
    }

    /// A power; `0^0` is one.
    pub fn pow(&self, exponent: u32) -> RatFun {
        let factors = factored::raise(self.denominator(), exponent);
        factored::require_degrees(&factors);
        for part in [self.scale.numerator(), self.scale.denominator().as_ibig()] {
            integer::require_bits(integer::log2(part) * f64::from(exponent));
        }
        let numerator = self.numerator.pow(exponent);
        let scale = match self.scale.is_int() {
            true => integer::power(self.scale.numerator(), exponent).into(),
            false => self.scale.pow(exponent as _),
        };
        RatFun::assemble(scale, numerator, factors)
    }

    /// The partial derivative.
    pub fn derivative(&self, var: &Var) -> RatFun {
        // The logarithmic derivative of the denominator, as slope / support.
        let moving = self.denominator().iter().filter(|(factor, _)| factor.contains(var));
        let parts = moving.map(|(f, power)| (f.derivative(var).scale(&(*power).into()), f.clone()));
        let (slope, support) = balanced(parts, |(a, b), (c, d)| (a * &d + c * &b, b * d))
            .unwrap_or((Poly::zero(), Poly::one()));
        let numerator = self.numerator.derivative(var) * support - &self.numerator * slope;
        let (content, mut numerator) = numerator.primitive();
        if content.is_zero() {
            return RatFun::zero();
        }
        let raise = |(f, power): &(Poly, u32)| (f.clone(), power + u32::from(f.contains(var)));
        let factors: Factors = self.denominator().iter().map(raise).collect();
        let factors = factored::cancel(&mut numerator, &factors);
        RatFun::assemble(&self.scale * content, numerator, factors)
    }
}

impl Neg for &RatFun {
    type Output = RatFun;

    fn neg(self) -> RatFun {
        self.with_scale(-&self.scale)
    }
}

impl Neg for RatFun {
    type Output = RatFun;

    fn neg(self) -> RatFun {
        RatFun { scale: -self.scale, ..self }
    }
}

impl Sum for RatFun {
    fn sum<I: Iterator<Item = RatFun>>(terms: I) -> RatFun {
        balanced(terms, |a, b| a + b).unwrap_or_default()
    }
}

impl<'a> Sum<&'a RatFun> for RatFun {
    fn sum<I: Iterator<Item = &'a RatFun>>(terms: I) -> RatFun {
        terms.cloned().sum()
    }
}

impl Product for RatFun {
    fn product<I: Iterator<Item = RatFun>>(factors: I) -> RatFun {
        balanced(factors, |a, b| a * b).unwrap_or_else(RatFun::one)
    }
}
