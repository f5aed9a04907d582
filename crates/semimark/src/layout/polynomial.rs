//! Polynomials as sums of monomials.

use semimark_algebra::{Int, Poly, RatFun, Rational, Var, budget};
use semimark_laplace::Atom;
use semimark_laplace::atom::{root, s, t};

use super::Layout;
use super::build::{call, over, power, product, sum, whole};
use super::number::parts;
use crate::render::formula::Formula;

/// A polynomial with more terms is laid out as a table.
const LONGEST_TREE: usize = 1000;

/// Whether it is a symbol of the model, and not a variable or an atom.
pub(super) fn is_parameter(var: &Var) -> bool {
    Atom::of(var).is_none() && var != s() && var != t() && var != root()
}

/// The place of a generator in a product: numbers, parameters, variables, then functions.
pub(super) fn place(var: &Var) -> u8 {
    match Atom::of(var) {
        Some(Atom::Sqrt(_) | Atom::Pi) => 0,
        None if is_parameter(var) => 1,
        None => 2,
        Some(_) => 3,
    }
}

impl Layout<'_> {
    /// A product of powers, with its numerical roots under one sign and its exponentials merged.
    pub(super) fn monomial(&self, powers: &[(&Var, i64)]) -> (Formula, Formula) {
        let (mut radicand, mut exponent) = (Int::ONE, RatFun::zero());
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let mut ordered = powers.to_vec();
        ordered.sort_by_key(|(var, _)| place(var));
        for (var, count) in ordered {
            match Atom::of(var) {
                Some(Atom::Sqrt(x))
                    if count == 1
                        && let Some(x) = x.as_rational().filter(|x| *x > Rational::ZERO) =>
                {
                    radicand *= x.numerator()
                }
                Some(Atom::Exp(x)) => exponent = exponent + x * &RatFun::from(count),
                _ => if count > 0 { &mut above } else { &mut below }
                    .push(power(self.generator(var), count.unsigned_abs() as u32)),
            }
        }
        let radical = (radicand != Int::ONE).then(|| call("sqrt", whole(radicand)));
        let exponential = (!exponent.is_zero()).then(|| self.exponential(&exponent));
        (product(radical.into_iter().chain(above).chain(exponential)), product(below))
    }

    /// `scale * poly`.
    pub(super) fn polynomial(&self, poly: &Poly, scale: &Rational) -> Formula {
        let table = (poly.term_count() > LONGEST_TREE).then(|| self.table(poly, scale));
        table.flatten().unwrap_or_else(|| self.tree(poly, scale))
    }

    pub(super) fn tree(&self, poly: &Poly, scale: &Rational) -> Formula {
        let vars = poly.vars();
        let has_parameters = vars.iter().any(is_parameter);
        let mut terms = Vec::with_capacity(poly.term_count());
        for (coefficient, exponents) in poly.indexed_terms() {
            budget::checkpoint();
            let powers: Vec<(&Var, i64)> =
                exponents.map(|(index, count)| (&vars[index], i64::from(count))).collect();
            let (above, below) = parts(&(scale * coefficient), is_beside_symbols(poly));
            let monomial = self.monomial(&powers).0;
            terms.push(if has_parameters {
                over(product([above, monomial]), below)
            } else {
                product([over(above, below), monomial])
            });
        }
        put_in_reading_order(poly, &mut terms, |term| matches!(term, Formula::Negate(_)));
        sum(terms)
    }
}

/// Whether small denominators of its coefficients stay fractions.
pub(super) fn is_beside_symbols(poly: &Poly) -> bool {
    !poly.contains(s()) && poly.vars().iter().any(is_parameter)
}

/// Rearranges descending terms. Powers of `s` fall; otherwise a constant term comes first, as in
/// `1 - a`.
pub(super) fn put_in_reading_order<T>(poly: &Poly, terms: &mut [T], is_negative: fn(&T) -> bool) {
    if poly.contains(s()) || poly.contains(root()) {
        return;
    }
    let least = poly.indexed_terms().next_back();
    let has_constant = least.is_some_and(|(_, mut exponents)| exponents.next().is_none());
    let reads_upwards = poly.vars().len() > 1
        || poly.vars().iter().any(|var| !is_parameter(var))
        || terms.first().is_some_and(is_negative);
    if poly.contains(t()) || (has_constant && reads_upwards) {
        terms.reverse();
    }
    if !poly.contains(t())
        && let Some(positive) = terms.iter().position(|term| !is_negative(term))
    {
        terms[..=positive].rotate_right(1);
    }
}
