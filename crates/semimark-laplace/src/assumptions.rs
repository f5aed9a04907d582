//! Signs of values, given that symbols are positive and satisfy the stated inequalities.
//!
//! The region is covered by a parametrisation in free positive variables (`a < 1` becomes
//! `a = 1/(1 + y)`), after which a polynomial whose coefficients agree in sign has that sign.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use semimark_algebra::{Int, Poly, RatFun, Rational, Var};

use crate::atom::{self, Atom, Interval};
use crate::expr::radical_split;
use crate::{Expr, evaluate};

/// Larger polynomials are judged by their coefficients alone.
const SEARCHED_TERMS: usize = 300;
/// A sum with more factors below its terms is not put over one denominator.
const COMMON_DIVISORS: usize = 8;
/// How often a test may call on the sign of a part.
const SEARCH_DEPTH: u32 = 3;

/// An inequality `value > 0`, or `value >= 0`.
#[derive(Clone, Debug)]
pub struct Inequality {
    /// The side that is positive.
    pub value: Expr,
    /// Whether it cannot be zero.
    pub strict: bool,
}

/// What is assumed of the symbols, besides that they are positive.
#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    inequalities: Vec<Inequality>,
    /// Each narrowed symbol in terms of free positive ones, which reuse the symbols' names.
    parametrisation: BTreeMap<Var, RatFun>,
}

impl Assumptions {
    /// Whether nothing is assumed.
    pub fn is_empty(&self) -> bool {
        self.inequalities.is_empty()
    }

    /// What was assumed.
    pub fn inequalities(&self) -> &[Inequality] {
        &self.inequalities
    }

    /// A map from any positive values of the symbols into, or close to, the assumed region.
    pub fn parametrisation(&self) -> &BTreeMap<Var, RatFun> {
        &self.parametrisation
    }

    /// Adds an inequality.
    pub fn assume(&mut self, inequality: Inequality) {
        let plain = inequality
            .value
            .as_ratfun()
            .filter(|x| x.vars().iter().all(|var| Atom::of(var).is_none()));
        if let Some(value) = plain.and_then(|value| value.substitute(&self.parametrisation)) {
            self.narrow(&value, SEARCH_DEPTH + 5);
        }
        self.inequalities.push(inequality);
    }

    /// Uses `positive > 0`, in free variables, where it bounds one of them.
    fn narrow(&mut self, positive: &RatFun, depth: u32) {
        let below = RatFun::from_parts(
            positive.scale().clone(),
            Poly::one(),
            positive.denominator().to_vec(),
        );
        let Some(sign) = free_sign(&below, SEARCH_DEPTH).filter(|sign| sign.is_ne() && depth > 0)
        else {
            return;
        };
        let poly = if sign.is_gt() { positive.numerator().clone() } else { -positive.numerator() };
        if poly_sign(&poly, SEARCH_DEPTH).is_some() {
            return;
        }
        let bound_on = |var: &Var| {
            let [constant, slope] = <[Poly; 2]>::try_from(poly.coefficients_in(var)).ok()?;
            let rising = poly_sign(&slope, SEARCH_DEPTH)?.is_gt();
            let bound = RatFun::from(-constant).checked_div(&slope.into())?;
            let is_positive = free_sign(&bound, SEARCH_DEPTH) == Some(Ordering::Greater);
            Some((!is_positive, !rising, var.clone(), bound))
        };
        let Some((open, upper, var, bound)) = poly.vars().iter().filter_map(bound_on).min() else {
            return;
        };
        let free = RatFun::var(&var);
        let value = if upper {
            bound.checked_div(&(RatFun::one() + free)).unwrap_or_default()
        } else {
            &bound + &free
        };
        let change = BTreeMap::from([(var.clone(), value.clone())]);
        for known in self.parametrisation.values_mut() {
            *known = known.substitute(&change).unwrap_or_else(|| known.clone());
        }
        self.parametrisation.entry(var).or_insert_with(|| value.clone());
        if open {
            self.narrow(&value, depth - 1);
        }
    }

    /// The sign that the value has wherever it is not zero; `None` if that is not proved.
    pub fn sign(&self, value: &Expr) -> Option<Ordering> {
        if let Some(number) = value.as_rational() {
            return Some(number.cmp(&Rational::ZERO));
        }
        if value.is_number() {
            return evaluate::quick_sign(value);
        }
        let divisors: usize =
            value.terms().iter().skip(1).map(|(_, x)| x.denominator().len()).sum();
        if divisors > COMMON_DIVISORS
            || value.terms().iter().any(|(shape, _)| shape.roots.is_some())
        {
            return None;
        }
        self.symbolic_sign(&value.packed(), SEARCH_DEPTH).or_else(|| self.stated_sign(value))
    }

    /// The same for a rational function.
    pub fn sign_of(&self, value: &RatFun) -> Option<Ordering> {
        self.sign(&value.clone().into())
    }

    /// Whether the value is proved to be zero nowhere.
    pub fn is_nonzero(&self, value: &Poly) -> bool {
        let mut strict = Assumptions::default();
        self.inequalities
            .iter()
            .filter(|x| x.strict)
            .for_each(|inequality| strict.assume(inequality.clone()));
        value
            .square_free()
            .1
            .into_iter()
            .all(|(factor, _)| strict.sign_of(&factor.into()).is_some_and(Ordering::is_ne))
    }

    /// The sign of a multiple of an assumed value that the parametrisation could not use.
    fn stated_sign(&self, value: &Expr) -> Option<Ordering> {
        let ratio = |inequality: &Inequality| value.over(&inequality.value).ok();
        self.inequalities
            .iter()
            .filter_map(ratio)
            .find_map(|ratio| self.symbolic_sign(&ratio.packed(), 1))
    }

    fn symbolic_sign(&self, value: &RatFun, depth: u32) -> Option<Ordering> {
        self.sign_by_intervals(value, depth)
            .or_else(|| self.sign_by_squaring(value, depth.checked_sub(1)?))
    }

    fn sign_by_intervals(&self, value: &RatFun, depth: u32) -> Option<Ordering> {
        let mut changes = BTreeMap::new();
        for var in value.vars() {
            let free = RatFun::var(&var);
            let change = match Atom::of(&var).map(|atom| self.interval(&var, atom)) {
                None if var == *atom::root() => return None,
                None => self.parametrisation.get(&var).cloned(),
                Some(Interval::Positive) => None,
                Some(Interval::Negative) => Some(-free),
                Some(Interval::Unit) => (RatFun::one() + free).inverse(),
                Some(Interval::Unknown) => return None,
            };
            changes.extend(change.map(|change| (var, change)));
        }
        if value.numerator().term_count() > SEARCHED_TERMS && !changes.is_empty() {
            return None;
        }
        free_sign(&value.substitute(&changes)?, depth)
    }

    /// The sign of `a + b*sqrt(d)`, from those of `a`, `b` and `a^2 - b^2*d`.
    fn sign_by_squaring(&self, value: &RatFun, depth: u32) -> Option<Ordering> {
        let (root, square) =
            value.numerator().vars().iter().find_map(|var| match Atom::of(var) {
                Some(Atom::Sqrt(square)) if var != atom::imaginary() => Some((var, square)),
                _ => None,
            })?;
        let sign = |value: &RatFun| self.symbolic_sign(&Expr::from(value.clone()).packed(), depth);
        sign(square).filter(|sign| sign.is_gt())?;
        let below = sign(&RatFun::from_parts(
            value.scale().clone(),
            Poly::one(),
            value.denominator().to_vec(),
        ))?;
        let (a, b) = radical_split(value.numerator(), root, square);
        let larger = if sign(&(&a * &a - &b * &b * square))?.is_gt() { a } else { b };
        Some(product(below, sign(&larger)?))
    }

    fn interval(&self, var: &Var, atom: &Atom) -> Interval {
        let by_sign = |sign: Option<Ordering>| match sign {
            Some(Ordering::Greater) => Interval::Positive,
            Some(Ordering::Less) => Interval::Negative,
            _ => Interval::Unknown,
        };
        match atom {
            Atom::Pi => Interval::Positive,
            Atom::Sqrt(square) if self.sign_of(square) == Some(Ordering::Greater) => {
                Interval::Positive
            }
            Atom::Log(x) => by_sign(self.sign_of(&(x - &RatFun::one()))),
            Atom::Exp(x) if x.contains(atom::imaginary()) => Interval::Unknown,
            Atom::Exp(x) if self.sign_of(x) == Some(Ordering::Less) => Interval::Unit,
            Atom::Exp(_) => Interval::Positive,
            Atom::Special(special) => match special.interval(self) {
                Interval::Unknown if Expr::var(var).is_number() => {
                    by_sign(evaluate::quick_sign(&Expr::var(var)))
                }
                known => known,
            },
            _ => Interval::Unknown,
        }
    }
}

fn product(left: Ordering, right: Ordering) -> Ordering {
    match left {
        Ordering::Less => right.reverse(),
        Ordering::Equal => Ordering::Equal,
        Ordering::Greater => right,
    }
}

fn factors_sign(unit: Ordering, factors: &[(Poly, u32)], depth: u32) -> Option<Ordering> {
    let mut odd = factors.iter().filter(|(_, power)| power % 2 == 1);
    odd.try_fold(unit, |sign, (factor, _)| Some(product(sign, poly_sign(factor, depth)?)))
}

/// The sign of a rational function of free positive variables.
fn free_sign(value: &RatFun, depth: u32) -> Option<Ordering> {
    let above = product(value.scale().cmp(&Rational::ZERO), poly_sign(value.numerator(), depth)?);
    factors_sign(above, value.denominator(), depth)
}

fn poly_sign(poly: &Poly, depth: u32) -> Option<Ordering> {
    let leading = poly.leading_coefficient().cmp(&Int::ZERO);
    if poly.terms().all(|(coefficient, _)| coefficient.cmp(&Int::ZERO) == leading) {
        return Some(leading);
    }
    let depth = depth.checked_sub(1).filter(|_| poly.term_count() <= SEARCHED_TERMS)?;
    if changes_sign(poly, leading) {
        return None;
    }
    let (unit, factors) = poly.factor();
    if factors.len() > 1 || factors.iter().any(|(_, power)| *power > 1) {
        return factors_sign(unit.cmp(&Int::ZERO), &factors, depth);
    }
    // A quadratic without real roots has the sign of its leading coefficient.
    poly.vars().iter().find_map(|var| {
        let [c, b, a] = <[Poly; 3]>::try_from(poly.coefficients_in(var)).ok()?;
        poly_sign(&(&b * &b - (&a * &c).scale(&Int::from(4))), depth)
            .filter(|sign| sign.is_lt())?;
        poly_sign(&a, depth)
    })
}

/// A quick look for the opposite sign: the lowest term decides near the origin.
fn changes_sign(poly: &Poly, leading: Ordering) -> bool {
    poly.terms().last().is_some_and(|(lowest, _)| lowest.cmp(&Int::ZERO) != leading)
}
