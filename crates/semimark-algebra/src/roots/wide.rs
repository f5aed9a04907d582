//! Complex floats with an unbounded exponent.

use std::ops::{Add, Mul, Neg, Sub};

use crate::ball::dyadic::Dyadic;
use crate::ball::horner::Point;
use crate::ball::magnitude::{Magnitude, exp2};

/// Exponents are multiples of this, so that values of everyday size all have exponent zero and
/// cost little more than plain floats.
const STEP: i64 = 256;
const LARGEST: f64 = 340_282_366_920_938_463_463_374_607_431_768_211_456.0;
const SMALLEST: f64 = 1.0 / LARGEST;

/// `(re + i*im) * 2^exponent`, where `|re| + |im|` is zero or within `2^±128`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    re: f64,
    im: f64,
    exponent: i64,
}

impl Wide {
    pub const ZERO: Wide = Wide { re: 0.0, im: 0.0, exponent: 0 };
    pub const ONE: Wide = Wide { re: 1.0, im: 0.0, exponent: 0 };

    #[inline]
    fn normal(re: f64, im: f64, exponent: i64) -> Wide {
        let value = Wide { re, im, exponent };
        if (SMALLEST..=LARGEST).contains(&value.taxicab()) { value } else { value.rescaled() }
    }

    #[cold]
    fn rescaled(mut self) -> Wide {
        if self.is_zero() {
            return Wide::ZERO;
        }
        while self.is_finite() && !(SMALLEST..=LARGEST).contains(&self.taxicab()) {
            let step = if self.taxicab() > 1.0 { STEP } else { -STEP };
            let factor = exp2(-step);
            self =
                Wide { re: self.re * factor, im: self.im * factor, exponent: self.exponent + step };
        }
        self
    }

    /// `(re + i*im) * 2^exponent` for parts of moderate size.
    pub fn new(re: f64, im: f64, exponent: i64) -> Wide {
        let factor = exp2(exponent % STEP);
        Wide::normal(re * factor, im * factor, exponent - exponent % STEP)
    }

    pub fn from_point(point: &Point) -> Wide {
        let unit = point.above().exponent();
        Wide::new(point.re.to_f64(unit), point.im.to_f64(unit), unit)
    }

    /// The value of a finite number, but for a part too small to count beside the other.
    pub fn to_point(self) -> Point {
        let part = |value| Dyadic::from_f64(value, self.exponent);
        let mut point = Point { re: part(self.re), im: part(self.im) };
        point.truncate(self.size().exponent() - 56);
        point
    }

    #[inline]
    fn taxicab(self) -> f64 {
        self.re.abs() + self.im.abs()
    }

    pub fn is_zero(self) -> bool {
        self.taxicab() == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.taxicab().is_finite()
    }

    /// The modulus, up to a rounding.
    pub fn size(self) -> Magnitude {
        Magnitude::new((self.re * self.re + self.im * self.im).sqrt(), self.exponent)
    }

    /// `|re| + |im|`, a quick stand-in for the modulus.
    #[inline]
    pub fn rough_size(self) -> Wide {
        Wide { re: self.taxicab(), im: 0.0, exponent: self.exponent }
    }

    #[inline]
    pub fn recip(self) -> Wide {
        let factor = 1.0 / (self.re * self.re + self.im * self.im);
        Wide::normal(self.re * factor, -self.im * factor, -self.exponent)
    }

    #[cold]
    fn add_unaligned(self, other: Wide) -> Wide {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (large, small) =
            if self.exponent > other.exponent { (self, other) } else { (other, self) };
        let factor = exp2(small.exponent - large.exponent);
        Wide::normal(large.re + small.re * factor, large.im + small.im * factor, large.exponent)
    }
}

impl Add for Wide {
    type Output = Wide;
    #[inline]
    fn add(self, other: Wide) -> Wide {
        if self.exponent != other.exponent {
            return self.add_unaligned(other);
        }
        Wide::normal(self.re + other.re, self.im + other.im, self.exponent)
    }
}

impl Neg for Wide {
    type Output = Wide;
    #[inline]
    fn neg(self) -> Wide {
        Wide { re: -self.re, im: -self.im, exponent: self.exponent }
    }
}

impl Sub for Wide {
    type Output = Wide;
    #[inline]
    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;
    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::normal(
            self.re * other.re - self.im * other.im,
            self.re * other.im + self.im * other.re,
            self.exponent + other.exponent,
        )
    }
}
