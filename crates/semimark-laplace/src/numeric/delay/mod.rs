//! Certified values of an inverse transform with delays inside a loop.
//!
//! The transform is a ratio of quasi-polynomials. Early on, its delay equation is integrated step
//! by step (`steps`). After many delays a contour integral is cheaper, and its cost does not grow
//! with time (`contour`). Delays with no coarse common measure get a series each (`series`).

mod contour;
mod quasi;
mod series;
mod steps;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};

use semimark_algebra::ball::Ball;

use super::Time;
pub use quasi::QuasiPolynomial;
use steps::March;

/// So many multiplications are done before anybody waits.
const QUICK_COST: f64 = 2e6;

/// Gives the numerator and the denominator of a transform to a precision.
pub type Transform<'a> = &'a dyn Fn(u32) -> (QuasiPolynomial, QuasiPolynomial);

/// Inverts one transform, and remembers how far it has come for the next, later time.
#[derive(Debug, Default)]
pub struct DelayInverse {
    march: Mutex<Option<March>>,
}

impl DelayInverse {
    /// The right-continuous inverse at `time`, with an error of about `2^-bits`.
    ///
    /// The result is unbounded unless the undelayed part of the denominator has the highest
    /// degree in it, and a higher one than the numerator.
    pub fn at(&self, transform: Transform, time: &Time, bits: u32) -> Ball {
        self.within(f64::INFINITY, transform, time, bits).unwrap_or_else(|| Ball::unbounded(bits))
    }

    /// The same; none if every method takes more than about `cost` multiplications.
    pub fn within(&self, cost: f64, transform: Transform, time: &Time, bits: u32) -> Option<Ball> {
        let (numerator, denominator) = transform(64);
        if !denominator.is_causal() || numerator.length() >= denominator.length() {
            return None;
        }
        let lock = || self.march.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(plan) = steps::Plan::new(&numerator, &denominator, time, bits) else {
            return Some(Ball::unbounded(bits));
        };
        let resumed = lock().take().filter(|march| march.serves(&plan));
        let by_steps = plan.cost(resumed.as_ref());
        let instant = time.enclose(2 * bits + 64);
        let by_series = |allowance| series::invert(transform, time, bits, allowance);
        let is_long = by_steps > QUICK_COST;
        let around = (is_long.then(|| by_series(QUICK_COST)).flatten())
            .or_else(|| contour::invert(transform, &instant, bits, by_steps.min(10.0 * cost)))
            .or_else(|| is_long.then(|| by_series(by_steps.min(cost))).flatten());
        if around.is_some() || by_steps > cost {
            *lock() = resumed;
            return around;
        }
        let mut march = resumed.unwrap_or_else(|| March::new(transform, &plan));
        let value = march.value(&plan, time);
        *lock() = Some(march);
        Some(value)
    }
}
