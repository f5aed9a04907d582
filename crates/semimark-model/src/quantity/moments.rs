//! Moments of the time until a set is left, from the series of `(I - q)R = W` at `s = 0`.

use semimark_algebra::budget::{self, Size};
use semimark_algebra::graph;
use semimark_laplace::atom::s;
use semimark_laplace::{Expr, Extended, Series};

use super::support;
use crate::kernel::total;
use crate::system::{Vector, adjacency, collect, factorial, solve, solve_one};
use crate::{Error, Process, Result, Start, StateSet};

impl Process {
    /// A moment of the time until the set is left; infinite where that may never happen.
    pub fn moment(&self, start: &Start, set: &StateSet, order: usize) -> Result<Extended> {
        match self.moment_by_series(start, set, order) {
            // Some waiting time on the way has no such moment.
            Err(Error::Math(semimark_laplace::Error::Divergent)) => Ok(Extended::Infinite),
            moment => moment,
        }
    }

    fn moment_by_series(&self, start: &Start, set: &StateSet, order: usize) -> Result<Extended> {
        if order == 0 {
            return Ok(Extended::Finite(Expr::one()));
        }
        budget::require(Size::Degree, order as u64);
        let kernel = self.kernel(support(start), Some(set))?;
        let outside = (0..set.len()).filter(|state| !set[*state]);
        let leaves = graph::reachable(&graph::reversed(&adjacency(&kernel.rows)), outside);
        if kernel.periods.iter().zip(leaves).any(|(period, leaves)| period.is_some() && !leaves) {
            return Ok(Extended::Infinite);
        }
        let expand =
            |(node, transform): &(usize, Expr)| Ok((*node, self.series_at_zero(transform, order)?));
        let expand_all =
            |vector: &Vector| vector.iter().map(expand).collect::<Result<Vec<(usize, Series)>>>();
        let rows = kernel.rows.iter().map(expand_all).collect::<Result<Vec<_>>>()?;
        let stays = expand_all(&kernel.column(|period| Ok(total(&period.stays, |_| true)))?)?;
        let coefficients = |vector: &[(usize, Series)], power: usize| -> Vector {
            vector.iter().map(|(node, series)| (*node, series.coefficient(power as i64))).collect()
        };
        let probabilities: Vec<Vector> = rows.iter().map(|row| coefficients(row, 0)).collect();

        // With R = sum of R_k s^k: (I - q_0) R_k = W_k + q_1 R_(k-1) + ... + q_k R_0.
        let mut lower: Vec<Vec<Expr>> = Vec::new();
        let right_side = |lower: &[Vec<Expr>]| {
            let mut right = coefficients(&stays, lower.len());
            for (power, known) in (1..).zip(lower.iter().rev()) {
                budget::checkpoint();
                for (node, row) in rows.iter().enumerate() {
                    right.extend(
                        coefficients(row, power)
                            .into_iter()
                            .map(|(to, weight)| (node, weight * &known[to])),
                    );
                }
            }
            collect(right)
        };
        while lower.len() + 1 < order {
            let each_node: Vec<Vector> =
                (0..rows.len()).map(|node| vec![(node, Expr::one())]).collect();
            lower.push(
                solve(&probabilities, &[right_side(&lower)], &each_node)?
                    .into_iter()
                    .flatten()
                    .collect(),
            );
        }
        let top = solve_one(&probabilities, right_side(&lower), collect(start.iter().cloned()))?
            * factorial(order);
        Ok(Extended::Finite(if order % 2 == 1 { top } else { -top }))
    }

    fn series_at_zero(&self, transform: &Expr, count: usize) -> Result<Series> {
        if count == 1 {
            return Ok(Series { order: 0, coefficients: vec![self.at_zero(transform)?] });
        }
        Ok(transform.series(s(), &Expr::zero(), count)?)
    }

    /// The standard deviation of the time until the set is left.
    pub fn deviation(&self, start: &Start, set: &StateSet) -> Result<Extended> {
        Ok(match (self.moment(start, set, 1)?, self.moment(start, set, 2)?) {
            (Extended::Finite(mean), Extended::Finite(second)) => {
                Extended::Finite((second - &mean * &mean).sqrt(&self.assumptions))
            }
            _ => Extended::Infinite,
        })
    }
}
