//! Systems whose equations are homogeneous, as they are when every rate is a symbol. One variable
//! is set to 1 for the solve, and its powers are restored from the known total degrees.

use super::cleared::{Cleared, PolyVector, Quotients};
use crate::{Poly, Rational, Var};

/// The total degree of the determinant, and what each right side and output adds to it.
pub(super) struct Degrees {
    determinant: i64,
    right: Vec<i64>,
    outputs: Vec<i64>,
}

fn term_degrees(poly: &Poly) -> impl Iterator<Item = i64> {
    poly.indexed_terms().map(|(_, powers)| powers.map(|(_, exponent)| i64::from(exponent)).sum())
}

/// The degree of every term less `base` of its index, if that is always the same.
fn common_degree(vector: &PolyVector, base: impl Fn(usize) -> i64 + Copy) -> Option<i64> {
    let mut degrees =
        vector.iter().flat_map(|(i, entry)| term_degrees(entry).map(move |d| d - base(*i)));
    let first = degrees.next().unwrap_or(0);
    degrees.all(|degree| degree == first).then_some(first)
}

impl Degrees {
    /// Nothing unless the system is homogeneous.
    pub fn of(cleared: &Cleared) -> Option<Degrees> {
        let lines = cleared.fold_lines(|_, entry| term_degrees(entry).next().unwrap_or(0));
        for (i, row) in cleared.matrix.iter().enumerate() {
            common_degree(row, |j| lines[if cleared.is_transposed { j } else { i }])
                .filter(|&d| d == 0)?;
        }
        let border = |vectors: &[PolyVector], is_scaled: bool| -> Option<Vec<i64>> {
            vectors
                .iter()
                .map(|v| common_degree(v, |i| if is_scaled { lines[i] } else { 0 }))
                .collect()
        };
        Some(Degrees {
            determinant: lines.iter().sum(),
            right: border(&cleared.right, !cleared.is_transposed)?,
            outputs: border(&cleared.outputs, cleared.is_transposed)?,
        })
    }

    /// Solves by `method` with the last variable set to 1.
    pub fn solve(
        &self,
        cleared: &Cleared,
        method: fn(&Cleared) -> Option<Vec<Quotients>>,
    ) -> Option<Vec<Quotients>> {
        let mut smaller = cleared.clone();
        let var = smaller.vars.pop()?;
        let vectors =
            smaller.matrix.iter_mut().chain(&mut smaller.right).chain(&mut smaller.outputs);
        for (_, entry) in vectors.flatten() {
            let values: Vec<_> =
                entry.vars().iter().map(|v| (*v == var).then_some(Rational::ONE)).collect();
            *entry = entry.specialise(&values).0;
        }
        let mut sides = method(&smaller)?;
        for (side, excess) in sides.iter_mut().zip(&self.right) {
            side.denominator = padded(&side.denominator, &var, self.determinant);
            for (numerator, extra) in side.numerators.iter_mut().zip(&self.outputs) {
                *numerator = padded(numerator, &var, self.determinant + excess + extra);
            }
        }
        Some(sides)
    }
}

/// Brings every term up to a total degree with powers of `var`, which follows all its variables.
fn padded(poly: &Poly, var: &Var, degree: i64) -> Poly {
    let vars: Vec<Var> = poly.vars().iter().chain([var]).cloned().collect();
    let terms = poly.indexed_terms().zip(term_degrees(poly)).map(|((coefficient, powers), own)| {
        (coefficient.clone(), powers.chain([(vars.len() - 1, (degree - own) as u32)]).collect())
    });
    Poly::from_indexed_terms(&vars, terms.collect())
}
