//! Dense interpolation in several variables, on the exponents within given degree bounds.
//!
//! Those exponents form a lower set, on which Newton's interpolation works one axis at a time. The
//! point for the exponents `e` is `origin + e`.

use super::batch::Batch;
use super::vector::Lanes;
use crate::budget;

pub(crate) struct LowerSet {
    /// The exponents of one point after another.
    exponents: Vec<u32>,
    origin: Vec<u64>,
    /// For each axis, the points in an order that lists whole lines along it, each ascending.
    lines: Vec<Vec<u32>>,
}

impl LowerSet {
    /// The number of exponent vectors within the degrees and the total degree.
    pub fn count(degrees: &[u64], total: u64) -> f64 {
        let mut ways = vec![1.0; total as usize + 1];
        for &degree in degrees {
            let mut sums = ways.clone();
            (1..sums.len()).for_each(|t| sums[t] += sums[t - 1]);
            let beyond = |t: usize| t.checked_sub(degree as usize + 1).map_or(0.0, |t| sums[t]);
            ways = (0..ways.len()).map(|t| sums[t] - beyond(t)).collect();
            if ways[total as usize] > 1e12 {
                return f64::INFINITY;
            }
        }
        ways[total as usize]
    }

    pub fn new(degrees: &[u64], total: u64) -> LowerSet {
        let mut exponents = Vec::new();
        let (mut point, mut sum) = (vec![0u32; degrees.len()], 0);
        'points: loop {
            exponents.extend(&point);
            for (exponent, &degree) in point.iter_mut().zip(degrees).rev() {
                if u64::from(*exponent) < degree && sum < total {
                    (*exponent, sum) = (*exponent + 1, sum + 1);
                    continue 'points;
                }
                sum -= u64::from(std::mem::take(exponent));
            }
            break;
        }
        let mut points = super::Points::default();
        let origin = degrees.iter().map(|_| points.below(1 << 46)).collect();
        let mut set = LowerSet { exponents, origin, lines: Vec::new() };
        let line_order = |axis: usize| {
            budget::checkpoint();
            let mut order: Vec<u32> = (0..set.len() as u32).collect();
            order.sort_by_key(|&index| {
                let exponents = set.exponents(index as usize);
                (&exponents[..axis], &exponents[axis + 1..])
            });
            order
        };
        set.lines = (0..degrees.len()).map(line_order).collect();
        set
    }

    pub fn len(&self) -> usize {
        self.exponents.len() / self.origin.len()
    }

    pub fn exponents(&self, index: usize) -> &[u32] {
        &self.exponents[index * self.origin.len()..][..self.origin.len()]
    }

    pub fn coordinate(&self, index: usize, axis: usize) -> Lanes {
        Lanes::splat(self.origin[axis] + u64::from(self.exponents(index)[axis]))
    }

    /// Turns values at the points into coefficients, for polynomials that follow one another.
    pub fn interpolate(&self, batch: &Batch, polys: &mut [Lanes]) -> Option<()> {
        let Batch { isa, moduli, .. } = batch;
        let longest = u64::from(self.exponents.iter().copied().max()?);
        let mut inverse_factorials = vec![Lanes::splat(1)];
        for k in 1..=longest {
            inverse_factorials
                .push(batch.mul(&inverse_factorials[k as usize - 1], &Lanes::splat(k)));
        }
        batch.invert_all(&mut inverse_factorials)?;
        let alternate = |(k, &weight): (usize, &Lanes)| if k % 2 == 0 { weight } else { -weight };
        let signed: Vec<Lanes> =
            inverse_factorials.iter().enumerate().map(alternate).rev().collect();
        // At unit spacing, the k-th divided difference is the sum of f(j) (-1)^(k-j) / (j! (k-j)!).
        self.transform_lines(polys, |_, line| {
            isa.multiply(moduli, line, &inverse_factorials);
            for k in (1..line.len()).rev() {
                line[k] = isa.dot(moduli, line, &signed[signed.len() - 1 - k..]);
            }
        });
        let mut higher = Vec::new();
        self.transform_lines(polys, |axis, line| {
            for k in (1..line.len()).rev() {
                higher.clear();
                higher.extend_from_slice(&line[k..]);
                let node = Lanes::splat(self.origin[axis] + k as u64 - 1);
                isa.add_multiple(moduli, &mut line[k - 1..], &-node, &higher);
            }
        });
        Some(())
    }

    fn transform_lines(&self, polys: &mut [Lanes], mut transform: impl FnMut(usize, &mut [Lanes])) {
        let mut line = Vec::new();
        for poly in polys.chunks_mut(self.len()) {
            for (axis, order) in self.lines.iter().enumerate() {
                for indices in order.chunk_by(|_, &next| self.exponents(next as usize)[axis] > 0) {
                    if indices.len() > 8 {
                        budget::checkpoint();
                    }
                    line.clear();
                    line.extend(indices.iter().map(|&index| poly[index as usize]));
                    transform(axis, &mut line);
                    indices
                        .iter()
                        .zip(&line)
                        .for_each(|(&index, value)| poly[index as usize] = *value);
                }
            }
        }
    }
}
