//! Van Hoeij's recombination, on the coefficients of logarithmic derivatives.
//!
//! For a true factor `g` of `f`, the polynomial `f*g'/g` has small integer coefficients, and it is
//! the sum of the same expression over the modular factors of `g`. So the 0-1 vectors of the true
//! factors stay short in a lattice that gains one such coefficient at a time, while reduction
//! pushes the other vectors out.

use super::hensel::{Divisor, Modulo};
use super::lattice;
use crate::{Int, integer};

/// A coefficient is used only if the modulus exceeds its bound by this many bits.
const LEAST_SURPLUS: usize = 16;

pub(super) struct Search<'a> {
    modulus: &'a Int,
    /// For each modular factor, its `f*g'/g`.
    derivatives: Vec<Vec<Int>>,
    /// The coefficients still unused, each with the number of its bits to use, best last.
    columns: Vec<(usize, usize)>,
    /// The first entries of a row are the weights of the factors, times their number.
    basis: Vec<Vec<Int>>,
}

/// A bound in bits on coefficient `j` of `f*g'/g`, for every factor `g`.
///
/// That coefficient of `f/(x - root)` is a sum over the terms of `f` above `j`, which grows with
/// the root's size, and also over those up to `j`, which shrinks. Any radius thus gives a bound.
fn coefficient_bound(sizes: &[f64], j: usize) -> usize {
    let side = |terms: std::ops::Range<usize>, radius: f64| {
        terms.map(|i| sizes[i] + radius * (i as f64 - j as f64 - 1.0)).fold(0.0, f64::max)
    };
    let reach = sizes.iter().copied().fold(1.0, f64::max);
    let (mut low, mut high, mut best) = (-reach, reach, f64::INFINITY);
    for _ in 0..32 {
        let radius = (low + high) / 2.0;
        let (above, below) = (side(j + 1..sizes.len(), radius), side(0..j + 1, radius));
        best = best.min(above.max(below));
        *(if above < below { &mut low } else { &mut high }) = radius;
    }
    (best + 2.0 * (sizes.len() as f64).log2()) as usize + 2
}

impl<'a> Search<'a> {
    /// Unless `thorough`, only the leading bits of each coefficient are used, which is quicker.
    pub fn new(whole: &[Int], factors: &[&[Int]], modulus: &'a Int, thorough: bool) -> Search<'a> {
        let count = factors.len();
        let size = |c: &Int| if c.is_zero() { f64::NEG_INFINITY } else { integer::bits(c) as f64 };
        let sizes: Vec<f64> = whole.iter().map(size).collect();
        let surplus = |j| (integer::bits(modulus) - 1).saturating_sub(coefficient_bound(&sizes, j));
        let mut columns: Vec<(usize, usize)> =
            (0..whole.len() - 1).map(|j| (j, surplus(j))).collect();
        columns.retain(|&(_, surplus)| surplus >= LEAST_SURPLUS);
        columns.sort_by_key(|&(_, surplus)| surplus);
        let cap = 40 + count + if thorough { integer::bits(modulus) / 8 } else { 0 };
        columns.iter_mut().for_each(|(_, bits)| *bits = cap.min(*bits));
        let ring = Modulo(modulus);
        let reduced = ring.reduce(whole.to_vec());
        let derivative = |factor: &&[Int]| {
            let slope: Vec<Int> = factor.iter().enumerate().skip(1).map(|(k, c)| c * k).collect();
            ring.multiply(&Divisor::new(factor, whole.len(), ring).quotient(&reduced), &slope)
        };
        let derivatives = factors.iter().filter(|_| !columns.is_empty()).map(derivative).collect();
        let unit = |i| (0..count).map(|j| Int::from(if i == j { count } else { 0 })).collect();
        Search { modulus, derivatives, columns, basis: (0..count).map(unit).collect() }
    }

    /// Feeds in coefficients until the basis describes a partition of the factors. Every true
    /// factor is a union of its groups.
    pub fn next_partition(&mut self) -> Option<Vec<Vec<usize>>> {
        let count = self.derivatives.len();
        loop {
            let (j, bits) = self.columns.pop()?;
            let scale = Int::ONE << bits;
            let rounded = |d: &Vec<Int>| d.get(j).map_or(Int::ZERO, |c| (c << bits) / self.modulus);
            let data: Vec<Int> = self.derivatives.iter().map(rounded).collect();
            let entry = |row: &Vec<Int>| {
                integer::centred(
                    &(row.iter().zip(&data).map(|(w, x)| w * x).sum::<Int>() / count),
                    &scale,
                )
            };
            let entries: Vec<Int> = self.basis.iter().map(entry).collect();
            if integer::height(&entries) < LEAST_SURPLUS - 2 {
                continue;
            }
            let before = self.basis.len();
            self.basis.iter_mut().zip(entries).for_each(|(row, entry)| row.push(entry));
            let width = self.basis[0].len();
            let mut wrap = vec![Int::ZERO; width];
            wrap[width - 1] = scale;
            self.basis.insert(0, wrap);
            // An entry of a true vector is at most 1, plus 1 for each rounding.
            lattice::reduce(&mut self.basis, &Int::from(width * (count + 1) * (count + 1)));
            let weights = |i: usize| self.basis.iter().map(move |row| &row[i]);
            let mut order: Vec<usize> = (0..count).collect();
            order.sort_by(|&a, &b| weights(a).cmp(weights(b)));
            let groups = order.chunk_by(|&a, &b| weights(a).eq(weights(b)));
            let groups: Vec<Vec<usize>> = groups.map(<[usize]>::to_vec).collect();
            if groups.len() <= self.basis.len() && self.basis.len() < before {
                return Some(groups);
            }
        }
    }
}
