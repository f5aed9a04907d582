//! Simultaneous substitution.

use std::collections::BTreeMap;

use super::{RatFun, factored};
use crate::poly::require_degree;
use crate::{Int, Poly, Rational, Var, budget, integer};

/// A variable, and its value as a quotient of polynomials.
struct Replacement<'a> {
    var: &'a Var,
    value: &'a RatFun,
    above: Poly,
    below: Poly,
}

impl RatFun {
    /// The numerator and the denominator as polynomials, scale included.
    pub(super) fn as_quotient(&self) -> (Poly, Poly) {
        let below = self.expanded_denominator().scale(&integer::denominator(&self.scale));
        (self.numerator.scale(self.scale.numerator()), below)
    }

    /// Puts in all the values at once; nothing if the denominator becomes zero.
    pub fn substitute(&self, values: &BTreeMap<Var, RatFun>) -> Option<RatFun> {
        let vars = self.vars();
        let used: Vec<_> = vars.iter().filter_map(|var| values.get_key_value(var)).collect();
        if used.is_empty() {
            return Some(self.clone());
        }
        let mut replacements = Vec::new();
        for (var, value) in used.into_iter().filter(|(_, value)| !value.is_constant()) {
            let (above, below) = value.as_quotient();
            replacements.push(Replacement { var, value, above, below });
        }
        // Each polynomial is made homogeneous in every (above, below); this counts the powers of
        // `below` that the numerator is left owing.
        let mut owed = vec![0i64; replacements.len()];
        let mut evaluate = |poly: &Poly, weight: i64| {
            let constants =
                poly.vars().iter().map(|var| values.get(var).and_then(RatFun::as_rational));
            let constants: Vec<Option<Rational>> = constants.collect();
            let (poly, divisor) = match constants.iter().any(Option::is_some) {
                true => poly.specialise(&constants),
                false => (poly.clone(), Int::ONE),
            };
            let mut plan = Vec::new();
            for (replacement, owed) in replacements.iter().zip(&mut owed) {
                let degree = poly.degree(replacement.var);
                *owed += weight * i64::from(degree);
                plan.extend((degree > 0).then_some((replacement, degree)));
            }
            (compose(&poly, &plan), divisor)
        };
        let mut scale = self.scale.clone();
        let mut factors = Vec::new();
        for (factor, power) in self.denominator() {
            let (value, divisor) = evaluate(factor, -i64::from(*power));
            if value.is_zero() {
                return None;
            }
            scale *= Rational::from(integer::power(&divisor, *power));
            factors.push((value, *power));
        }
        let (mut numerator, divisor) = evaluate(&self.numerator, 1);
        for (Replacement { value, below, .. }, owed) in replacements.iter().zip(owed) {
            let power = require_degree(owed.unsigned_abs());
            if owed < 0 {
                numerator = numerator * below.pow(power);
            } else {
                factors.push((Poly::constant(integer::denominator(&value.scale)), power));
                factors.extend(factored::raise(value.denominator(), power));
            }
        }
        Some(RatFun::from_parts(scale / Rational::from(divisor), numerator, factors))
    }
}

/// The value of `poly` times each `below^degree`, by Horner's rule in one variable after another.
fn compose(poly: &Poly, plan: &[(&Replacement, u32)]) -> Poly {
    // Variables that do not occur cost no level of recursion.
    let absent = plan.iter().take_while(|(replacement, _)| !poly.contains(replacement.var)).count();
    let padding = factored::expand(plan[..absent].iter().map(|(r, degree)| (&r.below, *degree)));
    let Some((&(replacement, degree), later)) = plan[absent..].split_first() else {
        return poly * padding;
    };
    let coefficients = poly.coefficients_in(replacement.var);
    let mut weight = replacement.below.pow(degree + 1 - coefficients.len() as u32);
    let mut value = Poly::zero();
    for (exponent, coefficient) in coefficients.iter().enumerate().rev() {
        budget::checkpoint();
        value = value * &replacement.above;
        if !coefficient.is_zero() {
            value = value + compose(coefficient, later) * &weight;
        }
        if exponent > 0 {
            weight = weight * &replacement.below;
        }
    }
    value * padding
}
