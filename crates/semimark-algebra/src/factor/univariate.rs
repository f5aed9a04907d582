//! Factoring in one variable: degree patterns modulo primes first, then lifting.

use dashu_base::{SquareRoot, UnsignedAbs};

use super::ring::PRIME_BITS;
use super::{finite, recombine};
use crate::modular::{Field, fields_below, poly};
use crate::poly::dense;
use crate::schedule::map_in_parallel;
use crate::{Int, budget, integer};

/// From this degree on, a prime is worth a thread, and the work a stage of its own.
const LARGE_DEGREE: usize = 64;

/// The irreducible factors of a primitive, square-free polynomial with a positive leading
/// coefficient.
pub(super) fn factor(whole: Vec<Int>) -> Vec<Vec<Int>> {
    let _stage = (whole.len() > LARGE_DEGREE).then(|| budget::stage("factoring"));
    let (mut pending, mut factors) = (vec![whole], Vec::new());
    while let Some(part) = pending.pop() {
        match split(&part) {
            Some(parts) => pending.extend(parts),
            None => factors.push(part),
        }
    }
    factors
}

/// Two or more proper factors, or nothing for an irreducible polynomial.
fn split(whole: &[Int]) -> Option<Vec<Vec<Int>>> {
    match whole {
        [_, _] => None,
        [zero, rest @ ..] if zero.is_zero() => Some(vec![vec![Int::ZERO, Int::ONE], rest.to_vec()]),
        [c, b, a] => {
            let discriminant = b * b - a * c * 4u8;
            let root = Int::from((&discriminant).unsigned_abs().sqrt());
            let linear = |constant: Int| dense::primitive(vec![constant, a * 2u8]);
            (&root * &root == discriminant).then(|| vec![linear(b - &root), linear(b + &root)])
        }
        _ => {
            if let Some(parts) = split_in_a_power(whole) {
                return Some(parts);
            }
            let Pattern { field, parts } = sieve(whole)?;
            let split = |(degree, part)| finite::equal_degree(field, degree, part);
            recombine::split(whole, field, &parts.into_iter().flat_map(split).collect::<Vec<_>>())
        }
    }
}

/// Splits `g(x^k)` by splitting `g`, which has fewer modular factors to recombine.
fn split_in_a_power(whole: &[Int]) -> Option<Vec<Vec<Int>>> {
    let is_step = |k: &usize| whole.iter().enumerate().all(|(e, c)| e % k == 0 || c.is_zero());
    let step = (2..whole.len()).find(is_step)?;
    let spread = |part: Vec<Int>| {
        let mut spread = vec![Int::ZERO; (part.len() - 1) * step + 1];
        spread.iter_mut().step_by(step).zip(part).for_each(|(place, c)| *place = c);
        spread
    };
    let parts = split(&whole.iter().step_by(step).cloned().collect::<Vec<_>>())?;
    Some(parts.into_iter().map(spread).collect())
}

/// The products of the factors of each degree modulo a prime.
struct Pattern {
    field: Field,
    parts: Vec<(usize, Vec<u64>)>,
}

impl Pattern {
    fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(d, part)| std::iter::repeat_n(*d, (part.len() - 1) / d))
    }

    /// Which degrees up to `limit` a product of some of the factors can have.
    fn sums(&self, limit: usize) -> Vec<bool> {
        let mut reached = vec![false; limit + 1];
        reached[0] = true;
        for degree in self.degrees() {
            (degree..=limit).rev().for_each(|sum| reached[sum] |= reached[sum - degree]);
        }
        reached
    }
}

/// A complete pattern with few factors, or nothing if the patterns leave no degree for a proper
/// factor, which proves irreducibility.
fn sieve(whole: &[Int]) -> Option<Pattern> {
    let degree = whole.len() - 1;
    let mut images = fields_below(PRIME_BITS).filter_map(|field| {
        budget::checkpoint();
        let image = poly::monic(field, poly::reduce(field, whole));
        (image.len() == whole.len() && poly::is_square_free(field, &image))
            .then_some((field, image))
    });
    let mut possible: Vec<usize> = (1..=degree / 2).collect();
    let mut best: Option<Pattern> = None;
    let mut fruitless = 0;
    loop {
        let limit = *possible.last()?;
        // Looking for small factors alone is cheap, so it is tried for longer.
        let patience = (degree / (4 * limit)).clamp(3, 24);
        if fruitless >= patience || best.as_ref().is_some_and(|b| b.degrees().all(|d| d == 1)) {
            return best;
        }
        let round: Vec<_> = images.by_ref().take(1 + usize::from(degree >= LARGE_DEGREE)).collect();
        let patterns = map_in_parallel(round.len(), true, |index| {
            let (field, image) = &round[index];
            Pattern { field: *field, parts: finite::distinct_degrees(*field, image, limit) }
        });
        if patterns.is_empty() && best.is_none() {
            // Every small prime divides the discriminant or the leading coefficient.
            integer::refuse_length();
        }
        fruitless += patterns.len().max(1);
        for pattern in patterns {
            let (sums, before) = (pattern.sums(limit), possible.len());
            possible.retain(|&d| sums[d]);
            if possible.len() < before {
                fruitless = 0;
            }
            let is_fewer =
                best.as_ref().is_none_or(|b| pattern.degrees().count() < b.degrees().count());
            if is_fewer && pattern.degrees().sum::<usize>() == degree {
                best = Some(pattern);
            }
        }
    }
}
