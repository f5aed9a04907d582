//! Products of powers of primitive, square-free, pairwise coprime polynomials, kept sorted.

use crate::Poly;
use crate::poly::require_degree;
use crate::schedule::balanced;

pub(super) type Factors = Vec<(Poly, u32)>;

/// Writes two products over one set of coprime factors: each with its power in both.
pub(super) fn align(a: &[(Poly, u32)], b: &[(Poly, u32)]) -> Vec<(Poly, u32, u32)> {
    let mut aligned = Vec::with_capacity(a.len() + b.len());
    let (mut left, mut right) = (Factors::new(), Factors::new());
    let mut rest = b.iter().peekable();
    for (factor, power) in a {
        right.extend(std::iter::from_fn(|| rest.next_if(|(other, _)| other < factor)).cloned());
        match rest.next_if(|(other, _)| other == factor) {
            Some((other, other_power)) => {
                let better_known = if other.is_known_irreducible() { other } else { factor };
                aligned.push((better_known.clone(), *power, *other_power));
            }
            None => left.push((factor.clone(), *power)),
        }
    }
    right.extend(rest.cloned());
    // Distinct irreducible factors are coprime, so they need no gcd.
    right.sort_by_key(|(factor, _)| factor.is_known_irreducible());
    let doubtful = right.partition_point(|(factor, _)| !factor.is_known_irreducible());
    for (mut factor, power) in left {
        let rivals = if factor.is_known_irreducible() { doubtful } else { right.len() };
        for (other, other_power) in &mut right[..rivals] {
            let common;
            (common, factor, *other) = factor.primitive_gcd(other);
            aligned.push((common, power, *other_power));
            aligned.pop_if(|(common, ..)| common.is_one());
        }
        aligned.push((factor, power, 0));
    }
    aligned.extend(right.into_iter().map(|(factor, power)| (factor, 0, power)));
    aligned.retain(|(factor, ..)| !factor.is_one());
    aligned.sort();
    aligned
}

/// The product of two products.
pub(super) fn merge(a: Factors, b: Factors) -> Factors {
    if a.is_empty() || b.is_empty() {
        return if a.is_empty() { b } else { a };
    }
    let add = |(factor, x, y)| (factor, require_degree(u64::from(x) + u64::from(y)));
    align(&a, &b).into_iter().map(add).collect()
}

/// The product of many products.
pub(super) fn merge_all(products: impl IntoIterator<Item = Factors>) -> Factors {
    balanced(products, merge).unwrap_or_default()
}

/// A power of a product.
pub(super) fn raise(factors: &[(Poly, u32)], exponent: u32) -> Factors {
    let raise = |(factor, power): &(Poly, u32)| {
        (factor.clone(), require_degree(u64::from(*power) * u64::from(exponent)))
    };
    factors.iter().filter(|_| exponent > 0).map(raise).collect()
}

/// Divides the primitive `numerator` and the product by their gcd, and returns the product's rest.
pub(super) fn cancel(numerator: &mut Poly, factors: &[(Poly, u32)]) -> Factors {
    if numerator.is_one() {
        return factors.to_vec();
    }
    let mut kept = Factors::with_capacity(factors.len());
    for (factor, power) in factors {
        let (mut factor, mut power) = (factor.clone(), *power);
        while power > 0 && !factor.is_one() {
            let coprime;
            (factor, coprime, *numerator) = factor.primitive_gcd(numerator);
            if !coprime.is_one() {
                kept.push((coprime, power));
            }
            power -= 1;
        }
    }
    kept.sort();
    kept
}

pub(super) fn expand<'a>(factors: impl IntoIterator<Item = (&'a Poly, u32)>) -> Poly {
    let present = factors.into_iter().filter(|(_, power)| *power > 0);
    present.map(|(factor, power)| factor.pow(power)).product()
}

/// Ends the computation if the product's degree in some variable is past the budget.
pub(super) fn require_degrees(factors: &[(Poly, u32)]) {
    let largest = |factor: &Poly| u64::from(factor.degrees().iter().copied().max().unwrap_or(0));
    let rough = factors.iter().map(|(factor, power)| largest(factor) * u64::from(*power));
    if rough.fold(0, u64::saturating_add) <= crate::budget::bound(crate::budget::Size::Degree) {
        return;
    }
    let mut degrees = std::collections::BTreeMap::new();
    for (factor, power) in factors {
        for (var, &degree) in factor.vars().iter().zip(factor.degrees()) {
            let total = degrees.entry(var).or_insert(0);
            *total = require_degree(u64::from(*total) + u64::from(degree) * u64::from(*power));
        }
    }
}
