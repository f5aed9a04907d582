//! Aberth's iteration on the secular form of a polynomial (Bini and Robol, 2014).
//!
//! For distinct nodes `z_j` and Weierstrass corrections `w_j`, a monic polynomial equals
//! `prod(x - z_j) * (1 + sum(w_j / (x - z_j)))`. That form is well conditioned once the nodes are
//! near the roots, however bad the coefficients are, so it is solved in floats. Every unknown is
//! an offset from its node, which keeps clusters apart at any depth.

use super::wide::Wide;
use crate::ball::horner::Point;
use crate::ball::magnitude::Magnitude;
use crate::budget;

/// Sweeps before the nodes are renewed, converged or not.
const MAX_SWEEPS: usize = 50;
/// The relative error of a term of the secular sum is about `2^-NOISE_BITS`.
const NOISE_BITS: i64 = 50;

/// The differences of the nodes, each to float precision, in linear memory but for clusters.
pub(super) struct Differences {
    /// Each node as the sum of two floats.
    parts: Vec<(Wide, Wide)>,
    /// For each node, the differences that two floats do not resolve.
    close: Vec<Vec<(usize, Wide)>>,
}

impl Differences {
    pub fn new(nodes: &[&Point]) -> Self {
        let split = |node: &&Point| {
            let high = Wide::from_point(node).to_point();
            (Wide::from_point(&high), Wide::from_point(&node.sub(&high)))
        };
        let parts: Vec<_> = nodes.iter().map(split).collect();
        let close = super::map(nodes, |i, node| {
            let resolved = parts[i].0.size().shifted(-40);
            let is_close = |&j: &usize| j != i && (parts[i].0 - parts[j].0).size() <= resolved;
            let exact = |j: usize| (j, Wide::from_point(&node.sub(nodes[j])));
            (0..nodes.len()).filter(is_close).map(exact).collect()
        });
        Differences { parts, close }
    }

    /// `z_i - z_j` for every `j`.
    pub fn row(&self, i: usize) -> Vec<Wide> {
        let (high, low) = self.parts[i];
        let mut row: Vec<_> = self.parts.iter().map(|&(h, l)| (high - h) + (low - l)).collect();
        for &(j, difference) in &self.close[i] {
            row[j] = difference;
        }
        row
    }
}

/// Offsets from the nodes to the roots, as far as floats can tell; only `moving` nodes get one.
pub(super) fn solve(differences: &Differences, weights: &[Wide], moving: &[usize]) -> Vec<Wide> {
    let mut offsets = vec![Wide::ZERO; weights.len()];
    let mut moving = moving.to_vec();
    for _ in 0..MAX_SWEEPS {
        moving.retain(|&i| {
            budget::checkpoint();
            let Some(step) = aberth_step(i, &differences.row(i), weights, &offsets) else {
                return false;
            };
            offsets[i] = offsets[i] - step;
            step.size() > offsets[i].size().shifted(4 - NOISE_BITS)
        });
    }
    offsets
}

/// The correction of unknown `i`; none if the value there is lost in rounding.
fn aberth_step(i: usize, row: &[Wide], weights: &[Wide], offsets: &[Wide]) -> Option<Wide> {
    let offset = offsets[i];
    let (mut sum, mut sizes) = (Wide::ONE, Wide::ONE);
    let (mut slope, mut repulsion) = (Wide::ZERO, Wide::ZERO);
    for j in (0..row.len()).filter(|&j| j != i) {
        let from_node = row[j] + offset;
        let inverse = from_node.recip();
        let term = weights[j] * inverse;
        sum = sum + term;
        sizes = sizes + term.rough_size();
        slope = slope - term * inverse;
        if !offsets[j].is_zero() {
            repulsion = repulsion + (inverse - (from_node - offsets[j]).recip());
        }
    }
    // The pole at the unknown's own node is multiplied out.
    let value = weights[i] + offset * sum;
    let noise: Magnitude = weights[i].size() + offset.size() * sizes.size();
    if value.size() <= noise.shifted(-NOISE_BITS) {
        return None;
    }
    let step = ((sum + offset * slope) * value.recip() + repulsion).recip();
    step.is_finite().then_some(step)
}
