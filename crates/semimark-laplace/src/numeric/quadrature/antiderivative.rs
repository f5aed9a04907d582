//! The antiderivative of a smooth function as a Chebyshev series, to be evaluated at many points.

use semimark_algebra::ball::Ball;
use semimark_algebra::budget;

use super::super::{at_most, sum};

/// The integral of a function from the lower end of a range to any point of it.
pub struct Antiderivative {
    middle: Ball,
    half: Ball,
    /// The Chebyshev coefficients, from degree one.
    coefficients: Vec<Ball>,
    error: Ball,
}

impl Antiderivative {
    /// None unless the series falls to `2^-bits` of its size, or below `tolerance`.
    pub fn new(
        function: &dyn Fn(&Ball) -> Ball,
        from: &Ball,
        to: &Ball,
        tolerance: &Ball,
        bits: u32,
    ) -> Option<Self> {
        let (count, work) = (bits as usize / 2 + 8, bits + 32);
        let (middle, half) = ((to + from).mul_pow2(-1).with_bits(work), (to - from).mul_pow2(-1));
        let angle = Ball::pi(work).div_i64(2 * count as i64);
        let cosines: Vec<Ball> =
            (0..4 * count).map(|k| angle.mul_i64(k as i64).sin_cos().1).collect();
        let values: Vec<Ball> =
            (0..count).map(|j| function(&(&middle + &half * &cosines[2 * j + 1]))).collect();
        let coefficient = |k: usize| {
            budget::checkpoint();
            let waves = (0..count).map(|j| &cosines[k * (2 * j + 1) % cosines.len()]);
            (Ball::dot(values.iter().zip(waves), work) * &half).mul_pow2(1).div_i64(count as i64)
        };
        let mut series: Vec<Ball> = (0..count).map(coefficient).collect();
        let error = sum(series[count - 4..].iter().map(Ball::abs_upper), 32).mul_pow2(2);
        let size = sum(series.iter().map(Ball::abs_upper), 32);
        series.extend([Ball::zero(work), Ball::zero(work)]);
        let integrated = |k: usize| (&series[k - 1] - &series[k + 1]).div_i64(2 * k as i64);
        let coefficients = (1..=count).map(integrated).collect();
        at_most(&error, &(size.mul_pow2(-i64::from(bits)) + tolerance)).then_some(Antiderivative {
            middle,
            half,
            coefficients,
            error,
        })
    }

    /// The integral up to a point of the range.
    pub fn at(&self, x: &Ball) -> Ball {
        let bits = self.middle.bits();
        let u = (x - &self.middle) / &self.half;
        // On midpoints: the recurrence is stable, which its intervals would not show.
        let twice = u.centre().mul_pow2(1);
        let (mut before, mut last) = (Ball::one(bits), u.centre());
        let blur = (u.radius() + Ball::one(bits).mul_pow2(-i64::from(bits)))
            .mul_i64(self.coefficients.len().pow(2) as i64);
        let mut rises = Vec::with_capacity(self.coefficients.len());
        for degree in 1..=self.coefficients.len() {
            rises.push(last.add_i64(if degree % 2 == 1 { 1 } else { -1 }).widen(&blur));
            let next = (&twice * &last - before).centre();
            before = std::mem::replace(&mut last, next);
        }
        Ball::dot(rises.iter().zip(&self.coefficients), bits).widen(&self.error)
    }
}
