//! From factors modulo a prime to factors over the integers.
//!
//! The precision doubles until a factor appears or none can exist, so small factors cost little
//! however large the polynomial is.

use super::hensel::{Lifting, Modulo};
use super::knapsack;
use crate::modular::Field;
use crate::poly::dense;
use crate::{Int, integer};

/// With at most this many modular factors, every subset is tried.
const FEW_FACTORS: usize = 6;

/// Two or more proper factors, or nothing for an irreducible polynomial.
pub(super) fn split(whole: &[Int], field: Field, factors: &[Vec<u64>]) -> Option<Vec<Vec<Int>>> {
    // By Mignotte's bound, this many bits hold any factor scaled to the leading coefficient.
    let enough = integer::height(whole) + whole.len() + whole.len().ilog2() as usize + 3;
    let mut lifting = Lifting::new(whole, field, factors);
    loop {
        lifting.step();
        let (factors, modulus) = (lifting.factors(), &lifting.modulus);
        let is_conclusive = integer::bits(modulus) > enough;
        let count = factors.len();
        let attempt = |groups: Vec<Vec<usize>>| divide_out(whole, &factors, modulus, groups);
        if count <= FEW_FACTORS {
            let members = |set: usize| (0..count).filter(|i| set >> i & 1 == 1).collect();
            let mut sets: Vec<usize> = (1..(1 << count) - 1).collect();
            sets.sort_by_key(|set| set.count_ones());
            let parts = attempt(sets.into_iter().map(members).collect());
            if parts.is_some() || is_conclusive {
                return parts;
            }
        } else if let Some(parts) = attempt((0..count).map(|i| vec![i]).collect()) {
            return Some(parts);
        } else {
            let mut search = knapsack::Search::new(whole, &factors, modulus, is_conclusive);
            while let Some(groups) = search.next_partition() {
                if groups.len() == 1 {
                    return None;
                }
                if let Some(parts) = attempt(groups) {
                    return Some(parts);
                }
            }
        }
    }
}

/// Divides out every group of modular factors that proves to be a factor. Gives these and the
/// rest, if there was one.
fn divide_out(
    whole: &[Int],
    factors: &[&[Int]],
    modulus: &Int,
    groups: Vec<Vec<usize>>,
) -> Option<Vec<Vec<Int>>> {
    let (mut rest, mut parts) = (whole.to_vec(), Vec::new());
    let mut used = vec![false; factors.len()];
    for group in groups {
        let degree: usize = group.iter().map(|&i| factors[i].len() - 1).sum();
        if group.iter().any(|&i| used[i]) || degree + 1 >= rest.len() {
            continue;
        }
        let ring = Modulo(modulus);
        let product = group.iter().fold(vec![Int::ONE], |p, &i| ring.multiply(&p, factors[i]));
        let lead = &rest[rest.len() - 1];
        let as_fractions = || Some(integer::reconstruct(&product, modulus)?.0);
        let as_integers =
            || Some(product.iter().map(|c| integer::centred(&(c * lead), modulus)).collect());
        let divide = |guess: Option<Vec<Int>>| {
            let guess = dense::primitive(guess.filter(|guess| !guess[degree].is_zero())?);
            Some((dense::divide_exact(&rest, &guess)?, guess))
        };
        if let Some((quotient, part)) = divide(as_fractions()).or_else(|| divide(as_integers())) {
            rest = quotient;
            parts.push(part);
            group.iter().for_each(|&i| used[i] = true);
        }
    }
    (!parts.is_empty()).then(|| parts.into_iter().chain([rest]).collect())
}
