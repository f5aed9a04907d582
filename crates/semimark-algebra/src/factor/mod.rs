//! Factoring over the integers.

mod finite;
mod hensel;
mod knapsack;
mod lattice;
mod multivariate;
mod recombine;
mod ring;
mod square_free;
mod univariate;

use crate::{Int, Poly};

impl Poly {
    /// The content, and the irreducible factors with their powers. The factors are primitive, have
    /// positive leading coefficients and are sorted.
    pub fn factor(&self) -> (Int, Vec<(Poly, u32)>) {
        let (content, parts) = self.square_free();
        (content, split_fully(&parts))
    }

    /// For a primitive polynomial: true only if it is irreducible. Does no real work.
    pub(crate) fn is_known_irreducible(&self) -> bool {
        let Some(memo) = self.memo() else { return false };
        if let Some(factors) = memo.proper_factors.get() {
            return factors.is_empty();
        }
        let is_linear = self.term_count() <= self.vars().len() + 1 && self.total_degree() == 1;
        if is_linear {
            self.remember_factors(Vec::new());
        }
        is_linear
    }

    fn remember_factors(&self, factors: Vec<Poly>) {
        if let Some(memo) = self.memo() {
            memo.proper_factors.get_or_init(|| factors.into());
        }
    }

    /// The irreducible factors of a primitive, square-free polynomial with a positive leading
    /// coefficient.
    fn irreducible_factors(&self) -> Vec<Poly> {
        if self.is_known_irreducible() {
            return vec![self.clone()];
        }
        if let Some(factors) = self.memo().and_then(|memo| memo.proper_factors.get()) {
            return factors.to_vec();
        }
        let mut factors = match self.vars() {
            [] => Vec::new(),
            [var] => {
                let factors = univariate::factor(self.dense().into_owned()).into_iter();
                factors.map(|factor| Poly::from_integer_coefficients(var, factor)).collect()
            }
            _ => multivariate::factor(self),
        };
        if factors.len() == 1 {
            factors[0] = self.clone();
        } else {
            self.remember_factors(factors.clone());
        }
        factors.iter().for_each(|factor| factor.remember_factors(Vec::new()));
        factors
    }
}

/// Splits pairwise coprime square-free factors into irreducible ones, sorted.
pub(crate) fn split_fully(parts: &[(Poly, u32)]) -> Vec<(Poly, u32)> {
    let split = |(part, power): &(Poly, u32)| {
        let power = *power;
        part.irreducible_factors().into_iter().map(move |factor| (factor, power))
    };
    let mut factors: Vec<_> = parts.iter().flat_map(split).collect();
    factors.sort();
    factors
}
