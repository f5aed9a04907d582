//! Lists of terms under construction.

use std::cmp::Ordering;
use std::sync::Arc;

use super::packing::Packing;
use super::{Body, Poly, Repr};
use crate::{Int, Var};

/// Terms over some list of variables. In a polynomial they ascend and none is zero.
#[derive(Clone)]
pub(super) struct Terms {
    pub packing: Packing,
    pub monomials: Vec<u64>,
    pub coefficients: Vec<Int>,
}

impl Terms {
    pub fn with_capacity(packing: Packing, count: usize) -> Terms {
        let monomials = Vec::with_capacity(count * packing.words);
        Terms { packing, monomials, coefficients: Vec::with_capacity(count) }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    #[inline]
    pub fn monomial(&self, index: usize) -> &[u64] {
        &self.monomials[index * self.packing.words..][..self.packing.words]
    }

    pub fn descending(&self) -> impl Iterator<Item = (&[u64], &Int)> {
        (0..self.len()).rev().map(|index| (self.monomial(index), &self.coefficients[index]))
    }

    /// Appends a term and lends its monomial for changes.
    #[inline]
    pub fn push(&mut self, monomial: &[u64], coefficient: Int) -> &mut [u64] {
        let start = self.monomials.len();
        monomial.iter().for_each(|&word| self.monomials.push(word));
        self.coefficients.push(coefficient);
        &mut self.monomials[start..]
    }

    /// Appends a term given by (variable index, exponent) pairs.
    pub fn push_powers(&mut self, powers: impl Iterator<Item = (usize, u32)>, coefficient: Int) {
        let start = self.monomials.len();
        self.monomials.resize(start + self.packing.words, 0);
        powers
            .for_each(|(var, power)| self.packing.raise(&mut self.monomials[start..], var, power));
        self.coefficients.push(coefficient);
    }

    /// Sorts, adds up like terms and drops zeros.
    pub fn collected(mut self) -> Terms {
        let mut order: Vec<(u64, usize)> =
            (0..self.len()).map(|i| (self.monomial(i)[0], i)).collect();
        let compare = |a: &(u64, usize), b: &(u64, usize)| {
            a.0.cmp(&b.0).then_with(|| self.monomial(a.1)[1..].cmp(&self.monomial(b.1)[1..]))
        };
        order.sort_by(compare);
        let mut coefficients = std::mem::take(&mut self.coefficients);
        let mut result = Terms::with_capacity(self.packing, order.len());
        let same = |a: &(u64, usize), b: &(u64, usize)| {
            a.0 == b.0 && compare_monomials(self.monomial(a.1), self.monomial(b.1)).is_eq()
        };
        for like in order.chunk_by(same) {
            let mut sum = std::mem::take(&mut coefficients[like[0].1]);
            like[1..].iter().for_each(|&(_, i)| sum += &coefficients[i]);
            if !sum.is_zero() {
                result.push(self.monomial(like[0].1), sum);
            }
        }
        result
    }

    /// The polynomial of these ascending, non-zero terms: unused variables go, and the packing
    /// becomes the one that all equal polynomials share.
    pub fn finish(mut self, vars: &Arc<[Var]>) -> Poly {
        let mut union = vec![0; self.packing.words];
        for monomial in self.monomials.chunks_exact(self.packing.words) {
            union.iter_mut().zip(monomial).for_each(|(all, word)| *all |= word);
        }
        let used = self.packing.exponents(&union);
        let (count, degree_bits) = used.clone().fold((0, 0), |(n, all), (_, e)| (n + 1, all | e));
        if count == 0 {
            return Poly::constant(self.coefficients.pop().unwrap_or_default());
        }
        let packing = Packing::new(count, degree_bits);
        let mut vars = vars.clone();
        if count < vars.len() || packing != self.packing {
            let mut places = vec![0; vars.len()];
            used.clone().enumerate().for_each(|(new, (old, _))| places[old] = new);
            self.monomials = self.repacked(&places, packing);
            self.packing = packing;
            vars = used.map(|(old, _)| vars[old].clone()).collect();
        }
        if self.coefficients.capacity() > 2 * self.len() {
            self.coefficients.shrink_to_fit();
            self.monomials.shrink_to_fit();
        }
        Poly(Repr::Shared(Arc::new(Body::new(vars, self, degree_bits))))
    }

    /// The monomials in another packing, with variable `i` moved to `places[i]`.
    pub fn repacked(&self, places: &[usize], packing: Packing) -> Vec<u64> {
        let mut monomials = vec![0; self.len() * packing.words];
        let old = self.monomials.chunks_exact(self.packing.words);
        for (new, old) in monomials.chunks_exact_mut(packing.words).zip(old) {
            self.packing.exponents(old).for_each(|(var, e)| packing.raise(new, places[var], e));
        }
        monomials
    }
}

/// The order of two monomials of one packing.
#[inline]
pub(super) fn compare_monomials(a: &[u64], b: &[u64]) -> Ordering {
    a.iter().zip(b).find(|(x, y)| x != y).map_or(Ordering::Equal, |(x, y)| x.cmp(y))
}
