//! Factoring in several variables.
//!
//! The polynomial is factored in one main variable at an integer point. Hensel lifting along the
//! line from there to any other point gives the matching factor there (Kaltofen and Trager), and
//! sparse interpolation rebuilds it from such images.

use super::univariate;
use crate::modular::interpolate::{Probe, interpolate};
use crate::modular::poly::{self, Evaluator};
use crate::modular::{Field, Points, word_fields};
use crate::{Int, Poly, Rational, Var, budget};

/// The irreducible factors of a primitive, square-free polynomial with a positive leading
/// coefficient.
pub(super) fn factor(whole: &Poly) -> Vec<Poly> {
    let main = main_variable(whole);
    let content = whole.content_in(main);
    if !content.is_one() {
        return [whole.cofactor(&content).irreducible_factors(), content.irreducible_factors()]
            .concat();
    }
    let others: Vec<Var> = whole.vars().iter().filter(|var| *var != main).cloned().collect();
    let (mut rest, mut factors) = (whole.clone(), Vec::new());
    let mut points = Points::default();
    let mut attempt = 0;
    // Every factor involves `main`, so an image that keeps its degree and is irreducible is a proof.
    while rest.degree(main) > 1 {
        budget::checkpoint();
        attempt += 1;
        let range = (8 * others.len() as u64 + 24) << (2 * attempt).min(36);
        let origin: Vec<u64> = others.iter().map(|_| points.below(range)).collect();
        let Some(mut images) = factor_image(&rest, main, &others, &origin) else { continue };
        images.sort_by_key(Vec::len);
        if images.len() == 1 {
            break;
        }
        let mut lifted = 0;
        for image in &images[..images.len() - 1] {
            let line = Line { whole: &rest, main, others: &others, origin: &origin, image };
            let Some((factor, quotient)) = line.lift(attempt, &mut points) else { break };
            factors.push(factor);
            (rest, lifted) = (quotient, lifted + 1);
        }
        if lifted + 1 == images.len() {
            break;
        }
    }
    factors.push(rest);
    factors
}

/// A variable of degree one if there is one; else one whose leading coefficient is short.
fn main_variable(whole: &Poly) -> &Var {
    let degrees = whole.degrees();
    let mut lead_terms = vec![0usize; degrees.len()];
    for (_, powers) in whole.indexed_terms() {
        powers.for_each(|(var, exponent)| lead_terms[var] += usize::from(exponent == degrees[var]));
    }
    let cost = |&var: &usize| (degrees[var] > 1, lead_terms[var], degrees[var]);
    &whole.vars()[(0..degrees.len()).min_by_key(cost).unwrap_or(0)]
}

/// The irreducible factors at a point, unless the degree drops or a factor repeats there.
fn factor_image(whole: &Poly, main: &Var, others: &[Var], point: &[u64]) -> Option<Vec<Vec<Int>>> {
    let value = |var| others.binary_search(var).ok().map(|place| Rational::from(point[place]));
    let image =
        whole.specialise(&whole.vars().iter().map(value).collect::<Vec<_>>()).0.primitive().1;
    let is_good = image.degree(main) == whole.degree(main) && image.is_surely_square_free_in(0);
    is_good.then(|| univariate::factor(image.dense().into_owned()))
}

/// One irreducible factor of the image of `whole` at `origin`.
struct Line<'a> {
    whole: &'a Poly,
    main: &'a Var,
    others: &'a [Var],
    origin: &'a [u64],
    image: &'a [Int],
}

impl Line<'_> {
    /// The factor with this image, and its cofactor. The image may be no true factor's.
    fn lift(&self, attempt: usize, points: &mut Points) -> Option<(Poly, Poly)> {
        let bounds: Vec<u32> = self.others.iter().map(|var| self.whole.degree(var)).collect();
        let coefficients = self.whole.coefficients_in(self.main);
        let reach = coefficients.iter().map(Poly::total_degree).max()?.max(1) as usize;
        // One probe at a random point exposes a false image before any interpolation.
        let field = word_fields().nth(attempt)?;
        let probe = self.probe(field, reach, true)?;
        probe(&points.draw(field, bounds.len()))?;
        let scaled = interpolate((self.main, self.others), &bounds, (attempt, points), |field| {
            self.probe(field, reach, false)
        })?;
        let factor = scaled.cofactor(&scaled.content_in(self.main)).primitive().1;
        let quotient = self.whole.divide_exact(&factor)?;
        // A divisor with this very image is irreducible, because the image is.
        let image = Evaluator::new(field, &factor, self.others).at(self.origin)?;
        let expected = poly::monic(field, poly::reduce(field, self.image));
        let degree = self.image.len() - 1;
        (factor.degree(self.main) as usize == degree && poly::monic(field, image) == expected)
            .then_some((factor, quotient))
    }

    /// Gives the factor, scaled to the leading coefficient of `whole`, at any point. Along the line
    /// `origin + t*(point - origin)` that is a polynomial in `t` of degree at most `reach`.
    fn probe(&self, field: Field, reach: usize, check: bool) -> Option<impl Probe> {
        let evaluator = Evaluator::new(field, self.whole, self.others);
        let start = evaluator.at(self.origin)?;
        let factor = poly::monic(field, poly::reduce(field, self.image));
        let cofactor = poly::divide(field, start.clone(), &factor).0;
        let inverse = poly::inverse(field, &cofactor, &factor)?;
        let mut reciprocals: Vec<u64> = (1..=reach as u64).collect();
        field.invert_all(&mut reciprocals);
        Some(move |point: &[u64]| {
            let mut samples = vec![start.clone()];
            let mut place = self.origin.to_vec();
            for _ in 0..reach {
                let ends = point.iter().zip(self.origin);
                place
                    .iter_mut()
                    .zip(ends)
                    .for_each(|(x, (&to, &from))| *x = field.add(*x, field.sub(to, from)));
                samples.push(evaluator.at(&place)?);
            }
            let lead = *samples[1].last()?;
            let mut series = through_integers(field, samples, &reciprocals);
            series.resize(reach + 1 + 2 * usize::from(check), vec![0; start.len()]);
            let lifted = lift_series(field, &series, &factor, &cofactor, &inverse);
            // The coefficient of t^k in the scaled factor.
            let scaled = |k: usize| {
                let mut sum = vec![0; factor.len()];
                (0..=k).for_each(|i| {
                    field.add_multiple(&mut sum, series[i][start.len() - 1], &lifted[k - i])
                });
                sum
            };
            if (reach + 1..series.len()).any(|k| scaled(k).iter().any(|&c| c != 0)) {
                return None;
            }
            let mut value = vec![0; factor.len()];
            (0..=reach).for_each(|k| field.add_multiple(&mut value, 1, &scaled(k)));
            (value.last() == Some(&lead)).then_some(value)
        })
    }
}

/// The coefficients in `t` of the curve through the given vectors at `t = 0, 1, 2, ...`.
fn through_integers(field: Field, mut rows: Vec<Vec<u64>>, reciprocals: &[u64]) -> Vec<Vec<u64>> {
    let last = rows.len() - 1;
    for level in 1..=last {
        budget::checkpoint();
        for k in (level..=last).rev() {
            let (lower, upper) = rows.split_at_mut(k);
            let pairs = upper[0].iter_mut().zip(&lower[k - 1]);
            pairs.for_each(|(x, &y)| *x = field.mul(field.sub(*x, y), reciprocals[level - 1]));
        }
    }
    for node in (1..last).rev() {
        for k in node..last {
            let (lower, upper) = rows.split_at_mut(k + 1);
            field.add_multiple(&mut lower[k], field.neg(node as u64), &upper[0]);
        }
    }
    rows
}

/// Linear Hensel lifting: the power series in `t` of the monic factor of `series` that starts as
/// `factor`. `inverse` is that of `cofactor` modulo `factor`.
fn lift_series(
    field: Field,
    series: &[Vec<u64>],
    factor: &[u64],
    cofactor: &[u64],
    inverse: &[u64],
) -> Vec<Vec<u64>> {
    let (mut factors, mut cofactors) = (vec![factor.to_vec()], vec![cofactor.to_vec()]);
    for (k, target) in series.iter().enumerate().skip(1) {
        budget::checkpoint();
        let mut error = target.clone();
        let take_product = |error: &mut [u64], a: &[u64], b: &[u64]| {
            a.iter()
                .enumerate()
                .for_each(|(i, &c)| field.add_multiple(&mut error[i..], field.neg(c), b));
        };
        (1..k).for_each(|i| take_product(&mut error, &factors[i], &cofactors[k - i]));
        let change = poly::divide(field, poly::multiply(field, &error, inverse), factor).1;
        take_product(&mut error, &change, cofactor);
        cofactors.push(poly::divide(field, error, factor).0);
        factors.push(change);
    }
    factors
}
