//! Arithmetic modulo a polynomial and a small prime, with sums reduced only at their end.

use std::ops::Range;

use crate::budget;
use crate::modular::vector::{BLOCK, Isa};
use crate::modular::{Field, poly};

/// Primes have at most this many bits, so 2^20 products add up within a word.
pub(super) const PRIME_BITS: u32 = 22;

/// The residues modulo a monic polynomial. An element has as many coefficients as its degree.
pub(super) struct Ring {
    field: Field,
    isa: Isa,
    degree: usize,
    modulus: Vec<u32>,
    /// The quotient of `x^(2 degree - 1)` by the modulus, for Barrett's reduction.
    reciprocal: Vec<u32>,
}

fn narrow(poly: &[u64]) -> Vec<u32> {
    poly.iter().map(|&coefficient| coefficient as u32).collect()
}

pub(super) fn widen(element: &[u32]) -> Vec<u64> {
    poly::trimmed(element.iter().map(|&coefficient| coefficient.into()).collect())
}

impl Ring {
    pub fn new(field: Field, modulus: &[u64]) -> Ring {
        let degree = modulus.len() - 1;
        let mut power = vec![0; 2 * degree];
        power[2 * degree - 1] = 1;
        let reciprocal = narrow(&poly::divide(field, power, modulus).0);
        Ring { field, isa: Isa::best(), degree, modulus: narrow(modulus), reciprocal }
    }

    /// The element with these low coefficients.
    pub fn element(&self, coefficients: &[u64]) -> Vec<u32> {
        let mut element = narrow(coefficients);
        element.resize(self.degree, 0);
        element
    }

    /// Some coefficients of a product.
    fn convolve(&self, a: &[u32], b: &[u32], wanted: Range<usize>) -> Vec<u32> {
        let weights: Vec<u32> = a.iter().rev().copied().collect();
        let padded = [&[0; BLOCK], b, &[0; BLOCK]].concat();
        let mut product = Vec::with_capacity(wanted.len());
        for start in wanted.clone().step_by(BLOCK) {
            // The terms a[low..high] meet `b` in this block.
            let high = a.len().min(start + BLOCK);
            let low = (start + 1).saturating_sub(b.len()).min(high);
            let rows = &padded[BLOCK + start + 1 - high..];
            let sums = self.isa.combine_rows(&weights[a.len() - high..a.len() - low], rows, 1);
            let sums = sums.iter().take(wanted.end - start);
            product.extend(sums.map(|&sum| self.field.word(sum) as u32));
        }
        product
    }

    pub fn multiply(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let n = self.degree;
        if n > BLOCK {
            budget::checkpoint();
        }
        let product = self.convolve(a, b, 0..2 * n - 1);
        let quotient = self.convolve(&product[n..], &self.reciprocal, n - 1..2 * n - 2);
        let multiple = self.convolve(&quotient, &self.modulus, 0..n);
        product
            .iter()
            .zip(multiple)
            .map(|(&x, y)| self.field.sub(x.into(), y.into()) as u32)
            .collect()
    }

    /// A positive power.
    pub fn pow(&self, base: &[u32], exponent: u64) -> Vec<u32> {
        (0..exponent.ilog2()).rev().fold(base.to_vec(), |power, bit| {
            let square = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 { self.multiply(&square, base) } else { square }
        })
    }
}

/// The map that raises to the prime's power: by squaring, or by its matrix where that pays.
pub(super) struct Frobenius<'a> {
    ring: &'a Ring,
    /// For each block of columns, its rows one after another.
    matrix: Vec<Vec<u32>>,
}

impl<'a> Frobenius<'a> {
    pub fn new(ring: &'a Ring, uses: usize) -> Frobenius<'a> {
        let mut matrix = Vec::new();
        if (uses.max(1) - 1) * 2 * PRIME_BITS as usize > ring.degree {
            matrix = vec![vec![0; ring.degree * BLOCK]; ring.degree.div_ceil(BLOCK)];
            let step = ring.pow(&ring.element(&[0, 1]), ring.field.prime());
            let mut row = ring.element(&[1]);
            for i in 0..ring.degree {
                for (block, part) in matrix.iter_mut().zip(row.chunks(BLOCK)) {
                    block[i * BLOCK..][..part.len()].copy_from_slice(part);
                }
                row = ring.multiply(&row, &step);
            }
        }
        Frobenius { ring, matrix }
    }

    pub fn apply(&self, element: &[u32]) -> Vec<u32> {
        let Ring { field, isa, degree, .. } = *self.ring;
        if self.matrix.is_empty() {
            return self.ring.pow(element, field.prime());
        }
        let sums = self.matrix.iter().flat_map(|block| isa.combine_rows(element, block, BLOCK));
        sums.take(degree).map(|sum| field.word(sum) as u32).collect()
    }
}
