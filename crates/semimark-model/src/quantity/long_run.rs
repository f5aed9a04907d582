//! Limits for large times, from the kernel at `s = 0`.

use semimark_algebra::graph;
use semimark_laplace::atom::s;
use semimark_laplace::{Expr, Extended};

use super::{Curve, support};
use crate::kernel::{Kernel, total};
use crate::system::{Vector, adjacency, collect, solve, solve_one};
use crate::{Error, Process, Result, Start, StateSet};

/// A Markov chain in discrete steps, by its rows of probabilities. An empty row absorbs.
pub(super) struct Chain {
    pub rows: Vec<Vector>,
}

impl Chain {
    /// The classes that cannot be left, among those reached from these nodes; each is sorted.
    pub fn closed_classes(&self, from: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let adjacency = adjacency(&self.rows);
        let reached = graph::reachable(&adjacency, from);
        let mut classes = graph::components(&adjacency);
        classes.iter_mut().for_each(|class| class.sort_unstable());
        let is_closed = |class: &[usize]| {
            class
                .iter()
                .flat_map(|node| &adjacency[*node])
                .all(|to| class.binary_search(to).is_ok())
        };
        classes.retain(|class| reached[class[0]] && is_closed(class));
        classes
    }

    /// Long-run gain over long-run cost in a closed class, as their ratio over one cycle from its
    /// first node.
    pub fn ratio(&self, class: &[usize], gain: Vector, cost: Vector) -> Result<Expr> {
        let mut rows = vec![Vec::new(); self.rows.len()];
        for node in class {
            rows[*node] =
                self.rows[*node].iter().filter(|(to, _)| *to != class[0]).cloned().collect();
        }
        let cycle = solve(&rows, &[gain, cost], &[vec![(class[0], Expr::one())]])?.remove(0);
        Ok(cycle[0].over(&cycle[1])?)
    }

    /// The mean of a value that is settled on entering a closed class.
    pub fn settled_mean(
        &self,
        start: &Start,
        classes: &[Vec<usize>],
        values: Vec<Expr>,
    ) -> Result<Expr> {
        if let [only] = values.as_slice() {
            return Ok(only.clone());
        }
        let mut rows = self.rows.clone();
        let mut settled = Vec::new();
        for (class, value) in classes.iter().zip(values) {
            class.iter().for_each(|node| rows[*node].clear());
            settled.extend(class.iter().map(|node| (*node, value.clone())));
        }
        Ok(solve_one(&rows, collect(settled), collect(start.iter().cloned()))?)
    }
}

/// Whether a period's length can take only isolated values.
fn is_fixed_time(transform: &Expr) -> bool {
    transform.terms_in(s()).is_some_and(|terms| {
        terms.iter().all(|(_, weight)| !semimark_laplace::atom::depends(weight, s()))
    })
}

impl Process {
    pub(super) fn chain(&self, rows: &[Vector]) -> Result<Chain> {
        let row = |row: &Vector| {
            semimark_algebra::budget::checkpoint();
            row.iter().map(|(to, transform)| Ok((*to, self.at_zero(transform)?))).collect()
        };
        Ok(Chain { rows: rows.iter().map(row).collect::<Result<_>>()? })
    }

    /// The probability of never leaving the set.
    pub(super) fn chance_of_staying(&self, start: &Start, set: &StateSet) -> Result<Expr> {
        let kernel = self.kernel(support(start), Some(set))?;
        let chain = self.chain(&kernel.rows)?;
        let classes = chain.closed_classes(support(start));
        let stays =
            classes.iter().map(|class| Expr::from(i64::from(kernel.periods[class[0]].is_some())));
        chain.settled_mean(start, &classes, stays.collect())
    }

    /// The limit of the probability of being in the set.
    pub(super) fn long_run_share(&self, start: &Start, set: &StateSet) -> Result<Expr> {
        let kernel = self.kernel(support(start), None)?;
        let chain = self.chain(&kernel.rows)?;
        let classes = chain.closed_classes(support(start));
        let shares = classes
            .iter()
            .map(|class| self.share_in_class(&kernel, &chain, class, set))
            .collect::<Result<Vec<_>>>()?;
        let may_oscillate = |(class, share): (&Vec<usize>, &Expr)| {
            let mut transforms = class.iter().flat_map(|node| &kernel.rows[*node]);
            !share.is_zero()
                && !share.is_one()
                && transforms.all(|(_, transform)| is_fixed_time(transform))
        };
        let is_lattice = classes.iter().zip(&shares).any(may_oscillate);
        let average = chain.settled_mean(start, &classes, shares)?;
        if is_lattice
            && let Err(error) = self
                .transform(&Curve::Occupancy(start.clone(), set.clone()))?
                .final_value(&self.assumptions)
        {
            return Err(Error::about(
                &average,
                format!("{error}; its average over time is $VALUE"),
            ));
        }
        Ok(average)
    }

    fn share_in_class(
        &self,
        kernel: &Kernel,
        chain: &Chain,
        class: &[usize],
        set: &StateSet,
    ) -> Result<Expr> {
        let stays = || {
            class.iter().filter_map(|node| Some((*node, &kernel.periods[*node].as_ref()?.stays)))
        };
        let mut states = stays().flat_map(|(_, stays)| stays).map(|(state, _)| set[*state]);
        let first = states.next().unwrap_or(false);
        if states.all(|chosen| chosen == first) {
            return Ok(i64::from(first).into());
        }
        let mean_time = |chosen: &dyn Fn(usize) -> bool| -> Result<Vector> {
            stays().map(|(node, stays)| Ok((node, self.at_zero(&total(stays, chosen))?))).collect()
        };
        chain.ratio(class, mean_time(&|state| set[state])?, mean_time(&|_| true)?)
    }

    /// The expected number of jumps into the set, over all time.
    pub(super) fn total_entries(&self, start: &Start, set: &StateSet) -> Result<Extended> {
        let kernel = self.kernel(support(start), None)?;
        let chain = self.chain(&kernel.rows)?;
        let entries =
            kernel.column(|period| self.at_zero(&total(&period.entries, |state| set[state])))?;
        let classes = chain.closed_classes(support(start));
        if classes
            .iter()
            .any(|class| entries.iter().any(|(node, _)| class.binary_search(node).is_ok()))
        {
            return Ok(Extended::Infinite);
        }
        Ok(Extended::Finite(solve_one(&chain.rows, entries, collect(start.iter().cloned()))?))
    }
}
