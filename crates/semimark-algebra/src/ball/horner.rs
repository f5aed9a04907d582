//! Integer polynomials at complex balls.
//!
//! The polynomial is evaluated at the midpoint in fixed point, with a unit for each degree. A
//! rounding error at degree `k` acts exactly like a change of coefficient `k`, so the errors add
//! up as a polynomial in `|z|` and do not compound as they would in nested rectangles.

use super::dyadic::{self, Dyadic, bit_length, shift};
use super::magnitude::Magnitude;
use super::{Ball, Complex};
use crate::budget;
use crate::number::Int;

/// An exact complex number.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub re: Dyadic,
    pub im: Dyadic,
}

impl Point {
    pub fn above(&self) -> Magnitude {
        self.re.above().hypot(self.im.above())
    }

    pub fn sub(&self, other: &Point) -> Point {
        Point { re: self.re.sub(&other.re), im: self.im.sub(&other.im) }
    }

    /// Drops the bits below `2^unit`, and returns a bound on the move.
    pub fn truncate(&mut self, unit: i64) -> Magnitude {
        self.re.truncate(unit) + self.im.truncate(unit)
    }

    /// The square around this point; a real point gives a real ball.
    pub fn enclosure(&self, radius: Magnitude, real: bool, bits: u32) -> Complex {
        let re = Ball::new(self.re.clone(), radius, bits);
        if real { re.into() } else { Complex::new(re, Ball::new(self.im.clone(), radius, bits)) }
    }
}

/// Upper bounds on a polynomial with coefficients of the given sizes, and on its derivative, in
/// the disc of the given radius around zero.
pub(crate) fn majorant(
    sizes: impl DoubleEndedIterator<Item = Magnitude>,
    radius: Magnitude,
) -> (Magnitude, Magnitude) {
    sizes.rev().fold((Magnitude::ZERO, Magnitude::ZERO), |(value, slope), size| {
        (value * radius + size, slope * radius + value)
    })
}

/// The value at `z`, and a bound on its error: about `2^-bits` of the largest term.
pub(crate) fn evaluate(coefficients: &[Int], z: &Point, bits: u32) -> (Point, Magnitude) {
    let size = z.above();
    if size.is_zero() || coefficients.iter().skip(1).all(Int::is_zero) {
        let re = Dyadic::new(coefficients.first().cloned().unwrap_or_default(), 0);
        return (Point { re, im: Dyadic::ZERO }, Magnitude::ZERO);
    }
    let slope = size.log2();
    let rise = |degree: usize| (degree as f64 * slope) as i64;
    let terms = coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
    let largest = terms.map(|(k, c)| bit_length(c) + rise(k)).max().unwrap_or(0);
    let floor = largest - i64::from(bits) - i64::from(coefficients.len().ilog2()) - 3;

    // Off the axis this divides by the real quadratic of z and its conjugate.
    let real = z.im.is_zero();
    let (linear, constant) = match real {
        true => (z.re.clone(), Dyadic::ZERO),
        false => (z.re.add(&z.re), z.re.mul(&z.re).add(&z.im.mul(&z.im))),
    };
    let (mut last, mut before, mut error) = (Dyadic::ZERO, Dyadic::ZERO, Magnitude::ZERO);
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        if degree % 64 == 63 || bits > 20_000 {
            budget::checkpoint();
        }
        let unit = floor - rise(degree);
        let mut sum = shift(coefficient, -unit) + product_in_units(&last, &linear, unit);
        if !real {
            sum -= product_in_units(&before, &constant, unit);
        }
        error = error * size + Magnitude::new(3.0, unit);
        before = std::mem::replace(&mut last, Dyadic::new(sum, unit));
    }
    if real {
        return (Point { re: last, im: Dyadic::ZERO }, error);
    }
    (Point { re: last.sub(&before.mul(&z.re)), im: before.mul(&z.im) }, error)
}

/// `a * b / 2^unit`, off by less than one.
pub(super) fn product_in_units(a: &Dyadic, b: &Dyadic, unit: i64) -> Int {
    let product = a.mul(b);
    match usize::try_from(unit - product.exponent) {
        Ok(dropped) => product.mantissa >> dropped,
        Err(_) => product.in_units(unit),
    }
}

/// The polynomial with these ascending coefficients at every point of `at`.
pub fn horner(coefficients: &[Int], at: &Complex) -> Complex {
    let bits = at.bits();
    let mut z = Point { re: at.re.mid.clone(), im: at.im.mid.clone() };
    let exponent = if z.above().is_zero() { 0 } else { z.above().exponent() };
    // The fixed-point units below need degree * exponent to be exact in a float.
    if !at.is_finite() || exponent.abs().saturating_mul(coefficients.len() as i64) > 1 << 40 {
        let constant = |c: &Int| Complex::from(Ball::from_int(c, bits));
        let zero = constant(&Int::ZERO);
        return coefficients.iter().rev().fold(zero, |sum, c| sum * at + constant(c));
    }
    let radius = at.disc_radius() + z.truncate(exponent - i64::from(bits) - 8);
    let (value, rounding) = evaluate(coefficients, &z, bits);
    let sizes = coefficients.iter().map(|c| dyadic::above(c, 0));
    let (_, slope) = majorant(sizes, z.above() + radius);
    value.enclosure(rounding + slope * radius, at.is_real(), bits)
}
