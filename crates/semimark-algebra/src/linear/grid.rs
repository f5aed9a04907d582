//! Systems in a few variables, by solving at points modulo primes and interpolating.
//!
//! The determinant and the numerators of Cramer's rule are polynomials with known bounds on their
//! degrees and coefficients, so enough points and primes determine them.

use std::ops::Range;

use super::cleared::{Cleared, PolyVector, Quotients};
use super::pattern::Pattern;
use crate::modular::batch::{BATCH_BITS, Batch, Images};
use crate::modular::lower_set::LowerSet;
use crate::modular::vector::Lanes;
use crate::{Poly, budget};

/// The points that are solved side by side, to share the inversion of each pivot.
const WIDTH: usize = 32;
/// The most images of coefficients to hold, at 64 bytes each.
const MOST_IMAGES: f64 = 1.6e7;

/// A value at each of those points.
type Values = [Lanes; WIDTH];

const ZEROS: Values = [Lanes::ZERO; WIDTH];

pub(super) struct Grid<'a> {
    cleared: &'a Cleared,
    pattern: Pattern,
    degrees: Vec<u64>,
    total_degree: u64,
    points: f64,
    bits: f64,
}

impl<'a> Grid<'a> {
    /// Nothing if there would be too many points.
    pub fn plan(cleared: &'a Cleared) -> Option<Grid<'a>> {
        if cleared.vars.len() > MOST_IMAGES.log2() as usize {
            return None;
        }
        let degree = |var| cleared.degree_bound(|entry| entry.degree(var).into());
        let degrees: Vec<u64> = cleared.vars.iter().map(degree).collect();
        if degrees.iter().any(|&degree| degree > budget::bound(budget::Size::Degree)) {
            return None;
        }
        let total_degree = cleared.degree_bound(Poly::total_degree).min(degrees.iter().sum());
        let (points, bits) =
            (LowerSet::count(&degrees, total_degree), cleared.coefficient_bits() + 1.0);
        let images = points * (cleared.answer_count() + 1) as f64 * (bits / BATCH_BITS).ceil();
        let pattern = (images <= MOST_IMAGES).then(|| Pattern::new(&cleared.matrix))?;
        let fits = (pattern.fill() * WIDTH) as f64 <= MOST_IMAGES / 4.0;
        fits.then_some(Grid { cleared, pattern, degrees, total_degree, points, bits })
    }

    pub fn points(&self) -> f64 {
        self.points
    }

    /// The work, in products of lanes.
    pub fn cost(&self) -> f64 {
        let Cleared { matrix, right, outputs, .. } = self.cleared;
        let entries = matrix.iter().chain(right).chain(outputs).flatten();
        let evaluation: usize = entries.map(|(_, entry)| 2 * entry.term_count()).sum();
        let solving =
            self.pattern.products() + (right.len() + 2) * self.pattern.fill() + 40 * matrix.len();
        let rebuilding =
            (self.cleared.answer_count() + 1) * (self.degrees.iter().sum::<u64>() as usize + 300);
        self.points * (self.bits / BATCH_BITS).ceil() * (evaluation + solving + rebuilding) as f64
    }

    /// Nothing if a pivot keeps being zero.
    pub fn solve(&self) -> Option<Vec<Quotients>> {
        let set = LowerSet::new(&self.degrees, self.total_degree);
        let mut images = Images::new();
        images.extend(self.bits, |batch| {
            let mut polys = vec![Lanes::ZERO; set.len() * (self.cleared.answer_count() + 1)];
            let mut solver = Solver::new(self, batch);
            for start in (0..set.len()).step_by(WIDTH) {
                let range = start..set.len().min(start + WIDTH);
                for (poly, values) in
                    polys.chunks_mut(set.len()).zip(solver.solve(&set, range.clone())?)
                {
                    poly[range.clone()].copy_from_slice(&values[..range.len()]);
                }
            }
            set.interpolate(batch, &mut polys)?;
            Some(polys)
        })?;
        let mut integers = images.integers().into_iter();
        let poly = |_| {
            let present = (0..set.len()).zip(&mut integers).filter(|(_, c)| !c.is_zero());
            let powers = |index| set.exponents(index).iter().copied().enumerate().collect();
            Poly::from_indexed_terms(
                &self.cleared.vars,
                present.map(|(index, c)| (c, powers(index))).collect(),
            )
        };
        let polys: Vec<Poly> = (0..=self.cleared.answer_count()).map(poly).collect();
        Some(Quotients::split(self.cleared, &polys))
    }
}

/// The terms of a vector: pivot number, number of the monomial, and coefficient.
type Terms = Vec<(usize, usize, Lanes)>;

/// The system modulo one batch of primes, with room for its factors.
struct Solver<'a> {
    batch: &'a Batch,
    pattern: &'a Pattern,
    /// Each monomial but the first, which is 1, as an earlier one times a variable.
    monomials: Vec<(usize, usize)>,
    rows: Vec<Terms>,
    right: Vec<Terms>,
    outputs: Vec<Terms>,
    /// The rows of `U`, divided by minus their pivots, and followed by the right sides.
    upper: Vec<Vec<Values>>,
    work: Vec<Values>,
}

impl<'a> Solver<'a> {
    fn new(grid: &'a Grid, batch: &'a Batch) -> Solver<'a> {
        let Grid { cleared, pattern, .. } = grid;
        let mut monomials = Vec::new();
        let mut numbers = std::collections::BTreeMap::new();
        let mut convert = |vector: &PolyVector| {
            let mut terms = Terms::new();
            for (i, entry) in vector {
                for (coefficient, powers) in entry.indexed_terms() {
                    let axis =
                        |var: usize| cleared.vars.partition_point(|v| *v < entry.vars()[var]);
                    let axes =
                        powers.flat_map(|(var, e)| std::iter::repeat_n(axis(var), e as usize));
                    let monomial = axes.fold(0, |earlier, axis| {
                        *numbers.entry((earlier, axis)).or_insert_with(|| {
                            monomials.push((earlier, axis));
                            monomials.len()
                        })
                    });
                    terms.push((pattern.places[*i], monomial, batch.int(coefficient)));
                }
            }
            terms
        };
        let rows = pattern.order.iter().map(|&i| convert(&cleared.matrix[i])).collect();
        let right: Vec<Terms> = cleared.right.iter().map(&mut convert).collect();
        let outputs = cleared.outputs.iter().map(&mut convert).collect();
        let upper = pattern.upper.iter().map(|row| vec![ZEROS; row.len() + right.len()]).collect();
        let work = vec![ZEROS; pattern.order.len()];
        Solver { batch, pattern, monomials, rows, right, outputs, upper, work }
    }

    /// The determinant and all numerators at some points; nothing if a pivot is zero.
    fn solve(&mut self, set: &LowerSet, points: Range<usize>) -> Option<Vec<Values>> {
        let Batch { isa, moduli, .. } = self.batch;
        let mut table = vec![[Lanes::splat(1); WIDTH]];
        for &(earlier, axis) in &self.monomials {
            let point = |k: usize| (points.start + k).min(points.end - 1);
            let mut values: Values = std::array::from_fn(|k| set.coordinate(point(k), axis));
            isa.multiply(moduli, &mut values, &table[earlier]);
            table.push(values);
        }
        let determinant = self.factor(&table)?;
        let mut results = vec![determinant];
        for l in 0..self.right.len() {
            // The right sides went through `factor` as columns, so the solution comes out negated.
            for (i, columns) in self.pattern.upper.iter().enumerate().rev() {
                let mut value = self.upper[i][columns.len() + l];
                for (&j, entry) in columns.iter().zip(&self.upper[i]) {
                    isa.add_products(moduli, &mut value, entry, &self.work[j as usize]);
                }
                self.work[i] = value;
            }
            for output in &self.outputs {
                let mut sum = ZEROS;
                for (i, monomial, coefficient) in output {
                    let mut term = table[*monomial];
                    isa.scale(moduli, &mut term, &-*coefficient);
                    isa.add_products(moduli, &mut sum, &term, &self.work[*i]);
                }
                isa.multiply(moduli, &mut sum, &determinant);
                results.push(sum);
            }
        }
        Some(results)
    }

    /// Eliminates row by row, given the values of the monomials, and returns the determinant.
    fn factor(&mut self, table: &[Values]) -> Option<Values> {
        let Batch { isa, moduli, .. } = self.batch;
        let (pattern, sides) = (self.pattern, self.right.len());
        self.work.fill(ZEROS);
        self.upper
            .iter_mut()
            .for_each(|row| row.iter_mut().rev().take(sides).for_each(|side| *side = ZEROS));
        for (l, side) in self.right.iter().enumerate() {
            for (i, monomial, coefficient) in side {
                let target = &mut self.upper[*i][pattern.upper[*i].len() + l];
                isa.add_multiple(moduli, target, coefficient, &table[*monomial]);
            }
        }
        let mut determinant = [Lanes::splat(1); WIDTH];
        for (i, terms) in self.rows.iter().enumerate() {
            budget::checkpoint();
            for (j, monomial, coefficient) in terms {
                isa.add_multiple(moduli, &mut self.work[*j], coefficient, &table[*monomial]);
            }
            let (earlier, later) = self.upper.split_at_mut(i);
            let (own, own_sides) = later[0].split_at_mut(pattern.upper[i].len());
            for &k in &pattern.lower[i] {
                let factor = std::mem::replace(&mut self.work[k as usize], ZEROS);
                let mut source = earlier[k as usize].iter();
                for (&j, entry) in pattern.upper[k as usize].iter().zip(&mut source) {
                    isa.add_products(moduli, &mut self.work[j as usize], &factor, entry);
                }
                own_sides
                    .iter_mut()
                    .zip(source)
                    .for_each(|(side, entry)| isa.add_products(moduli, side, &factor, entry));
            }
            isa.multiply(moduli, &mut determinant, &self.work[i]);
            let mut inverse = std::mem::replace(&mut self.work[i], ZEROS).map(|pivot| -pivot);
            self.batch.invert_all(&mut inverse)?;
            for (&j, entry) in pattern.upper[i].iter().zip(own) {
                *entry = std::mem::replace(&mut self.work[j as usize], ZEROS);
            }
            later[0].iter_mut().for_each(|entry| isa.multiply(moduli, entry, &inverse));
        }
        Some(determinant)
    }
}
