//! Sparse LU factorisation modulo one prime of at most 50 bits, whose products can be added up
//! in a double word without reduction.

use super::pattern::Pattern;
use crate::modular::Field;
use crate::{Int, budget};

/// With `y[i] = (b[i] + lower[i] . y) * inverses[i]`, the solution is `x[i] = y[i] + upper[i] . x`.
pub(super) struct Lu<'a> {
    field: Field,
    pattern: &'a Pattern,
    pub lower: Vec<Vec<u64>>,
    pub upper: Vec<Vec<u64>>,
    pub inverses: Vec<u64>,
    pub determinant: u64,
}

impl<'a> Lu<'a> {
    /// Nothing if a pivot is zero.
    pub fn new(field: Field, pattern: &'a Pattern, matrix: &[Vec<(usize, Int)>]) -> Option<Lu<'a>> {
        let mut lu =
            Lu { field, pattern, lower: vec![], upper: vec![], inverses: vec![], determinant: 1 };
        let mut work = vec![0u128; matrix.len()];
        for (i, &original) in pattern.order.iter().enumerate() {
            for (j, entry) in &matrix[original] {
                work[pattern.places[*j]] = field.int(entry).into();
            }
            let mut lower = Vec::with_capacity(pattern.lower[i].len());
            for &k in &pattern.lower[i] {
                let factor = field.wide(std::mem::take(&mut work[k as usize]));
                for (&j, &entry) in pattern.upper[k as usize].iter().zip(&lu.upper[k as usize]) {
                    work[j as usize] += u128::from(factor) * u128::from(entry);
                }
                lower.push(field.neg(factor));
            }
            if lower.len() > 16 {
                budget::checkpoint();
            }
            let mut take = |j: usize| field.wide(std::mem::take(&mut work[j]));
            let pivot = Some(take(i)).filter(|&pivot| pivot != 0)?;
            let inverse = field.inv(pivot);
            let scaled = |&j: &u32| field.mul(take(j as usize), field.neg(inverse));
            lu.upper.push(pattern.upper[i].iter().map(scaled).collect());
            lu.lower.push(lower);
            lu.inverses.push(inverse);
            lu.determinant = field.mul(lu.determinant, pivot);
        }
        Some(lu)
    }

    /// Turns a right side into the solution; both are numbered by pivot.
    pub fn solve(&self, x: &mut [u64]) {
        let gather = |x: &[u64], i: usize, places: &[u32], weights: &[u64]| {
            let products = places
                .iter()
                .zip(weights)
                .map(|(&j, &w)| u128::from(w) * u128::from(x[j as usize]));
            self.field.wide(products.fold(x[i].into(), |sum, product| sum + product))
        };
        for i in 0..x.len() {
            x[i] = self
                .field
                .mul(gather(x, i, &self.pattern.lower[i], &self.lower[i]), self.inverses[i]);
        }
        for i in (0..x.len()).rev() {
            x[i] = gather(x, i, &self.pattern.upper[i], &self.upper[i]);
        }
    }
}
