//! One Taylor series for each delay, for delays whose common measure is too fine to step by.
//!
//! The transform is expanded as the sum of `c[delay][k] * exp(-delay*s) / s^(k+1)`. For weights
//! `exp(-damping*delay)` and `1/rate^(k+1)` under which the other terms of the denominator add up
//! to at most 3/4 of the leading one, the weighted sum of all `|c|` is at most four times that of
//! the numerator. That bounds what the truncated series leave out.

use std::f64::consts::{E, LOG2_E};

use semimark_algebra::ball::Ball;
use semimark_algebra::{Rational, budget};

use super::super::arrivals::arrivals;
use super::super::{Time, at_most, sum};
use super::{QuasiPolynomial, Transform};

/// The most coefficients that are held at once.
const MAX_COEFFICIENTS: f64 = 1.5e6;

/// The sum of `sizes[k] / rate^(order - k)` below the order.
fn weighed(sizes: &[Ball], order: usize, rate: &Ball) -> Ball {
    let terms = sizes.iter().take(order).enumerate();
    sum(terms.map(|(k, size)| size * rate.powi(k as i64 - order as i64)), 64)
}

/// The damping and the rate of the weights, from `1/time` up.
fn weights(denominator: &QuasiPolynomial, time: &Ball) -> Option<(Ball, Ball)> {
    let (order, leading) = (denominator.length() - 1, denominator.leading().abs());
    let rising = || {
        let next = |x: &Ball| Some(x.mul_i64(5).mul_pow2(-2).abs_upper());
        std::iter::successors(Some(time.recip().abs_upper()), next).take(40)
    };
    let damping = rising().find(|damping| {
        at_most(&(&denominator.majorant(&-damping)[order] - &leading), &leading.mul_pow2(-1))
    })?;
    let sizes = denominator.majorant(&-&damping);
    let rate =
        rising().find(|rate| at_most(&weighed(&sizes, order, rate), &leading.mul_pow2(-2)))?;
    Some((damping, rate))
}

/// The inverse at a positive time, if that takes fewer than `allowance` multiplications.
pub(super) fn invert(transform: Transform, time: &Time, bits: u32, allowance: f64) -> Option<Ball> {
    let (numerator, denominator) = transform(64);
    let (order, instant) = (denominator.length() - 1, time.enclose(64).abs_upper());
    let (damping, rate) = weights(&denominator, &instant)?;
    let scale = weighed(&numerator.majorant(&-&damping), order, &rate) / denominator.leading();
    let mut rest = (scale * &rate * (&damping * &instant).exp()).mul_pow2(2);
    let reach = &rate * &instant;
    let work = bits + 32 + (rest.log2_abs().max(0.0) + reach.to_f64() * LOG2_E) as u32;
    let mut count = 0;
    while count as f64 <= E * reach.to_f64() || rest.log2_abs() > -f64::from(bits + 8) {
        count += 1;
        rest = Some((rest * &reach).div_i64(count as i64)).filter(Ball::is_finite)?;
    }
    let length = (f64::from(work) / 256.0).max(1.0);
    let most = (allowance / (denominator.size() as f64 * length)).min(MAX_COEFFICIENTS / length)
        / count as f64;
    let delays = |side: &QuasiPolynomial| {
        side.terms.iter().map(|(delay, _)| delay.clone()).collect::<Vec<Rational>>()
    };
    let arrivals = arrivals(&delays(&numerator), &delays(&denominator), time, most as usize, work)?;

    let (numerator, denominator) = transform(work);
    let over_leading = denominator.leading().recip();
    let mut series: Vec<Vec<Ball>> = Vec::with_capacity(arrivals.len());
    let mut total = Ball::zero(work);
    for arrival in &arrivals {
        let mut own: Vec<Ball> = Vec::with_capacity(count);
        let mut power = Ball::one(work);
        for k in 0..count {
            budget::checkpoint();
            let earlier = arrival.echoes.iter().map(|&(lag, earlier)| (lag, &series[earlier]));
            let products = earlier.chain([(0, &own)]).flat_map(|(lag, known)| {
                let coefficients = denominator.terms[lag].1.iter().enumerate();
                coefficients
                    .filter_map(move |(j, d)| Some((known.get((k + j).checked_sub(order)?)?, d)))
            });
            let given = arrival
                .source
                .and_then(|source| numerator.terms[source].1.get(order.checked_sub(k + 1)?));
            let value = (given.cloned().unwrap_or(Ball::zero(work)) - Ball::dot(products, work))
                * &over_leading;
            total = total + &value * &power;
            power = (power * &arrival.elapsed).div_i64(k as i64 + 1);
            own.push(value);
        }
        series.push(own);
    }
    Some(total.widen(&rest))
}
