//! Constant systems, by Dixon's p-adic lifting.
//!
//! Lifting stops as soon as a reconstructed solution satisfies the equations exactly, which for
//! Markov chains is usually far short of Hadamard's bound.

use super::cleared::{Cleared, PolyVector, Quotients};
use super::lu::Lu;
use super::pattern::Pattern;
use crate::modular::{Field, Points, fields_below};
use crate::schedule::map_in_parallel;
use crate::{Int, Poly, budget, integer};

type IntVector = Vec<(usize, Int)>;

/// Nothing if a pivot is zero modulo several primes.
pub(super) fn solve(cleared: &Cleared) -> Option<Vec<Quotients>> {
    let stage = budget::stage("lifting");
    let integers = |vector: &PolyVector| -> IntVector {
        vector.iter().map(|(i, entry)| (*i, entry.leading_coefficient())).collect()
    };
    let matrix: Vec<IntVector> = cleared.matrix.iter().map(integers).collect();
    let pattern = Pattern::new(&matrix);
    let (field, lu) =
        fields_below(50).take(3).find_map(|f| Some((f, Lu::new(f, &pattern, &matrix)?)))?;
    let by_pivot = |vector: IntVector| -> IntVector {
        vector.into_iter().map(|(i, entry)| (pattern.places[i], entry)).collect()
    };
    let matrix = pattern.order.iter().map(|&i| by_pivot(matrix[i].clone())).collect();
    let lifter = Lifter { field, lu, matrix, is_large: pattern.fill() > 1000, stage };
    Some(map_in_parallel(cleared.right.len(), lifter.is_large, |l| {
        let mut right = vec![Int::ZERO; cleared.matrix.len()];
        by_pivot(integers(&cleared.right[l])).into_iter().for_each(|(i, entry)| right[i] = entry);
        let (solution, denominator) = lifter.solve(&right);
        let output = |output| Poly::constant(dot(&by_pivot(integers(output)), &solution));
        Quotients {
            numerators: cleared.outputs.iter().map(output).collect(),
            denominator: Poly::constant(denominator),
        }
    }))
}

fn dot(vector: &IntVector, values: &[Int]) -> Int {
    vector.iter().map(|(i, entry)| entry * &values[*i]).sum()
}

struct Lifter<'a> {
    field: Field,
    lu: Lu<'a>,
    matrix: Vec<IntVector>,
    is_large: bool,
    stage: budget::Stage,
}

impl Lifter<'_> {
    /// The numerators of the solution, and their common denominator.
    fn solve(&self, right: &[Int]) -> (Vec<Int>, Int) {
        let prime = self.field.prime();
        let mut points = Points::default();
        // A random combination of the unknowns tells cheaply when they are worth reconstructing.
        let weights: Vec<u64> = right.iter().map(|_| points.below(1 << 16)).collect();
        let (mut combination, mut modulus) = (Int::ZERO, Int::ONE);
        let mut residual = right.to_vec();
        let mut digits: Vec<Vec<u64>> = Vec::new();
        let mut next_attempt = 2;
        loop {
            self.stage.advance(digits.len() as u64, None);
            let mut digit: Vec<u64> = residual.iter().map(|r| self.field.int(r)).collect();
            self.lu.solve(&mut digit);
            for (rest, row) in residual.iter_mut().zip(&self.matrix) {
                row.iter().for_each(|(j, entry)| *rest -= entry * digit[*j]);
                *rest /= prime;
            }
            let products = weights.iter().zip(&digit).map(|(&w, &d)| u128::from(w) * u128::from(d));
            combination += &modulus * products.sum::<u128>();
            modulus *= prime;
            digits.push(digit);
            if digits.len() < next_attempt {
                continue;
            }
            next_attempt += next_attempt.div_ceil(8);
            integer::require_bits(integer::bits(&modulus) as f64 / 2.0);
            budget::require(budget::Size::Terms, (digits.len() * right.len() / 8) as u64);
            if let Some((_, hint)) = integer::reconstruct(&[combination.clone()], &modulus)
                && let Some(solution) = self.reconstruct(&digits, &hint, right)
            {
                return solution;
            }
        }
    }

    /// The solution from its digits, if they suffice. `hint` is most of its denominator.
    fn reconstruct(
        &self,
        digits: &[Vec<u64>],
        hint: &Int,
        right: &[Int],
    ) -> Option<(Vec<Int>, Int)> {
        let prime = Int::from(self.field.prime());
        let modulus = prime.pow(digits.len());
        let squares = std::iter::successors(Some(prime), |power| Some(power * power));
        let powers: Vec<Int> = squares.take(digits.len().ilog2() as usize + 1).collect();
        let scaled = map_in_parallel(right.len(), self.is_large, |i| {
            integer::centred(&(assemble(digits, i, &powers) * hint), &modulus)
        });
        let (solution, rest) = integer::reconstruct(&scaled, &modulus)?;
        let denominator = rest * hint;
        let holds = |(row, side): (&IntVector, &Int)| dot(row, &solution) == side * &denominator;
        self.matrix.iter().zip(right).all(holds).then_some((solution, denominator))
    }
}

/// The number with the digits of unknown `i`, where `powers[k]` is the base to the power `2^k`.
fn assemble(digits: &[Vec<u64>], i: usize, powers: &[Int]) -> Int {
    if let [only] = digits {
        return only[i].into();
    }
    let level = (digits.len() - 1).ilog2() as usize;
    let (low, high) = digits.split_at(1 << level);
    assemble(high, i, powers) * &powers[level] + assemble(low, i, powers)
}
