//! Sparse linear systems `x = Q x + b` over rational functions.
//!
//! Every method gives the same reduced answers, and the choice rests on structure alone.
//!
//! | system | method | why the answer is right |
//! | --- | --- | --- |
//! | small or acyclic | `elimination` | exact arithmetic |
//! | constant | `lifting`, p-adic | put back into the equations |
//! | one variable | `series` modulo primes | a bound on the coefficients |
//! | a few variables | `grid` of values modulo primes | bounds on degrees and coefficients |
//! | many variables | expansion by `minors` | exact arithmetic |

mod blocks;
mod cleared;
mod elimination;
mod grid;
mod homogeneous;
mod lifting;
mod lu;
mod minors;
mod pattern;
mod recurrence;
mod series;
#[cfg(test)]
mod tests;

use crate::{RatFun, graph};

/// Entries with their indices, which are distinct.
pub type SparseVector = Vec<(usize, RatFun)>;

/// The system has no unique solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the linear system is singular")]
pub struct Singular;

/// `result[k][l] = outputs[k] . (I - Q)^-1 . right[l]`, where `rows[i]` is row `i` of `Q`.
///
/// Unknowns that no output reaches, or that reach no right side, are dropped first, so their block
/// may be singular.
pub fn solve(
    rows: &[SparseVector],
    right: &[SparseVector],
    outputs: &[SparseVector],
) -> Result<Vec<Vec<RatFun>>, Singular> {
    blocks::solve(System::pruned(rows, right, outputs))
}

/// The same as [`solve`], by plain elimination alone: the reference for the other methods.
pub fn solve_by_elimination(
    rows: &[SparseVector],
    right: &[SparseVector],
    outputs: &[SparseVector],
) -> Result<Vec<Vec<RatFun>>, Singular> {
    elimination::solve(&System::pruned(rows, right, outputs))
}

/// The arguments of [`solve`], with no zero entry and no idle unknown.
struct System {
    rows: Vec<SparseVector>,
    right: Vec<SparseVector>,
    outputs: Vec<SparseVector>,
}

fn support(vector: &SparseVector) -> impl Iterator<Item = usize> {
    vector.iter().filter(|(_, entry)| !entry.is_zero()).map(|(index, _)| *index)
}

fn adjacency(rows: &[SparseVector]) -> Vec<Vec<usize>> {
    rows.iter().map(|row| support(row).collect()).collect()
}

impl System {
    fn pruned(rows: &[SparseVector], right: &[SparseVector], outputs: &[SparseVector]) -> System {
        let successors = adjacency(rows);
        let wanted = graph::reachable(&successors, outputs.iter().flat_map(support));
        let fed = graph::reachable(&graph::reversed(&successors), right.iter().flat_map(support));
        let kept: Vec<usize> = (0..rows.len()).filter(|&i| wanted[i] && fed[i]).collect();
        let mut places = vec![None; rows.len()];
        kept.iter().enumerate().for_each(|(new, &old)| places[old] = Some(new));
        let renumber = |vector: &SparseVector| {
            let present = vector.iter().filter(|(_, entry)| !entry.is_zero());
            present.filter_map(|(i, entry)| Some((places[*i]?, entry.clone()))).collect()
        };
        System {
            rows: kept.iter().map(|&i| renumber(&rows[i])).collect(),
            right: right.iter().map(renumber).collect(),
            outputs: outputs.iter().map(renumber).collect(),
        }
    }
}
