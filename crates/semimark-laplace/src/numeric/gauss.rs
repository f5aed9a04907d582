//! Certified Gauss-Legendre rules.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::{Arc, Mutex, PoisonError};

use semimark_algebra::ball::{Ball, horner};
use semimark_algebra::{Int, budget};

/// Nodes in (-1, 1), each with its weight.
pub(super) type Rule = Arc<Vec<(Ball, Ball)>>;

/// The rule with at least `points` nodes, good to at least `bits` bits.
pub(super) fn rule(points: usize, bits: u32) -> Rule {
    static KNOWN: Mutex<BTreeMap<(usize, u32), Rule>> = Mutex::new(BTreeMap::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let key = (points.next_multiple_of(4), bits.next_multiple_of(64));
    if let Some(rule) = known().get(&key) {
        return Arc::clone(rule);
    }
    let rule = Arc::new(compute(key.0, key.1));
    known().insert(key, Arc::clone(&rule));
    rule
}

/// `2^n` times the Legendre polynomial of even degree `n`, up to sign, in powers of `x^2`.
fn legendre(n: usize) -> Vec<Int> {
    let mut coefficient = (1..=n / 2).fold(Int::ONE, |c, k| c * (n / 2 + k) / k);
    let mut coefficients = vec![coefficient.clone()];
    for k in (0..n).step_by(2) {
        coefficient = -coefficient * (n - k) * (n + k + 1) / ((k + 1) * (k + 2));
        coefficients.push(coefficient.clone());
    }
    coefficients
}

fn compute(n: usize, bits: u32) -> Vec<(Ball, Ball)> {
    let polynomial = legendre(n);
    let derivative: Vec<Int> = polynomial.iter().enumerate().skip(1).map(|(k, c)| c * k).collect();
    // The monomial form cancels up to 1.3 bits a degree.
    let accuracy = bits + 4 * n as u32 / 3 + 32;
    let mut rule: Vec<(Ball, Ball)> = Vec::with_capacity(n);
    for index in 0..n / 2 {
        budget::checkpoint();
        let angle = PI * (index as f64 + 0.75) / (n as f64 + 0.5);
        let guess = angle.cos() * (1.0 - 0.125 / (n * n) as f64);
        let mut square = Ball::from_f64(guess * guess, accuracy + 4 * n as u32 / 3 + 32);
        let square = loop {
            let at = square.clone().into();
            let step = horner(&polynomial, &at).re / horner(&derivative, &at).re;
            // Some root lies within the degree times a Newton step.
            let enclosure = square.widen(&step.mul_i64(n as i64));
            if enclosure.accurate_bits() >= accuracy.into() {
                break enclosure;
            }
            square = (square - step).centre();
        };
        let slope = horner(&derivative, &square.clone().into()).re.mul_pow2(1 - n as i64);
        let weight = (&square * (-&square).add_i64(1) * &slope * &slope).recip().mul_pow2(1);
        let node = square.sqrt().with_bits(bits);
        assert!(
            rule.last().is_none_or(|(last, _)| (last - &node).is_positive()),
            "a root is repeated"
        );
        rule.push((-&node, weight.with_bits(bits)));
        rule.push((node, weight.with_bits(bits)));
    }
    rule
}

#[cfg(test)]
mod tests {
    use super::super::sum;
    use super::super::testing::assert_close;
    use super::*;

    #[test]
    fn rules_are_exact_up_to_twice_their_size() {
        for points in [4, 32, 120] {
            for power in [0, 2, 2 * points as i64 - 2] {
                let total = sum(rule(points, 128).iter().map(|(x, w)| x.powi(power) * w), 128);
                assert_close(&total, &Ball::from_i64(2, 200).div_i64(power + 1), 110);
            }
        }
    }
}
