//! Sparse Gaussian elimination over rational functions, with pivots chosen for least fill.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{Singular, System, adjacency};
use crate::{RatFun, budget, graph};

/// The bordered matrix `[Q - I, right; outputs, 0]`. Eliminating the unknowns leaves the answers in
/// its corner, so nothing is substituted back.
struct Bordered {
    size: usize,
    rows: Vec<BTreeMap<usize, RatFun>>,
    /// The rows in which each unknown occurs.
    users: Vec<BTreeSet<usize>>,
}

pub(super) fn solve(system: &System) -> Result<Vec<Vec<RatFun>>, Singular> {
    let stage = budget::stage("eliminating");
    let size = system.rows.len();
    let mut matrix = Bordered::new(system);
    // Going through the components in order causes no fill between them. Starting from the
    // narrower border carries the fewest vectors along.
    let mut components = graph::components(&adjacency(&system.rows));
    if system.outputs.len() <= system.right.len() {
        components.reverse();
    }
    let mut is_open = vec![false; size];
    let mut count = 0;
    for component in components {
        component.iter().for_each(|&i| is_open[i] = true);
        let mut queue: BinaryHeap<_> =
            component.iter().map(|&i| Reverse((matrix.cost(i), i))).collect();
        while let Some(Reverse((cost, unknown))) = queue.pop() {
            if !is_open[unknown] || cost != matrix.cost(unknown) {
                continue;
            }
            stage.advance(count, Some(size as u64));
            matrix.mend_pivot(unknown, |row| is_open[row])?;
            (is_open[unknown], count) = (false, count + 1);
            let touched = matrix.eliminate(unknown)?;
            let open = touched.into_iter().filter(|&i| i < size && is_open[i]);
            queue.extend(open.map(|i| Reverse((matrix.cost(i), i))));
        }
    }
    let answers = |row: &mut BTreeMap<usize, RatFun>| {
        (0..system.right.len()).map(|l| row.remove(&(size + l)).unwrap_or_default()).collect()
    };
    Ok(matrix.rows[size..].iter_mut().map(answers).collect())
}

impl Bordered {
    fn new(system: &System) -> Bordered {
        let size = system.rows.len();
        let rows = vec![BTreeMap::new(); size + system.outputs.len()];
        let mut matrix = Bordered { size, rows, users: vec![BTreeSet::new(); size] };
        (0..size).for_each(|i| matrix.add(i, i, RatFun::from(-1)));
        for (i, row) in system.rows.iter().chain(&system.outputs).enumerate() {
            row.iter().for_each(|(j, entry)| matrix.add(i, *j, entry.clone()));
        }
        for (l, side) in system.right.iter().enumerate() {
            side.iter().for_each(|(i, entry)| matrix.add(*i, size + l, entry.clone()));
        }
        matrix
    }

    fn add(&mut self, row: usize, column: usize, term: RatFun) {
        let sum = match self.rows[row].remove(&column) {
            Some(entry) => entry + term,
            None => term,
        };
        if let Some(users) = self.users.get_mut(column) {
            _ = if sum.is_zero() { users.remove(&row) } else { users.insert(row) };
        }
        if !sum.is_zero() {
            self.rows[row].insert(column, sum);
        }
    }

    /// Markowitz's count of the entries that eliminating an unknown changes.
    fn cost(&self, unknown: usize) -> usize {
        self.rows[unknown].len().saturating_sub(1) * self.users[unknown].len().saturating_sub(1)
    }

    /// Makes a zero pivot non-zero by adding another equation of its component.
    fn mend_pivot(
        &mut self,
        unknown: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Result<(), Singular> {
        if !self.rows[unknown].contains_key(&unknown) {
            let donor = self.users[unknown].range(..self.size).find(|&&row| is_open(row));
            for (column, entry) in self.rows[*donor.ok_or(Singular)?].clone() {
                self.add(unknown, column, entry);
            }
        }
        Ok(())
    }

    /// Removes an unknown and its row, and lists the rows and columns that changed.
    fn eliminate(&mut self, unknown: usize) -> Result<Vec<usize>, Singular> {
        let mut source = std::mem::take(&mut self.rows[unknown]);
        source.keys().filter(|&&j| j < self.size).for_each(|&j| _ = self.users[j].remove(&unknown));
        let pivot = -source.remove(&unknown).ok_or(Singular)?;
        let users = std::mem::take(&mut self.users[unknown]);
        for &row in &users {
            let entry = self.rows[row].remove(&unknown).unwrap_or_default();
            let factor = entry.checked_div(&pivot).ok_or(Singular)?;
            for (&column, entry) in &source {
                budget::checkpoint();
                self.add(row, column, &factor * entry);
            }
        }
        Ok(users.into_iter().chain(source.into_keys()).collect())
    }
}
