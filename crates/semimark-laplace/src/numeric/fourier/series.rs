//! The Fourier series of one time scale, its window, and the estimate of its error.
//!
//! The series has period `2T` with `T` a power of two, and serves the times from `2T/3` to `4T/3`.
//! It is summed under two windows, an octave apart. The difference of the *complex* sums is the
//! content of that octave near the time asked for. Unlike its real part, it does not vanish at a
//! jump, where the series converges to the wrong value.

use std::f64::consts::{LN_2, PI};

use semimark_algebra::ball::{Ball, Complex};
use semimark_algebra::budget;

use super::Line;

/// The most samples on a line, and the most products of a sample and a node of a quadrature.
const MAX_SAMPLES: f64 = 12_000.0;
const MAX_PRODUCTS: f64 = 1.2e8;
/// A jump's error is 2.3 times its content in an octave; this power of two covers that well.
const SAFETY_BITS: i64 = 3;

/// So many bits may cancel in a sample before its precision is raised, and by so many at most.
const TOLERATED_LOSS: u32 = 12;
const MAX_GUARD: u32 = 192;

/// One time scale.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The binary logarithm of `T`.
    pub octave: i64,
    /// The function grows no faster than `exp(growth*t)`.
    pub growth: f64,
    pub accuracy: u32,
}

/// The terms `G(s) exp(s*t)` of a function's series along a line.
pub(super) type Terms<'a> = &'a dyn Fn(&Line) -> Vec<Complex>;

pub(super) struct Estimate {
    pub value: Ball,
    /// Whether the octave beyond the window was empty.
    pub converged: bool,
    /// The doublings that were used.
    pub doublings: u32,
}

/// The octave whose series serves a positive time.
pub(super) fn octave_of(time: &Ball) -> i64 {
    (time.log2_abs() + 0.75_f64.log2()).ceil() as i64
}

impl Scale {
    fn half_period(self) -> f64 {
        (self.octave as f64).exp2()
    }

    /// Undoing the damping magnifies every error by up to so many bits, growth apart.
    fn magnification(self) -> f64 {
        f64::from(self.accuracy) * 2.0 / 3.0
    }

    /// How many standard deviations of a window's edge are felt.
    fn edge(self) -> f64 {
        (2.0 * LN_2 * (f64::from(self.accuracy) + self.magnification())).sqrt()
    }

    /// The index at which the lower window has fallen by half.
    fn cutoff(self, doublings: u32) -> f64 {
        self.edge().powi(2) * 1.5 / PI * f64::from(1_u32 << doublings)
    }

    /// The highest frequency that the lower window passes.
    pub fn bandwidth(self, doublings: u32) -> f64 {
        self.cutoff(doublings) * PI / self.half_period()
    }

    /// How often the samples may be doubled, if each takes `cost` products of its own and a
    /// quadrature up to the time `reach`.
    pub fn most_doublings(self, reach: f64, cost: usize) -> u32 {
        let slowness = if self.accuracy > 80 { 12.0 } else { 1.0 };
        let is_affordable = |doublings: &u32| {
            let count = 3.25 * self.cutoff(*doublings);
            let waves = count * (reach / self.half_period() / 2.0).min(1.0);
            let nodes = if reach > 0.0 { 600.0 + 6.0 * waves } else { 0.0 };
            count <= MAX_SAMPLES && count * (nodes * slowness + 50.0 * cost as f64) <= MAX_PRODUCTS
        };
        (1..).take_while(is_affordable).last().unwrap_or(0)
    }

    fn line(self, doublings: u32, guard: u32) -> Line {
        let bits = self.accuracy + self.magnification() as u32 + 8 + guard;
        let damping = f64::from(self.accuracy + 8) * LN_2 / 2.0 / self.half_period();
        Line {
            abscissa: Ball::from_f64(self.growth + damping, bits),
            step: Ball::pi(bits + 64).mul_pow2(-self.octave),
            count: (3.25 * self.cutoff(doublings)) as usize,
            horizon: Some(Ball::one(bits).mul_pow2(self.octave + 1)),
            bits,
        }
    }

    /// The size of the function one period on, by a Chernoff bound from one real point, and the
    /// bits that cancel in the transform there: at late times, `1 - b(s)` is small.
    pub fn probe(self, terms: Terms) -> (Ball, u32) {
        let point = Ball::from_f64(self.growth + 1.0 / self.half_period(), 64);
        let Line { bits, horizon, .. } = self.line(0, 0);
        let horizon = horizon.map(|horizon| horizon.mul_pow2(8));
        let mut guard = 0;
        let value = loop {
            let line =
                Line { horizon: horizon.clone(), ..Line::single(point.clone(), bits + guard) };
            let value = terms(&line)[0].abs();
            let accurate = value.accurate_bits().clamp(0, bits.into()) as u32;
            if accurate + TOLERATED_LOSS >= bits || guard >= MAX_GUARD {
                break value;
            }
            guard += (bits - accurate).next_multiple_of(16);
        };
        (value.abs_upper() * point.mul_pow2(self.octave + 1).exp() * point, guard)
    }

    /// The sum, with the number of samples doubled from `least` to `most` times until it settles.
    pub fn sum(self, terms: Terms, least: u32, most: u32) -> Estimate {
        let (later_size, guard) = self.probe(terms);
        if !later_size.is_finite() {
            return Estimate { value: later_size, converged: false, doublings: most };
        }
        let aliasing = later_size * (-self.line(0, 0).abscissa.mul_pow2(self.octave + 1)).exp();
        let mut doublings = least;
        loop {
            let line = self.line(doublings, guard);
            let terms = terms(&line);
            let (cutoff, width) = (self.cutoff(doublings), self.cutoff(doublings) / self.edge());
            let lower = windowed(&terms, cutoff, width, line.bits)
                .scale(&Ball::one(64).mul_pow2(-self.octave));
            let upper = windowed(&terms, 2.0 * cutoff, 1.25 * width, line.bits)
                .scale(&Ball::one(64).mul_pow2(-self.octave));
            let content = (&upper - lower).centre().abs();
            let floor = (&aliasing + upper.re.radius()).mul_pow2(SAFETY_BITS);
            let converged = content.log2_abs() <= floor.log2_abs();
            if converged || doublings >= most {
                let value = upper.re.widen(&aliasing).widen(&content.mul_pow2(SAFETY_BITS));
                return Estimate { value, converged, doublings };
            }
            doublings += 1;
        }
    }
}

/// The trapezoidal sum under a window that falls like a normal distribution function.
fn windowed(terms: &[Complex], centre: f64, width: f64, bits: u32) -> Complex {
    let bits = bits + 32;
    let variance = Ball::from_f64(2.0 * width * width, bits);
    let (centre, curvature) =
        (Ball::from_f64(centre, bits), (Ball::from_i64(-2, bits) / &variance).exp());
    let mut density = (-(&centre * &centre) / &variance).exp();
    let mut ratio = (centre.mul_pow2(1).add_i64(-1) / variance).exp();
    // The window is the mean of sharp cut-offs, so this is a mean of partial sums.
    let mut partial = terms[0].scale(&Ball::one(bits).mul_pow2(-1));
    let (mut total, mut weight) = (partial.scale(&density), density.clone());
    for term in &terms[1..] {
        budget::checkpoint();
        density = density * &ratio;
        ratio = ratio * &curvature;
        partial = partial + term;
        total = total + partial.scale(&density);
        weight = weight + &density;
    }
    total.scale(&weight.recip())
}
