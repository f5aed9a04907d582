//! A system with its denominators cleared: `outputs . matrix^-1 . right` over polynomials.

use std::collections::BTreeSet;

use super::{SparseVector, System};
use crate::schedule::map_in_parallel;
use crate::{Poly, RatFun, Var, budget, integer};

/// Non-zero entries with their indices.
pub(super) type PolyVector = Vec<(usize, Poly)>;

#[derive(Clone)]
pub(super) struct Cleared {
    pub matrix: Vec<PolyVector>,
    /// No more than there are outputs: otherwise the system is transposed.
    pub right: Vec<PolyVector>,
    pub outputs: Vec<PolyVector>,
    pub vars: Vec<Var>,
    pub is_transposed: bool,
    /// What each original output and right side was divided by.
    output_scales: Vec<RatFun>,
    right_scales: Vec<RatFun>,
}

/// The answers for one right side: a numerator for each output, over one denominator.
pub(super) struct Quotients {
    pub numerators: Vec<Poly>,
    pub denominator: Poly,
}

impl Quotients {
    /// From a denominator followed by the numerators of one right side after another.
    pub fn split(cleared: &Cleared, polys: &[Poly]) -> Vec<Quotients> {
        let side = |numerators: &[Poly]| Quotients {
            numerators: numerators.to_vec(),
            denominator: polys[0].clone(),
        };
        polys[1..].chunks(cleared.outputs.len()).map(side).collect()
    }
}

fn clear(vector: &SparseVector) -> (RatFun, PolyVector) {
    budget::checkpoint();
    let entries: Vec<&RatFun> = vector.iter().map(|(_, entry)| entry).collect();
    let (scale, polys) = RatFun::clear_denominators(&entries);
    (scale, vector.iter().map(|(i, _)| *i).zip(polys).filter(|(_, poly)| !poly.is_zero()).collect())
}

pub(super) fn transposed<T: Clone>(matrix: &[Vec<(usize, T)>]) -> Vec<Vec<(usize, T)>> {
    let mut columns = vec![Vec::new(); matrix.len()];
    for (i, row) in matrix.iter().enumerate() {
        row.iter().for_each(|(j, entry)| columns[*j].push((i, entry.clone())));
    }
    columns
}

impl Cleared {
    pub fn new(system: &System) -> Cleared {
        let equation = |(i, row): (usize, &SparseVector)| {
            let mut row: SparseVector = row.iter().map(|(j, entry)| (*j, -entry)).collect();
            match row.iter_mut().find(|(j, _)| *j == i) {
                Some((_, diagonal)) => *diagonal = RatFun::one() + &*diagonal,
                None => row.push((i, RatFun::one())),
            }
            clear(&row)
        };
        let (row_scales, mut matrix): (Vec<RatFun>, Vec<_>) =
            system.rows.iter().enumerate().map(equation).unzip();
        let side = |side: &SparseVector| {
            let scaled = side
                .iter()
                .filter_map(|(i, entry)| Some((*i, entry.checked_div(&row_scales[*i])?)));
            clear(&scaled.collect())
        };
        let (right_scales, mut right): (_, Vec<_>) = system.right.iter().map(side).unzip();
        let (output_scales, mut outputs): (_, Vec<_>) = system.outputs.iter().map(clear).unzip();
        let is_transposed = right.len() > outputs.len();
        if is_transposed {
            (matrix, right, outputs) = (transposed(&matrix), outputs, right);
        }
        let entries = matrix.iter().chain(&right).chain(&outputs).flatten();
        let vars: BTreeSet<&Var> = entries.flat_map(|(_, poly)| poly.vars()).collect();
        let vars = vars.into_iter().cloned().collect();
        Cleared { matrix, right, outputs, vars, is_transposed, output_scales, right_scales }
    }

    /// Combines a size of each entry within each of the lines that were cleared together: the rows,
    /// or the columns if the system is transposed.
    pub fn fold_lines<T: Clone + Default>(&self, combine: impl Fn(&T, &Poly) -> T) -> Vec<T> {
        let mut lines = vec![T::default(); self.matrix.len()];
        for (i, row) in self.matrix.iter().enumerate() {
            for (j, entry) in row {
                let line = &mut lines[if self.is_transposed { *j } else { i }];
                *line = combine(line, entry);
            }
        }
        lines
    }

    /// A bound on a degree of the determinant and of every `output . adjugate . right`.
    pub fn degree_bound(&self, degree: impl Fn(&Poly) -> u64) -> u64 {
        let lines = self.fold_lines(|most: &u64, entry| degree(entry).max(*most));
        let (scaled, plain) = self.borders();
        // A numerator has an entry of the scaled border in the place of one line.
        let excess =
            scaled.iter().flatten().map(|(i, entry)| degree(entry).saturating_sub(lines[*i]));
        let extra = plain.iter().flatten().map(|(_, entry)| degree(entry));
        lines.iter().sum::<u64>() + excess.max().unwrap_or(0) + extra.max().unwrap_or(0)
    }

    /// The border that was scaled with the lines, and the other one.
    pub fn borders(&self) -> (&[PolyVector], &[PolyVector]) {
        if self.is_transposed { (&self.outputs, &self.right) } else { (&self.right, &self.outputs) }
    }

    /// A bound in bits on the coefficients of the same polynomials: Hadamard's bound where all
    /// variables lie on the unit circle (Goldstein and Graham).
    pub fn coefficient_bits(&self) -> f64 {
        let norm = |entry: &Poly| integer::norm(entry.coefficients());
        let lines = self.fold_lines(|sum: &crate::Int, entry| sum + norm(entry).pow(2));
        let border = |vectors: &[PolyVector]| {
            let sums =
                vectors.iter().map(|vector| vector.iter().map(|(_, entry)| norm(entry)).sum());
            sums.map(|sum| integer::log2(&sum)).fold(0.0, f64::max)
        };
        lines.iter().map(integer::log2).sum::<f64>() / 2.0
            + border(&self.right)
            + border(&self.outputs)
            + 1.0
    }

    /// The number of answers.
    pub fn answer_count(&self) -> usize {
        self.right.len() * self.outputs.len()
    }

    /// The answers of the original system in lowest terms; nothing if a denominator is zero.
    pub fn answers(&self, sides: Vec<Quotients>) -> Option<Vec<Vec<RatFun>>> {
        let mut inverses: Vec<RatFun> = Vec::new();
        for (l, side) in sides.iter().enumerate() {
            let is_repeated = l > 0 && side.denominator == sides[l - 1].denominator;
            inverses.push(match is_repeated {
                true => inverses[l - 1].clone(),
                false => RatFun::from(side.denominator.clone()).inverse()?,
            });
        }
        let width = self.right_scales.len();
        let answers = map_in_parallel(self.answer_count(), self.matrix.len() > 32, |index| {
            let (k, l) = (index / width, index % width);
            let (side, output) = if self.is_transposed { (k, l) } else { (l, k) };
            let scale = &self.output_scales[k] * &self.right_scales[l];
            RatFun::from(sides[side].numerators[output].clone()) * &inverses[side] * scale
        });
        Some(answers.chunks(width).map(<[RatFun]>::to_vec).collect())
    }
}
