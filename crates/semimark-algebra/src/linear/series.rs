//! Systems in one variable, from their power series at infinity modulo primes.
//!
//! With `z = 1/s` and each equation scaled by its degree, the matrix at `z = 0` holds leading
//! coefficients only. For a Markov kernel it is diagonal or nearly so, and a term of the series
//! costs one sparse product. The shortest recurrence of the series is the common denominator.
//!
//! Let the true answers be `Num/Det`, and the rebuilt ones `N/D`. If the recurrence is as long as
//! it can be, `D` and `N` are the images of `Det` and `Num`, and a modulus past their bound proves
//! them equal. If it is shorter, `Num*D - N*Det` vanishes modulo every prime, because the series
//! agree beyond its degree; it is zero once the modulus is past its bound.

use std::array::from_fn;

use super::cleared::{Cleared, PolyVector, Quotients};
use super::lu::Lu;
use super::pattern::Pattern;
use super::recurrence;
use crate::modular::Points;
use crate::modular::batch::{Batch, Images};
use crate::modular::vector::{LANES, Lanes};
use crate::poly::{require_degree, require_terms};
use crate::{Int, Poly, budget, integer};

/// The non-zero terms of a vector of polynomials in `z`: index, power and coefficient.
type Terms = Vec<(usize, usize, Int)>;

struct Reversed {
    leading: Vec<Vec<(usize, Int)>>,
    pattern: Pattern,
    /// The other terms of each row, negated. These, `right` and `outputs` are numbered by pivot.
    trailing: Vec<Terms>,
    right: Vec<Terms>,
    outputs: Vec<Terms>,
    /// The bound on the degree of the determinant.
    degree: usize,
    /// How far the degree of a numerator may exceed that of the denominator.
    excess: usize,
}

/// Nothing if a pivot of the leading coefficients is zero.
pub(super) fn solve(cleared: &Cleared) -> Option<Vec<Quotients>> {
    let reversed = Reversed::new(cleared);
    let (count, bound) = (cleared.answer_count(), cleared.coefficient_bits());
    require_degree((reversed.degree + reversed.excess) as u64);
    integer::require_bits(bound);
    require_terms((count * reversed.degree) as u64, bound as usize / 64);
    let mut images = Images::new();
    let mut needed = bound + 1.0;
    loop {
        images.extend(needed, |batch| reversed.image(batch))?;
        let integers = images.integers();
        let length = (integers.len() - count * reversed.excess) / (count + 1);
        let (denominator, numerators) = integers.split_at(length);
        let parts = || [denominator].into_iter().chain(numerators.chunks(length + reversed.excess));
        if length <= reversed.degree {
            needed = bound
                + 2.0
                + parts().map(|part| integer::log2(&integer::norm(part))).fold(0.0, f64::max);
        }
        if images.bits() > needed {
            let in_s = |part: &[Int]| {
                Poly::from_integer_coefficients(
                    &cleared.vars[0],
                    part.iter().rev().cloned().collect(),
                )
            };
            return Some(Quotients::split(cleared, &parts().map(in_s).collect::<Vec<_>>()));
        }
    }
}

impl Reversed {
    fn new(cleared: &Cleared) -> Reversed {
        let degree = |entry: &Poly| entry.degrees().first().map_or(0, |&degree| degree as usize);
        let reverse = |vector: &PolyVector, top: &dyn Fn(usize) -> usize| -> Terms {
            let entry = |(i, entry): &(usize, Poly)| {
                let terms = entry.dense().into_owned().into_iter().enumerate();
                let (i, top) = (*i, top(*i));
                terms.filter(|(_, c)| !c.is_zero()).map(move |(power, c)| (i, top - power, c))
            };
            vector.iter().flat_map(entry).collect()
        };
        let lines = cleared.fold_lines(|most: &usize, entry| degree(entry).max(*most));
        let (mut leading, mut trailing) = (Vec::new(), Vec::new());
        for (i, row) in cleared.matrix.iter().enumerate() {
            let terms = reverse(row, &|j| lines[if cleared.is_transposed { j } else { i }]);
            let (first, later): (Terms, Terms) = terms.into_iter().partition(|term| term.1 == 0);
            leading.push(first.into_iter().map(|(j, _, c)| (j, c)).collect());
            trailing.push(later);
        }
        let pattern = Pattern::new(&leading);
        let by_pivot = |terms: Terms| -> Terms {
            terms.into_iter().map(|(i, power, c)| (pattern.places[i], power, c)).collect()
        };
        let negated =
            |&i: &usize| by_pivot(trailing[i].drain(..).map(|(j, e, c)| (j, e, -c)).collect());
        let trailing = pattern.order.iter().map(negated).collect();
        let mut excess = 0;
        let mut border = |vectors: &[PolyVector], is_scaled: bool| {
            let base = |i: usize| if is_scaled { lines[i] } else { 0 };
            let over =
                vectors.iter().flatten().map(|(i, entry)| degree(entry).saturating_sub(base(*i)));
            let over = over.max().unwrap_or(0);
            excess += over;
            vectors.iter().map(|vector| by_pivot(reverse(vector, &|i| base(i) + over))).collect()
        };
        let right = border(&cleared.right, !cleared.is_transposed);
        let outputs = border(&cleared.outputs, cleared.is_transposed);
        Reversed { leading, pattern, trailing, right, outputs, degree: lines.iter().sum(), excess }
    }

    /// The denominator, scaled as the determinant is, and then all numerators.
    fn image(&self, batch: &Batch) -> Option<Vec<Lanes>> {
        let Batch { isa, moduli, .. } = batch;
        let stepper = Stepper::new(self, batch)?;
        let head = self.excess + 1;
        let all: Vec<Vec<Lanes>> = self
            .right
            .iter()
            .flat_map(|right| stepper.series(right, head + 2 * self.degree))
            .collect();
        let mut points = Points::default();
        let mut mixture = vec![Lanes::ZERO; 2 * self.degree];
        for series in &all {
            isa.add_multiple(
                moduli,
                &mut mixture,
                &Lanes::splat(points.below(1 << 40)),
                &series[head..],
            );
        }
        let mut image = recurrence::shortest(batch, &mixture)?;
        let scale = batch.mul(&stepper.determinant, &batch.inv(&image[0])?);
        isa.scale(moduli, &mut image, &scale);
        let backwards: Vec<Lanes> = image.iter().rev().copied().collect();
        let length = backwards.len() - 1;
        for series in &all {
            budget::checkpoint();
            let product = |t: usize| {
                isa.dot(
                    moduli,
                    &backwards[length.saturating_sub(t)..],
                    &series[t.saturating_sub(length)..],
                )
            };
            image.extend((0..length + head).map(product));
            // The mixture may have lost a factor of the denominator.
            if length < self.degree
                && (0..self.degree).any(|t| product(length + head + t).zeros() < LANES)
            {
                return None;
            }
        }
        Some(image)
    }
}

/// A linear form in the values of a window.
#[derive(Default)]
struct Form {
    weights: Vec<Lanes>,
    places: Vec<u32>,
}

/// Computes one term of the solution after another. A window holds the last `depth + 1` terms of
/// all unknowns, the newest last.
struct Stepper<'a> {
    batch: &'a Batch,
    depth: usize,
    /// The two substitutions of [`Lu`]; the first takes in the earlier terms too.
    forward: Vec<Form>,
    backward: Vec<Form>,
    inverses: Vec<Lanes>,
    outputs: Vec<Form>,
    determinant: Lanes,
}

impl<'a> Stepper<'a> {
    fn new(system: &Reversed, batch: &'a Batch) -> Option<Stepper<'a>> {
        let pattern = &system.pattern;
        let size = pattern.order.len();
        let factor = |&field| Lu::new(field, pattern, &system.leading);
        let lus: Vec<Lu> = batch.fields.iter().map(factor).collect::<Option<_>>()?;
        let pack = |get: &dyn Fn(&Lu) -> u64| Lanes(from_fn(|lane| get(&lus[lane]) as f64));
        let powers = system.trailing.iter().chain(&system.outputs).flatten().map(|term| term.1);
        let depth = powers.max().unwrap_or(0);
        require_terms((depth * size) as u64, 16);
        let form = |terms: &Terms| Form {
            weights: terms.iter().map(|(_, _, c)| batch.int(c)).collect(),
            places: terms.iter().map(|(j, power, _)| ((depth - power) * size + j) as u32).collect(),
        };
        let newest = |j: &u32| (depth * size) as u32 + j;
        let inverses: Vec<Lanes> = (0..size).map(|i| pack(&|lu| lu.inverses[i])).collect();
        let forward = |i: usize| {
            let mut form = form(&system.trailing[i]);
            form.places.extend(pattern.lower[i].iter().map(newest));
            form.weights.extend((0..pattern.lower[i].len()).map(|k| pack(&|lu| lu.lower[i][k])));
            batch.isa.scale(&batch.moduli, &mut form.weights, &inverses[i]);
            form
        };
        let backward = |i: usize| Form {
            weights: (0..pattern.upper[i].len()).map(|k| pack(&|lu| lu.upper[i][k])).collect(),
            places: pattern.upper[i].iter().map(newest).collect(),
        };
        Some(Stepper {
            batch,
            depth,
            forward: (0..size).map(forward).collect(),
            backward: (0..size).map(backward).collect(),
            outputs: system.outputs.iter().map(form).collect(),
            determinant: pack(&|lu| lu.determinant),
            inverses,
        })
    }

    /// The first terms of every output.
    fn series(&self, right: &Terms, length: usize) -> Vec<Vec<Lanes>> {
        let Batch { isa, moduli, .. } = self.batch;
        let apply = |form: &Form, start: &Lanes, window: &[Lanes]| {
            isa.gather(moduli, start, &form.weights, &form.places, window)
        };
        let size = self.forward.len();
        let past = self.depth * size;
        // The window slides along a longer buffer, and is moved back at its end.
        let mut buffer = vec![Lanes::ZERO; 3 * past + 2 * size];
        let mut start = 0;
        let mut series = vec![Vec::with_capacity(length); self.outputs.len()];
        let last_input = right.iter().map(|term| term.1).max().unwrap_or(0);
        for t in 0..length {
            budget::checkpoint();
            if start + past + size > buffer.len() {
                buffer.copy_within(start..start + past, 0);
                start = 0;
            }
            let window = &mut buffer[start..start + past + size];
            let has_input = t <= last_input;
            if has_input {
                window[past..].fill(Lanes::ZERO);
                for (i, _, coefficient) in right.iter().filter(|term| term.1 == t) {
                    window[past + i] =
                        self.batch.mul(&self.batch.int(coefficient), &self.inverses[*i]);
                }
            }
            for (i, form) in self.forward.iter().enumerate() {
                window[past + i] =
                    apply(form, if has_input { &window[past + i] } else { &Lanes::ZERO }, window);
            }
            for (i, form) in
                self.backward.iter().enumerate().rev().filter(|(_, f)| !f.places.is_empty())
            {
                window[past + i] = apply(form, &window[past + i], window);
            }
            for (terms, form) in series.iter_mut().zip(&self.outputs) {
                terms.push(apply(form, &Lanes::ZERO, window));
            }
            start += size;
        }
        series
    }
}
