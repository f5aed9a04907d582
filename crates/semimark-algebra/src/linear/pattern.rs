//! The order of diagonal pivots and the fill that it causes, shared by all images of a matrix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::{self, Size};

/// The non-zero places of `L` and `U`. Rows and columns are numbered by pivot.
pub(super) struct Pattern {
    /// The original index of each pivot.
    pub order: Vec<usize>,
    /// The pivot number of each original index.
    pub places: Vec<usize>,
    /// The ascending columns of each row: those left of the diagonal, and those right of it.
    pub lower: Vec<Vec<u32>>,
    pub upper: Vec<Vec<u32>>,
}

impl Pattern {
    /// Chooses pivots by Markowitz's rule.
    pub fn new<T>(matrix: &[Vec<(usize, T)>]) -> Pattern {
        let size = matrix.len();
        let off_diagonal = |(i, row): (usize, &Vec<(usize, T)>)| {
            row.iter().filter(|(j, _)| *j != i).map(|(j, _)| *j as u32).collect()
        };
        let mut upper: Vec<Vec<u32>> = matrix.iter().enumerate().map(off_diagonal).collect();
        let mut lower = vec![Vec::new(); size];
        // Lists of users keep the rows that are gone; the counts do not.
        let mut users = vec![Vec::new(); size];
        for (i, row) in upper.iter().enumerate() {
            row.iter().for_each(|&j| users[j as usize].push(i as u32));
        }
        let mut counts: Vec<usize> = users.iter().map(Vec::len).collect();
        let mut fill: usize = counts.iter().sum();
        let mut queue: BinaryHeap<_> =
            (0..size).map(|i| Reverse((upper[i].len() * counts[i], i))).collect();
        let (mut order, mut places) = (Vec::new(), vec![usize::MAX; size]);
        let mut seen = vec![0u64; size];
        let mut stamp = 0;
        while let Some(Reverse((cost, pivot))) = queue.pop() {
            if places[pivot] != usize::MAX || cost != upper[pivot].len() * counts[pivot] {
                continue;
            }
            budget::checkpoint();
            budget::require(Size::Terms, fill as u64 / 8);
            places[pivot] = order.len();
            order.push(pivot);
            let source = std::mem::take(&mut upper[pivot]);
            let mut rows = std::mem::take(&mut users[pivot]);
            rows.retain(|&i| places[i as usize] == usize::MAX);
            for &i in &rows {
                let row = &mut upper[i as usize];
                lower[i as usize].push(pivot as u32);
                if let Some(place) = row.iter().position(|&j| j as usize == pivot) {
                    row.swap_remove(place);
                }
                if row.len() + 1 == size - order.len() {
                    continue;
                }
                stamp += 1;
                row.iter().chain([&i]).for_each(|&j| seen[j as usize] = stamp);
                for &j in source.iter().filter(|&&j| seen[j as usize] != stamp) {
                    row.push(j);
                    users[j as usize].push(i);
                    counts[j as usize] += 1;
                    fill += 1;
                }
            }
            source.iter().for_each(|&j| counts[j as usize] -= 1);
            let changed = rows.iter().chain(&source).map(|&i| i as usize);
            queue.extend(changed.map(|i| Reverse((upper[i].len() * counts[i], i))));
            upper[pivot] = source;
        }
        let renumber = |rows: &[Vec<u32>]| {
            let row = |&i: &usize| {
                let mut row: Vec<u32> =
                    rows[i].iter().map(|&j| places[j as usize] as u32).collect();
                row.sort_unstable();
                row
            };
            order.iter().map(row).collect()
        };
        Pattern { lower: renumber(&lower), upper: renumber(&upper), order, places }
    }

    /// The number of entries off the diagonal.
    pub fn fill(&self) -> usize {
        self.lower.iter().chain(&self.upper).map(Vec::len).sum()
    }

    /// The number of products in one factorisation.
    pub fn products(&self) -> usize {
        self.lower.iter().flatten().map(|&k| self.upper[k as usize].len()).sum()
    }
}
