//! Exact division, by a heap over the terms of the divisor.

use dashu_base::DivRem;

use super::terms::compare_monomials;
use super::{Poly, Terms, dense};
use crate::{Int, budget};

impl Poly {
    /// The quotient, if the divisor is not zero and divides this polynomial over the integers.
    pub fn divide_exact(&self, divisor: &Poly) -> Option<Poly> {
        if divisor.is_zero() {
            return None;
        }
        if self.is_zero() || divisor.is_one() {
            return Some(self.clone());
        }
        if let Some(divisor) = divisor.as_constant() {
            let divides = self.coefficients().iter().all(|c| (c % &divisor).is_zero());
            return divides.then(|| self.map_coefficients(|c| c / &divisor));
        }
        let body = self.body()?;
        if divisor.vars().iter().zip(divisor.degrees()).any(|(var, &d)| self.degree(var) < d) {
            return None;
        }
        if body.vars.len() == 1 {
            let quotient = dense::divide_exact(&self.dense(), &divisor.dense())?;
            return Some(Poly::from_dense(&body.vars, quotient));
        }
        let packing = body.terms.packing;
        let mut limit = vec![0; packing.words];
        for (place, var) in body.vars.iter().enumerate() {
            packing.raise(&mut limit, place, self.degrees()[place] - divisor.degree(var));
        }
        let monomials = divisor.monomials_over(&body.vars, packing).into_owned();
        let divisor = Terms { packing, monomials, coefficients: divisor.coefficients().to_vec() };
        Some(divide(&body.terms, &divisor, &limit)?.finish(&body.vars))
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(crate) fn cofactor(&self, factor: &Poly) -> Poly {
        self.divide_exact(factor).expect("a factor divides")
    }
}

/// Divides from the least term up. Every monomial of a true quotient divides `limit`.
fn divide(dividend: &Terms, divisor: &Terms, limit: &[u64]) -> Option<Terms> {
    let packing = dividend.packing;
    let mut quotient = Terms::with_capacity(packing, 0);
    // Each term of the divisor but the first walks along the quotient, and waits at its end.
    let mut cursors = vec![0; divisor.len()];
    let mut waiting: Vec<usize> = (1..divisor.len()).collect();
    let mut heap = Heap::new(packing.words, divisor.len());
    let (mut next, mut work) = (0, 0u32);
    let mut monomial = vec![0; packing.words];
    loop {
        let own = (next < dividend.len()).then(|| dividend.monomial(next));
        let Some(least) = own.into_iter().chain(heap.least()).min() else { return Some(quotient) };
        monomial.copy_from_slice(least);
        let mut coefficient = Int::ZERO;
        if own == Some(&monomial) {
            coefficient = dividend.coefficients[next].clone();
            next += 1;
        }
        while heap.least().is_some_and(|least| compare_monomials(least, &monomial).is_eq()) {
            let term = heap.pop();
            coefficient -= &divisor.coefficients[term] * &quotient.coefficients[cursors[term]];
            cursors[term] += 1;
            if cursors[term] < quotient.len() {
                heap.push(term, divisor.monomial(term), quotient.monomial(cursors[term]));
            } else {
                waiting.push(term);
            }
            work = work.wrapping_add(1);
            if work % 4096 == 0 {
                budget::checkpoint();
            }
        }
        if coefficient.is_zero() {
            continue;
        }
        let (coefficient, remainder) = coefficient.div_rem(&divisor.coefficients[0]);
        if !remainder.is_zero() || !packing.divides(divisor.monomial(0), &monomial) {
            return None;
        }
        monomial.iter_mut().zip(divisor.monomial(0)).for_each(|(m, d)| *m -= d);
        if !packing.divides(&monomial, limit) {
            return None;
        }
        quotient.push(&monomial, coefficient);
        if quotient.len().is_multiple_of(4096) {
            super::require_terms(quotient.len() as u64, packing.words);
        }
        waiting.drain(..).for_each(|term| heap.push(term, divisor.monomial(term), &monomial));
    }
}

/// A binary heap of term numbers, least monomial first, with the monomials stored side by side.
struct Heap {
    words: usize,
    keys: Vec<u64>,
    terms: Vec<usize>,
}

impl Heap {
    fn new(words: usize, terms: usize) -> Heap {
        Heap { words, keys: vec![0; words * terms], terms: Vec::new() }
    }

    fn key(&self, place: usize) -> &[u64] {
        &self.keys[self.terms[place] * self.words..][..self.words]
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        compare_monomials(self.key(a), self.key(b)).is_lt()
    }

    fn least(&self) -> Option<&[u64]> {
        (!self.terms.is_empty()).then(|| self.key(0))
    }

    fn push(&mut self, term: usize, a: &[u64], b: &[u64]) {
        let key = self.keys[term * self.words..].iter_mut();
        key.zip(a.iter().zip(b)).for_each(|(key, (a, b))| *key = a + b);
        let mut place = self.terms.len();
        self.terms.push(term);
        while place > 0 && self.is_less(place, (place - 1) / 2) {
            self.terms.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
    }

    fn pop(&mut self) -> usize {
        let least = self.terms.swap_remove(0);
        let mut place = 0;
        while 2 * place + 1 < self.terms.len() {
            let mut child = 2 * place + 1;
            child += usize::from(child + 1 < self.terms.len() && self.is_less(child + 1, child));
            if !self.is_less(child, place) {
                break;
            }
            self.terms.swap(place, child);
            place = child;
        }
        least
    }
}
