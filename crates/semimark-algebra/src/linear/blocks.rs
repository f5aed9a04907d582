//! The choice of method, for each strongly connected block.

use std::collections::BTreeMap;

use super::cleared::{Cleared, Quotients};
use super::grid::Grid;
use super::minors::Expansion;
use super::{
    Singular, SparseVector, System, adjacency, elimination, homogeneous, lifting, series, support,
};
use crate::{RatFun, graph};

/// Smaller blocks are left to elimination, which keeps the factors that it meets.
const LEAST_BLOCK: usize = 4;
/// With more variables than this, one fewer does not change the method.
const FEW_VARIABLES: usize = 8;

pub(super) fn solve(mut system: System) -> Result<Vec<Vec<RatFun>>, Singular> {
    let mut blocks = graph::components(&adjacency(&system.rows));
    let is_one_block = blocks.len() == 1;
    blocks.retain(|block| block.len() >= LEAST_BLOCK);
    if blocks.is_empty() {
        return elimination::solve(&system);
    }
    let mut entries = system.rows.iter().chain(&system.right).chain(&system.outputs).flatten();
    if is_one_block || entries.all(|(_, entry)| entry.is_constant()) {
        return solve_block(&system).map_or_else(|| elimination::solve(&system), Ok);
    }
    shorten(&mut system, &blocks);
    elimination::solve(&System::pruned(&system.rows, &system.right, &system.outputs))
}

/// Solves by the cheapest tuned method; nothing if none applies or a pivot is zero.
fn solve_block(system: &System) -> Option<Vec<Vec<RatFun>>> {
    let cleared = Cleared::new(system);
    cleared.answers(solve_cleared(&cleared)?)
}

fn solve_cleared(cleared: &Cleared) -> Option<Vec<Quotients>> {
    if cleared.vars.is_empty() {
        return lifting::solve(cleared);
    }
    if cleared.vars.len() <= FEW_VARIABLES
        && let Some(degrees) = homogeneous::Degrees::of(cleared)
    {
        return degrees.solve(cleared, solve_cleared);
    }
    if cleared.vars.len() == 1
        && let Some(quotients) = series::solve(cleared)
    {
        return Some(quotients);
    }
    let Some(grid) = Grid::plan(cleared) else {
        return Some(Expansion::plan(cleared, f64::INFINITY)?.solve());
    };
    match Expansion::plan(cleared, grid.cost()) {
        Some(expansion) if expansion.cost(grid.points()) < grid.cost() => Some(expansion.solve()),
        expansion => grid.solve().or_else(|| Some(expansion?.solve())),
    }
}

/// Rewrites the unknowns by which each block is entered in terms of what lies beyond the block.
/// Each block is solved on its own entries, so its denominator stays a separate factor.
fn shorten(system: &mut System, blocks: &[Vec<usize>]) {
    let size = system.rows.len();
    // For each unknown in a block: the block's number, and its own number within it.
    let mut homes = vec![None; size];
    for (number, block) in blocks.iter().enumerate() {
        block.iter().enumerate().for_each(|(place, &i)| homes[i] = Some((number, place)));
    }
    let block_of = |i: usize| homes.get(i).copied().flatten().map(|(number, _)| number);
    let mut is_entry = vec![false; size];
    for (i, row) in system.rows.iter().chain(&system.outputs).enumerate() {
        support(row).filter(|&j| block_of(j) != block_of(i)).for_each(|j| is_entry[j] = true);
    }
    // For now, right side `l` is column `size + l` of the rows.
    for (l, side) in system.right.iter_mut().enumerate() {
        side.drain(..).for_each(|(i, entry)| system.rows[i].push((size + l, entry)));
    }
    for (number, block) in blocks.iter().enumerate() {
        let mut rows = vec![SparseVector::new(); block.len()];
        let mut exits: BTreeMap<usize, SparseVector> = BTreeMap::new();
        for (place, &i) in block.iter().enumerate() {
            for (j, entry) in system.rows[i].iter().cloned() {
                match homes.get(j) {
                    Some(&Some((home, column))) if home == number => {
                        rows[place].push((column, entry))
                    }
                    _ => exits.entry(j).or_default().push((place, entry)),
                }
            }
        }
        let entries: Vec<usize> =
            (0..block.len()).filter(|&place| is_entry[block[place]]).collect();
        let outputs = entries.iter().map(|&place| vec![(place, RatFun::one())]).collect();
        let (columns, right): (Vec<usize>, _) = exits.into_iter().unzip();
        if let Some(transfer) = solve_block(&System { rows, right, outputs }) {
            for (&place, row) in entries.iter().zip(transfer) {
                system.rows[block[place]] = columns.iter().copied().zip(row).collect();
            }
        }
    }
    for (i, row) in system.rows.iter_mut().enumerate() {
        for (column, entry) in row.extract_if(.., |(column, _)| *column >= size) {
            system.right[column - size].push((i, entry));
        }
    }
}
