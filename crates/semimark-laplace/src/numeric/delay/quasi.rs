//! Sums of polynomials times delays.

use semimark_algebra::Rational;
use semimark_algebra::ball::{Ball, Complex};

use super::super::sum;

/// The sum of `polynomial(s) * exp(-delay*s)` over its terms.
#[derive(Clone, Debug)]
pub struct QuasiPolynomial {
    /// Distinct delays from zero up, each with ascending coefficients.
    pub terms: Vec<(Rational, Vec<Ball>)>,
}

/// Bounds on a function over a disc.
pub(super) struct Range {
    pub centre: Complex,
    /// How far the values stray from the one at the centre.
    pub variation: Ball,
}

/// A delay is expanded in a series over a disc only if it turns by less than this.
const MAX_EXPANDED_TURN: f64 = 2.0;

fn modulus(z: &Complex) -> Ball {
    z.with_bits(32).abs().abs_upper()
}

impl QuasiPolynomial {
    /// One more than the highest degree.
    pub(super) fn length(&self) -> usize {
        self.terms.iter().map(|(_, coefficients)| coefficients.len()).max().unwrap_or(0)
    }

    /// The number of coefficients.
    pub(super) fn size(&self) -> usize {
        self.terms.iter().map(|(_, coefficients)| coefficients.len()).sum()
    }

    /// Whether the undelayed term has the highest degree.
    pub(super) fn is_causal(&self) -> bool {
        self.terms.first().is_some_and(|(delay, own)| delay.is_zero() && own.len() == self.length())
    }

    pub(super) fn leading(&self) -> &Ball {
        &self.terms[0].1[self.length() - 1]
    }

    pub(super) fn at(&self, s: &Complex) -> Complex {
        let bits = s.bits();
        let next = |power: &Complex| Some(power * s);
        let powers: Vec<Complex> =
            std::iter::successors(Some(Ball::one(bits).into()), next).take(self.length()).collect();
        self.terms.iter().fold(Ball::zero(bits).into(), |total: Complex, (delay, coefficients)| {
            let re = Ball::dot(powers.iter().map(|power| &power.re).zip(coefficients), bits);
            let im = Ball::dot(powers.iter().map(|power| &power.im).zip(coefficients), bits);
            total + Complex::new(re, im) * s.scale(&-Ball::from_rational(delay, bits)).exp()
        })
    }

    /// For each degree, a bound on its coefficient wherever `Re s >= -depth`.
    pub(super) fn majorant(&self, depth: &Ball) -> Vec<Ball> {
        let mut sizes = vec![Ball::zero(depth.bits()); self.length()];
        for (delay, coefficients) in &self.terms {
            let growth = (Ball::from_rational(delay, depth.bits()) * depth).exp();
            for (size, c) in sizes.iter_mut().zip(coefficients) {
                *size = &*size + c.abs() * &growth;
            }
        }
        sizes
    }

    /// Bounds over a disc. The terms are expanded and added before any absolute value is taken,
    /// for they cancel to a high order near zero.
    pub(super) fn over_disc(&self, centre: &Complex, radius: &Ball) -> Range {
        let bits = centre.bits();
        let zero = Complex::from(Ball::zero(bits));
        let order = self.length() + 6;
        let mut series = vec![zero; self.length() + order];
        let mut rest = Ball::zero(32);
        for (delay, coefficients) in &self.terms {
            let delay = Ball::from_rational(delay, bits);
            let factor = centre.scale(&-&delay).exp();
            let local = shifted(coefficients, centre, radius);
            let size = sum(local.iter().map(modulus), 32) * modulus(&factor);
            let turn = delay * radius;
            if turn.to_f64() > MAX_EXPANDED_TURN {
                // Only the real part of the disc's extent changes the size of the delay.
                rest = rest + size * turn.exp();
                continue;
            }
            let mut power = Ball::one(bits);
            let local: Vec<Complex> = local.iter().map(|c| c * &factor).collect();
            for k in 0..order {
                if power.is_exact_zero() {
                    break;
                }
                for (total, c) in series[k..].iter_mut().zip(&local) {
                    *total = &*total + c.scale(&power);
                }
                power = (power * &turn).div_i64(-(k as i64) - 1);
            }
            rest = rest + size * power.abs() * turn.exp();
        }
        let variation = sum(series[1..].iter().map(modulus), 32) + rest;
        Range { centre: series.swap_remove(0), variation }
    }
}

/// The coefficients of `p(centre + radius*u)` in `u`.
pub(super) fn shifted(coefficients: &[Ball], centre: &Complex, radius: &Ball) -> Vec<Complex> {
    let mut local: Vec<Complex> = coefficients.iter().cloned().map(Complex::from).collect();
    let mut power = Ball::one(centre.bits());
    for done in 0..local.len() {
        for k in (done + 1..local.len()).rev() {
            local[k - 1] = &local[k - 1] + &local[k] * centre;
        }
        local[done] = local[done].scale(&power);
        power = power * radius;
    }
    local
}
