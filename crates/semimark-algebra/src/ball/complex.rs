//! Complex balls: rectangles with a real ball for each side.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::elementary::angle_at;
use super::magnitude::Magnitude;
use super::real::accuracy;
use super::{Ball, by_value, power};

/// An enclosure of a complex number. One whose imaginary part is exactly zero is real, and real
/// operands give a real result wherever the mathematics does.
#[derive(Clone, Debug)]
pub struct Complex {
    /// The real part.
    pub re: Ball,
    /// The imaginary part.
    pub im: Ball,
}

impl From<Ball> for Complex {
    fn from(re: Ball) -> Self {
        Complex { im: Ball::zero(re.bits), re }
    }
}

impl Complex {
    /// The number `re + i*im`.
    pub fn new(re: Ball, im: Ball) -> Self {
        Complex { re, im }
    }

    /// The ball that says nothing.
    pub fn unbounded(bits: u32) -> Self {
        Self::new(Ball::unbounded(bits), Ball::unbounded(bits))
    }

    /// The working precision.
    pub fn bits(&self) -> u32 {
        self.re.bits.max(self.im.bits)
    }

    /// The same enclosure at another working precision.
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::new(self.re.with_bits(bits), self.im.with_bits(bits))
    }

    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.im.is_exact_zero()
    }

    /// Whether both parts are bounded.
    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    /// Whether the value may be zero.
    pub fn contains_zero(&self) -> bool {
        self.re.contains_zero() && self.im.contains_zero()
    }

    /// How many leading bits are certain, relative to the larger part.
    pub fn accurate_bits(&self) -> i64 {
        accuracy(self.re.mid.below().max(self.im.mid.below()), self.re.rad.max(self.im.rad))
    }

    /// The complex conjugate.
    pub fn conj(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    /// The product with a real ball.
    pub fn scale(&self, factor: &Ball) -> Self {
        if self.is_real() {
            return (&self.re * factor).into();
        }
        Self::new(&self.re * factor, &self.im * factor)
    }

    /// Adds the absolute value of `error` to the radius of both parts.
    pub fn widen(&self, error: &Ball) -> Self {
        Self::new(self.re.widen(error), self.im.widen(error))
    }

    /// The modulus.
    pub fn abs(&self) -> Ball {
        if self.is_real() {
            return self.re.abs();
        }
        self.centre().norm().sqrt().widened(self.disc_radius())
    }

    /// The midpoint as an exact ball.
    pub fn centre(&self) -> Self {
        Self::new(self.re.centre(), self.im.centre())
    }

    fn norm(&self) -> Ball {
        &self.re * &self.re + &self.im * &self.im
    }

    /// The radius of the disc around the midpoint that holds the rectangle.
    pub(crate) fn disc_radius(&self) -> Magnitude {
        self.re.rad.hypot(self.im.rad)
    }

    /// An integer power; the zeroth is one.
    pub fn powi(&self, exponent: i64) -> Self {
        if self.is_real() || exponent == 0 {
            return self.re.powi(exponent).with_bits(self.bits()).into();
        }
        let size = exponent.unsigned_abs();
        let result = power(&self.with_bits(self.bits() + 2 * size.ilog2() + 2), size, |a, b| a * b);
        if exponent < 0 { result.recip() } else { result }.with_bits(self.bits())
    }

    /// The reciprocal.
    pub fn recip(&self) -> Self {
        Self::from(Ball::one(self.bits())) / self
    }

    /// The exponential function.
    pub fn exp(&self) -> Self {
        if self.is_real() {
            return self.re.exp().into();
        }
        let (sin, cos) = self.im.sin_cos();
        Self::new(cos, sin).scale(&self.re.exp())
    }

    /// The principal argument, in (-pi, pi].
    pub fn arg(&self) -> Ball {
        let bits = self.bits();
        if self.contains_zero() || !self.is_finite() {
            return Ball::unbounded(bits);
        }
        if self.is_real() {
            return if self.re.is_positive() { Ball::zero(bits) } else { Ball::pi(bits) };
        }
        if self.im.contains_zero() && !self.re.is_positive() {
            return Ball::zero(bits).widen(&Ball::pi(bits));
        }
        let variation = self.disc_radius() / self.re.below().max(self.im.below());
        angle_at(&self.im.mid, &self.re.mid, bits).widened(variation).with_bits(bits)
    }

    /// The principal logarithm.
    pub fn ln(&self) -> Self {
        Self::new(self.abs().ln(), self.arg())
    }

    /// The principal square root.
    pub fn sqrt(&self) -> Self {
        let bits = self.bits();
        if self.is_real() && self.re.sign().is_some() {
            let root = self.re.abs().sqrt();
            return if self.re.is_negative() {
                Self::new(Ball::zero(bits), root)
            } else {
                root.into()
            };
        }
        // The larger part comes without cancellation, and the smaller from it.
        let large = (self.abs() + self.re.abs()).mul_pow2(-1).sqrt();
        let small = (&self.im / &large).mul_pow2(-1);
        match (small.is_finite(), self.re.mid.is_negative(), self.im.sign()) {
            (true, false, _) => Self::new(large, small),
            (true, true, Some(Ordering::Greater)) => Self::new(small, large),
            (true, true, Some(Ordering::Less)) => Self::new(-small, -large),
            _ => {
                let any = Ball::around_zero(self.abs().above().sqrt(), bits);
                Self::new(any.clone(), any)
            }
        }
    }
}

impl Add for &Complex {
    type Output = Complex;
    fn add(self, other: &Complex) -> Complex {
        Complex::new(&self.re + &other.re, &self.im + &other.im)
    }
}

impl Sub for &Complex {
    type Output = Complex;
    fn sub(self, other: &Complex) -> Complex {
        Complex::new(&self.re - &other.re, &self.im - &other.im)
    }
}

impl Mul for &Complex {
    type Output = Complex;
    fn mul(self, other: &Complex) -> Complex {
        if other.is_real() {
            return self.scale(&other.re);
        }
        if self.is_real() {
            return other.scale(&self.re);
        }
        Complex::new(
            &self.re * &other.re - &self.im * &other.im,
            &self.re * &other.im + &self.im * &other.re,
        )
    }
}

impl Div for &Complex {
    type Output = Complex;
    fn div(self, other: &Complex) -> Complex {
        if !other.is_real() {
            return (self * other.conj()).scale(&other.norm().recip());
        }
        if self.is_real() {
            return (&self.re / &other.re).into();
        }
        Complex::new(&self.re / &other.re, &self.im / &other.re)
    }
}

by_value!(Complex: Add add, Sub sub, Mul mul, Div div);

impl Neg for &Complex {
    type Output = Complex;
    fn neg(self) -> Complex {
        Complex::new(-&self.re, -&self.im)
    }
}

impl Neg for Complex {
    type Output = Complex;
    fn neg(self) -> Complex {
        Complex::new(-self.re, -self.im)
    }
}
